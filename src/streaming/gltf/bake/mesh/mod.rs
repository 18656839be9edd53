//! Baking meshes: [`lod`] makes their levels of detail, [`codec`] turns each level into bytes, and
//! [`baked`] stores and loads them.

mod baked;
mod codec;
mod lod;

pub use self::baked::BakedMesh;
pub use self::lod::coarser_levels;
