//! Every mesh in the game, built from numbers.

mod builder;
mod houses;
mod models;
mod plants;
mod terrain;

pub(super) use self::builder::{Built, LAYOUT};
pub(super) use self::houses::roof_height;
pub(super) use self::models::Model;
pub(super) use self::plants::plants;
pub(super) use self::terrain::{LEVEL_STRIDES, terrain};
