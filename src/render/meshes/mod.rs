//! Every mesh in the game, built from numbers.

mod builder;
mod collapse;
mod fixtures;
mod grass;
mod ground;
mod houses;
mod imported;
mod models;
mod people;
mod pieces;
mod plants;
mod portrait;
mod props;
mod sharing;
mod tools;
mod window;

pub(super) use self::builder::{BuiltMesh, BurnEffect};
pub(super) use self::grass::grass;
pub(super) use self::ground::{GroundTexel, GroundTile, SHEET_STRIDE, cover_look, grid};
pub(super) use self::houses::{plaster, roof_height};
pub(super) use self::models::Model;
pub(super) use self::people::{
    ANKLE_METRES, BodyPart, FIREFIGHTER_OUTFIT, GHOST_OUTFIT, HALF_HIPS_METRES, HIP_METRES,
    SHOULDER,
};
pub(super) use self::plants::Species;
pub use self::portrait::portrait;
pub(super) use self::tools::{Spray, SpraySource, ToolModel};
