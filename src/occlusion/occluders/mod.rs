//! Deciding which entities occlude in this frame, and with what shape.
//!
//! The steps run in this order, over one list. [`candidates`] starts it with what is marked by
//! hand, and [`picking`] adds what is large on the screen. [`material`] finds which of those are
//! opaque, [`mesh_cache`] prepares their meshes, and [`readiness`] leaves out any that the renderer
//! is not yet drawing. [`placement`] then gives each camera what is left.
//!
//! A *stand-in* is a simple shape, often called a proxy, that occludes in place of a finer mesh.

mod candidates;
mod material;
mod mesh_cache;
mod picking;
mod placement;
mod readiness;

pub use self::candidates::{Candidates, NeverOccludes, Occluder, gather_occluders};
pub use self::material::{OccluderMaterialPlugin, add_known_materials};
pub use self::mesh_cache::{MeshCache, prepare_meshes};
pub use self::picking::pick_occluders;
pub use self::placement::{CameraView, Occluders, PlacedOccluder};
#[cfg(all(test, feature = "rng"))]
pub use self::readiness::HasRenderer;
pub use self::readiness::{Readiness, connect_renderer, find_undrawn, forget_stale_answers};
