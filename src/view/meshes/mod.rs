//! Every mesh in the game, built from numbers.

mod builder;
mod houses;
mod models;
mod plants;
mod props;
mod terrain;
mod tools;

pub(super) use self::builder::{BuiltMesh, LAYOUT};
pub(super) use self::houses::roof_height;
pub(super) use self::models::Model;
pub(super) use self::plants::plants;
pub(super) use self::terrain::{SHEET_STRIDE, bulge, terrain};
pub(super) use self::tools::{SpraySource, ToolModel};
