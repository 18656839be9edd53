//! Streaming glTF scenes as their artists exported them.
//!
//! Bevy's loader makes every entity, material and animation, from a copy of the file whose meshes
//! and textures are tiny stand-ins. Streaming then replaces what those handles point to, so nothing
//! in the scene needs to know that it is streamed.

#[cfg(feature = "occlusion")]
mod awaited;
mod bake;
mod components;
mod demand;
mod files;
mod loader;
mod pieces;
mod plugin;
mod scene;
mod source;
#[cfg(test)]
mod tests;

#[cfg(feature = "occlusion")]
pub(crate) use awaited::Awaited;
pub use bake::LuminanceMips;
pub use demand::SceneDetail;
pub use plugin::GltfStreamingPlugin;
pub use scene::{StreamedScene, StreamedSceneState};
pub use source::{GltfLevel, GltfPiece, GltfSource};
