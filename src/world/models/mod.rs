//! A level's own models: glTF files, baked into coloured triangles that a session can hold.

mod baked;
mod baking;
mod reading;
mod surface;
#[cfg(test)]
pub mod tests;

pub use self::baked::{BakedModel, Facet, MAX_MODELS, Models};
pub use self::baking::bake;
pub use self::reading::files_of;
