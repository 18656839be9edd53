//! Turning a glTF file into pieces that can be loaded a level at a time.
//!
//! Bevy's loader reads a whole file, so it is given two smaller ones. The *geometry* has the meshes
//! and no pictures, and is read once, to bake them. The *skeleton* has all else, and is read at
//! each start: its meshes and textures are stand-ins, which streaming then replaces.

mod baker;
mod cache;
mod document;
mod inputs;
mod levels;
mod luminance;
mod mesh;
mod mesh_bytes;
mod mip_chain;
mod original;
mod slots;
mod strip;
mod texture;

pub(super) use baker::{BakedScene, Baker, MeshRequest, Meshes, Opened, Recipe};
pub(super) use cache::{Cache, Digest};
pub(super) use inputs::{Folder, Stamps};
pub use luminance::LuminanceMips;
pub(super) use mesh::BakedMesh;
pub(super) use texture::{BakedTexture, Picture};
