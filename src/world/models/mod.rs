//! A level's own models: glTF files, baked into coloured triangles that a session can hold.
//!
//! `file` parses one, `accessors` reads its numbers, `posing` puts each vertex where a viewer would
//! show it, `reading` gathers the scene's triangles, and `baking` cuts them down and colours them.

mod accessors;
mod baked;
mod baking;
mod file;
mod json;
mod pictures;
mod posing;
mod reading;
mod surface;
#[cfg(test)]
pub mod tests;

pub use self::baked::{BakedModel, Facet, MAX_MODELS, Models};
pub use self::baking::bake;
pub use self::file::files_of;
