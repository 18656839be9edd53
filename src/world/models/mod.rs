//! Loads a level's own models from glTF files, and bakes them into a form that a session can store.
//!
//! A session must be watchable after the model's files are gone, so each model becomes a small
//! [`BakedModel`]. `file` parses the glTF, `accessors` reads its vertex data, `pose` applies morph
//! targets, skins and instances, and `scene` gathers the triangles. `baking` simplifies them, and
//! `texturing` groups them into surfaces with the pictures of `material` and `images`. The files may
//! come from strangers, so every index and size in them is checked.

mod accessors;
mod baked;
mod baking;
mod file;
mod images;
mod json;
mod material;
mod pose;
mod scene;
mod surface;
#[cfg(test)]
pub mod tests;
mod texturing;

pub use self::baked::{BakedModel, Facet, MAX_MODELS, Models};
pub use self::baking::bake;
pub use self::file::files_of;
pub use self::surface::{Finish, Picture, Surface, SurfaceVertex};
