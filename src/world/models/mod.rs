//! Loads a level's own models from glTF files, and bakes them into flat-coloured triangles.
//!
//! The game draws no textures, and a session must be watchable after the model's files are gone. So
//! each model becomes a small [`BakedModel`], which the session stores. `file` parses the glTF,
//! `accessors` reads its vertex data, `pose` applies morph targets, skins and instances, and
//! `scene` gathers the triangles. `baking` then simplifies them, and colours them from `material`
//! and `images`. The files may come from strangers, so every index and size in them is checked.

mod accessors;
mod baked;
mod baking;
mod file;
mod images;
mod json;
mod material;
mod pose;
mod scene;
#[cfg(test)]
pub mod tests;

pub use self::baked::{BakedModel, Facet, MAX_MODELS, Models};
pub use self::baking::bake;
pub use self::file::files_of;
