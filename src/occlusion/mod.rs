//! Occlusion culling on the CPU that never hides anything visible.
//!
//! Drawing what stands behind a wall wastes the GPU's time, and asking the GPU what is hidden gives
//! an answer a frame late.
//!
//! This plugin draws the large opaque meshes in view, the *occluders*, into a small depth buffer on
//! the CPU. In the same frame it drops from each camera's list every mesh whose bounds lie behind
//! them. Every rounding goes the safe way, so the answer holds at any display resolution, and a gap
//! thinner than a pixel stays open.
//!
//! # Example
//!
//! In a game, add [`OcclusionPlugin`] beside `DefaultPlugins`, and it picks the occluders by
//! itself. This example has no window, and marks a wall by hand.
//!
//! ```
//! use backburn::occlusion::{CameraOcclusion, Occluder, OcclusionPlugin};
//! use bevy::prelude::*;
//!
//! let mut app = App::new();
//! # app.add_plugins((MinimalPlugins, AssetPlugin::default(), TransformPlugin));
//! # app.add_plugins((bevy::mesh::MeshPlugin, bevy::camera::CameraPlugin));
//! app.add_plugins(OcclusionPlugin);
//!
//! let world = app.world_mut();
//! let wall = Mesh3d(world.add_asset(Cuboid::new(4.0, 4.0, 0.5)));
//! world.spawn((wall, Occluder::OwnMesh, Transform::from_xyz(0.0, 0.0, -10.0)));
//! let cube = Mesh3d(world.add_asset(Cuboid::default()));
//! let cube = world.spawn((cube, Transform::from_xyz(0.0, 0.0, -20.0))).id();
//! let camera = world.spawn(Camera3d::default()).id();
//! # let projection = Projection::default().get_clip_from_view();
//! # world.get_mut::<Camera>(camera).unwrap().computed.clip_from_view = projection;
//!
//! app.update();
//! assert!(app.world().get::<CameraOcclusion>(camera).unwrap().hides(cube));
//! ```
//!
//! [`AutomaticOccluders`] says how occluders are picked. [`Culler`] does the culling without an
//! `App`.
//!
//! # When to pick something else
//!
//! It pays where large things hide many others: streets, rooms and hills. For forests, or for
//! millions of small meshes, use Bevy's own GPU occlusion culling.
//!
//! # Why is my ...
//!
//! - **... mesh not drawn, though it is in plain view?** The shape of an [`Occluder`] sticks out of
//!   what is drawn, so shrink it. Or a vertex shader moves the mesh out of its `Aabb`, so give it
//!   [`NeverOccluded`]. Or an opaque material in front of it discards fragments, which needs
//!   [`NeverOccludes`].
//! - **... wall not hiding anything?** A material of your own needs an [`OccluderMaterialPlugin`],
//!   and the mesh must stay in the main world. The camera may also have found that culling does not
//!   pay: see [`OcclusionStats::is_resting`].
//! - **... modular wall not hiding much?** Pieces that almost meet leave a line of open pixels. Let
//!   them share their vertices exactly, or overlap.

mod bounds;
mod camera;
mod culler;
mod hidden;
mod mesh;
mod occludees;
mod occluders;
mod plugin;
mod raster;
mod settings;
mod shadows;
#[cfg(all(test, feature = "rng"))]
mod tests;
mod throttle;
mod workers;

pub use self::bounds::Bounds;
pub use self::camera::CameraOcclusion;
pub use self::culler::Culler;
pub use self::hidden::HiddenMeshes;
pub use self::mesh::{OccluderError, OccluderMesh};
pub use self::occludees::NeverOccluded;
pub use self::occluders::{NeverOccludes, Occluder, OccluderMaterialPlugin};
pub use self::plugin::OcclusionPlugin;
pub use self::raster::Sighting;
pub use self::settings::{AutomaticOccluders, OcclusionSettings, OcclusionStats, OcclusionSystems};
