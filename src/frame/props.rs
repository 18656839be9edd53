//! Loose objects and rubble, as a frame shows them.

use bevy::prelude::*;
use serde::Serialize;
use strum::VariantArray;

/// From the middle of a cart's axle to each wheel, at the usual size.
pub const HALF_TRACK_METRES: f32 = 0.55;
/// The radius of a cart's wheel, at the usual size.
pub const WHEEL_METRES: f32 = 0.45;

/// Sessions store these by number, so a new one goes at the end.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, VariantArray)]
pub enum PropKind {
    /// A level base for a stack of crates.
    #[default]
    Pallet,
    Crate,
    Barrel,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Prop {
    pub kind: PropKind,
    pub is_alight: bool,
}

/// Sessions store these by number, so a new one goes at the end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, VariantArray)]
pub enum PieceKind {
    #[default]
    Wall,
    Gable,
    Thatch,
    Shingles,
    Pine,
    Oak,
    Fence,
}

/// A part of a collapsed house, or a felled tree or fence.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Piece {
    pub kind: PieceKind,
    /// Metres along its own axes.
    pub size: Vec3,
    pub is_alight: bool,
}
