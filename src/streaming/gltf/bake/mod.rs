//! Baking: turning a glTF file, once, into meshes and textures that can be loaded a level at a
//! time.
//!
//! [`baker`] runs a bake. It reads the file as a [`document`], and has it [`split`] into its
//! geometry and its scene graph. Each [`mesh`] gets levels of detail, and each [`texture`] gets
//! mips. All of it is kept in the [`cache`], and described by a [`baked_scene`].

mod baked_scene;
mod baker;
mod cache;
mod document;
mod inputs;
mod mesh;
mod split;
mod texture;

pub use self::baked_scene::{BakedScene, Meshes};
pub use self::baker::{BakeResult, Baker, MeshRequest, SceneSpec};
pub use self::cache::{Cache, Digest};
pub use self::inputs::{AssetFolder, InputStamps};
pub use self::mesh::{BakedMesh, coarser_levels};
pub use self::texture::{BakedTexture, LuminanceMips, TextureLevel};
