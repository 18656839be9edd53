//! Streaming glTF scenes as their artists exported them.
//!
//! The first time that a file is seen, [`bake`] gives its meshes levels of detail and its textures
//! mips, in a cache on disk. Bevy's own loader then makes every entity, material and animation,
//! from a copy of the file whose meshes and textures are tiny placeholders. In each frame
//! [`requests`] asks for the detail that the cameras need, and [`pieces`] swaps what arrives into
//! the assets behind those same handles. So nothing in the scene needs to know that it is streamed.

mod bake;
mod memory_loader;
#[cfg(feature = "occlusion")]
mod pending;
mod pieces;
mod plugin;
mod registration;
mod requests;
mod scene;
mod scene_files;
mod source;
#[cfg(test)]
mod tests;

pub use self::bake::{LuminanceMips, coarser_levels};
#[cfg(feature = "occlusion")]
pub(crate) use self::pending::Pending;
pub use self::plugin::GltfStreamingPlugin;
#[cfg(feature = "occlusion")]
pub(crate) use self::requests::OccludedMeshes;
pub use self::requests::SceneDetail;
pub use self::scene::{StreamedScene, StreamedSceneState};
pub use self::source::{GltfLevel, GltfPiece, GltfSource};
