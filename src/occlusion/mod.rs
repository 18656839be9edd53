//! Occlusion culling on the CPU that never hides anything visible.
//!
//! Drawing what stands behind a wall wastes the GPU's time, and asking the GPU gives an answer a
//! frame late. This plugin draws a few chosen [`Occluder`]s into a small depth buffer on the task
//! pool, and drops from each camera's list every mesh whose bounds lie behind them.
//!
//! Every rounding goes the safe way. An occluder covers only the pixels that lie wholly inside it,
//! at its farthest depth within each; a box touches every pixel it might, at its nearest. So the
//! answer holds at any display resolution, and a gap thinner than a pixel stays open.
//!
//! ```no_run
//! use backburn::occlusion::{Occluder, OcclusionPlugin};
//! use bevy::prelude::*;
//!
//! fn build_wall(mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>) {
//!     commands.spawn((Mesh3d(meshes.add(Cuboid::new(20.0, 5.0, 1.0))), Occluder::OwnMesh));
//! }
//!
//! App::new().add_plugins((DefaultPlugins, OcclusionPlugin)).add_systems(Startup, build_wall).run();
//! ```
//!
//! [`Culler`] is the same thing without an `App`.
//!
//! It pays where a few large, simple things hide many others: streets, rooms, hills. For forests
//! or millions of small meshes, use Bevy's own GPU occlusion culling.
//!
//! - *Something visible vanished.* An occluder sticks out of what is drawn, or a vertex shader
//!   moves a mesh out of its `Aabb`. Shrink the one, or give the other [`NeverOccluded`].
//! - *Little is culled.* Occluders that only touch leave a seam one pixel wide. Let them overlap,
//!   or make them one mesh.

mod buffer;
mod camera;
mod clip;
mod convex;
mod culler;
mod kernel;
mod material;
mod mesh;
mod occludee;
mod occluder;
mod outline;
mod plugin;
mod scalar;
mod simd;
#[cfg(all(test, feature = "rng"))]
mod tests;
mod triangles;
mod view;
mod wide;

pub use camera::{CameraOcclusion, OcclusionStats};
pub use culler::{Culler, Sighting};
pub use material::OccluderMaterialPlugin;
pub use mesh::{Bounds, OccluderError, OccluderMesh};
pub use occludee::NeverOccluded;
pub use occluder::Occluder;
pub use plugin::{OcclusionPlugin, OcclusionSettings, OcclusionSystems};
