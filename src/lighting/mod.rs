//! Any number of lights for the price of three.
//!
//! A forward renderer pays for every light at every pixel. But diffuse light is smooth, and nine
//! [`Sh`] coefficients hold all of it to about one percent. So each frame the CPU adds up the
//! lights around every object: the brightest few stay real, per pixel and with highlights, and the
//! rest go into the nine. The light on the boundary is shared between the two, so none ever pops.
//!
//! ```no_run
//! use backburn::lighting::{ShLight, ShLightingPlugin, ShLit, ShMaterial};
//! use bevy::prelude::*;
//!
//! fn set_up(mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>, mut materials: ResMut<Assets<ShMaterial>>) {
//!     let material = materials.add(ShMaterial::from(Color::WHITE));
//!     commands.spawn((Mesh3d(meshes.add(Sphere::new(1.0))), MeshMaterial3d(material), ShLit::new(1.0)));
//!     commands.spawn((ShLight::focus(LinearRgba::RED, 2.0, 10.0), Transform::from_xyz(3.0, 1.0, 0.0)));
//! }
//!
//! App::new().add_plugins((DefaultPlugins, ShLightingPlugin::default())).add_systems(Startup, set_up).run();
//! ```
//!
//! To keep `StandardMaterial`, put [`AddShLighting`] and a [`ShLit`] on a mesh or a scene's root.
//!
//! A mesh with no [`ShLit`], such as terrain, reads the [`Sky`] and the [`ProbeGrid`] instead. To
//! light a material of your own, bind [`SH_BUFFER`] and import `backburn::sh` in its shader.
//!
//! These lights cast no shadows, and an object takes its light at one point. For a few lights that
//! need shadows or sharp pools, use Bevy's own.

mod buffer;
mod copies;
mod gather;
#[cfg(test)]
mod host_tests;
mod index;
mod light;
mod luminance;
mod material;
mod objects;
mod panorama;
mod plugin;
mod primaries;
mod probes;
mod scene;
mod settings;
mod sh;
mod standard;
#[cfg(all(test, feature = "rng"))]
mod tests;

pub use copies::{AddShLighting, UseShMaterial};
pub use gather::{Lighting, MOST_REAL_LIGHTS};
pub use light::ShLight;
#[cfg(feature = "gltf")]
pub(crate) use luminance::{LuminanceCorrection, LuminanceTextures};
pub use material::{SH_BUFFER, ShMaterial};
pub use objects::ShLit;
pub use panorama::{Panorama, PanoramaError};
pub use plugin::{ShLightingPlugin, ShLightingSystems};
pub use probes::ProbeGrid;
pub use settings::{LightingStats, ShSettings, Sky};
pub use sh::Sh;
pub use standard::{ShExtension, ShStandardMaterial};
