//! How each kind of prop looks. Each kind is a file with a function that builds its mesh, centred on the
//! prop's position. Its rules are in `sim/props/kinds`.

mod barrel;
mod pallet;
mod wooden_crate;

pub use self::barrel::cask;
use crate::frame::PropKind;
use crate::render::MeshBuilder;

pub fn build(builder: &mut MeshBuilder, kind: PropKind) {
    match kind {
        PropKind::Pallet => pallet::build(builder),
        PropKind::Crate => wooden_crate::build(builder),
        PropKind::Barrel => barrel::build(builder),
    }
}
