//! Occlusion culling on the CPU that never hides anything visible.
//!
//! Drawing what stands behind a wall wastes the GPU's time, and asking the GPU gives an answer a
//! frame late. This plugin draws the large opaque meshes in view into a small depth buffer, and
//! drops from each camera's list every mesh whose bounds lie behind them.
//!
//! Every rounding goes the safe way. An occluder covers only the pixels that lie wholly inside it,
//! at its farthest depth within each; a box touches every pixel it might, at its nearest. So the
//! answer holds at any display resolution, and a gap thinner than a pixel stays open.
//!
//! ```no_run
//! use backburn::occlusion::OcclusionPlugin;
//! use bevy::prelude::*;
//!
//! App::new().add_plugins((DefaultPlugins, OcclusionPlugin)).run();
//! ```
//!
//! [`AutomaticOccluders`] says how occluders are picked, and [`Occluder`] marks one by hand.
//! [`Culler`] is the same thing without an `App`.
//!
//! It pays where large things hide many others: streets, rooms, hills. For forests or millions of
//! small meshes, use Bevy's own GPU occlusion culling.
//!
//! - *Something visible vanished.* A stand-in sticks out of what is drawn, or a vertex shader moves
//!   a mesh out of its `Aabb`. Shrink the one, or give the other [`NeverOccluded`]. An opaque
//!   material whose shader discards fragments needs [`NeverOccludes`].
//! - *Nothing is culled.* A material of your own needs an [`OccluderMaterialPlugin`], and meshes must
//!   stay in the main world. See also [`OcclusionStats::is_resting`].
//! - *Little is culled.* The buffer has lines in it where pieces almost meet. Let them share their
//!   vertices exactly, or overlap.

mod automatic;
mod bounds;
mod camera;
mod culler;
mod drawn;
mod material;
mod mesh;
mod occludee;
mod occluder;
mod plugin;
mod prepared;
mod raster;
#[cfg(all(test, feature = "rng"))]
mod tests;
mod workers;

pub use automatic::{AutomaticOccluders, NeverOccludes};
pub use bounds::Bounds;
pub use camera::{CameraOcclusion, OcclusionStats};
pub use culler::{Culler, Sighting};
pub use material::OccluderMaterialPlugin;
pub use mesh::{OccluderError, OccluderMesh};
pub use occludee::NeverOccluded;
pub use occluder::Occluder;
pub use plugin::{OcclusionPlugin, OcclusionSettings, OcclusionSystems};
