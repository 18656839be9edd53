//! Shades any number of lights at the per-pixel cost of three, by using spherical harmonics.
//!
//! A forward renderer pays for every light at every pixel. But diffuse light is smooth, and nine
//! coefficients of spherical harmonics ([`Sh`]) hold all of it to about one percent. So each frame
//! the CPU adds up the lights around every object. The brightest few stay *real*, which means that
//! they are shaded at each pixel and have highlights, and the rest go into the nine. The light on
//! the boundary is shared between the two, so none ever pops.
//!
//! ```
//! use backburn::lighting::{ShLight, ShLightingPlugin, ShLit};
//! use bevy::prelude::*;
//!
//! let mut app = App::new();
//! app.add_plugins((MinimalPlugins, TransformPlugin, ShLightingPlugin::default()));
//! let lamp = ShLight::focus(LinearRgba::RED, 5.0, 10.0);
//! app.world_mut().spawn((lamp, Transform::from_xyz(3.0, 0.0, 0.0)));
//! let statue = app.world_mut().spawn(ShLit::new(1.0)).id();
//! app.update();
//! let light = app.world().get::<ShLit>(statue).unwrap().lighting();
//! assert!(light.diffuse(Vec3::X).x > 1.0 && light.diffuse(Vec3::NEG_X).x < 0.2);
//! ```
//!
//! To draw the statue, add the plugin after `DefaultPlugins`, and give it a mesh and a [`ShMaterial`].
//! To keep `StandardMaterial`, put [`AddShLighting`] and a [`ShLit`] on a mesh or a scene's root.
//!
//! A mesh with no [`ShLit`], such as terrain, reads the [`Sky`] and the [`ProbeGrid`] instead. To
//! light a material of your own, bind [`SH_BUFFER`] and import `backburn::sh` in its shader.
//!
//! # How light is gathered
//!
//! The scheme follows Ramamoorthi and Hanrahan, and Tom Forsyth's "Spherical Harmonics in Actual Games" and "Trilights".
//!
//! | Term | Meaning |
//! |---|---|
//! | Mood light | Always in the harmonics |
//! | Focus light | The brightest two on an object are real: per pixel, with highlights. The fourth and below are in the harmonics. The third is shared by where it lies between the second and the fourth, so no light pops. |
//! | Falloff | Linear, from full at the inner distance to nothing at the outer |
//! | Radius | Blends the response toward N.L/2 + 1/2 and widens the highlight, more for a small object near a large light |
//! | Bounce | Adds to the constant term, and falls off twice as fast |
//! | Trilight | Separate colours for facing, side-on and behind |
//!
//! Brightness for ranking is luminance at the object, lowered by up to half with distance so that like lamps do not tie.
//! `ShSettings::real_lights` sets how many are real, from 0 to 3. A unit light gives exactly 1 on a facing surface, 3/34
//! side-on and 1/17 from behind. `Sh` can be added, scaled, rotated, projected from a panorama, and windowed. The full
//! window weights the bands by 1, 3/4 and 2/5, the sharpest that neither rings nor goes negative.
//!
//! Lights are found through a grid, on the task pool. An object gathers again only when it, or a light or blocker near it, changes.
//!
//! A light is out while it or an ancestor is hidden. With `RenderLayers` or a `VisibilityRange`, it shines only if an active
//! camera is on those layers and within that range; all cameras then share it.
//!
//! # In a material of your own
//!
//! Bind `SH_BUFFER` with `#[storage(100, read_only)]`.
//! A software adapter reads textures faster than buffers. Define `SH_PROBE_TEXTURE` to read the probes from a copy at
//! binding 101 instead: `Rgba32Float`, 192 by 64, filled from the buffer after its first 16 bytes.
//!
//! ```wgsl
//! #import backburn::sh
//! let light = sh::smooth_light(mesh_functions::get_tag(instance_index), world_position, world_normal);
//! ```
//!
//! # When to pick something else
//!
//! Only a [`ShBlocker`] stops these lights, and an object takes its light at one point. For a few that
//! need true shadows or sharp pools, use Bevy's own, which [`ShStandardMaterial`] shows as well. WebGL2
//! has no storage buffers, so it cannot run this.
//!
//! # Why is my ... not ...?
//!
//! - **Why is my mesh not lit?** A plain `StandardMaterial` ignores these lights. Use
//!   [`ShMaterial`], or add [`AddShLighting`].
//! - **Why is my mesh not showing highlights?** Only a [focus](ShLight::focus) light gives them, and
//!   only to a mesh that has a [`ShLit`] on it or over it.
//! - **Why is my terrain not lit by lamps?** With no [`ShLit`] it gets them from the [`ProbeGrid`],
//!   which starts 126 m across and centred on zero. Lay it where the camera is.
//! - **Why is my wall not stopping the light?** Give it a [`ShBlocker`], and keep the light outside
//!   that box. On terrain, light still reaches up to one probe's spacing past a thin wall.
//! - **Why is my light not shining?** It is out while it or an ancestor is hidden, or while no
//!   active camera is on its `RenderLayers`. It never reaches past [`ShLight::outer_metres`].
//! - **Why is my mesh not showing its own light?** These materials find their light by `MeshTag`,
//!   so a tag that you set yourself picks another object's.

// In each frame, `tags` gives each lit object a slot in the `buffer`, and `collect` sorts the lights
// into a `light_grid`. Then `objects` has `gather` add up the light on each object, and `probes`
// does the same for the ground.

mod blocker;
mod buffer;
mod collect;
mod gather;
mod light;
mod light_grid;
mod materials;
mod objects;
mod panorama;
mod plugin;
mod probes;
mod settings;
mod sh;
mod tags;
#[cfg(test)]
mod tests;

pub use self::blocker::ShBlocker;
pub use self::buffer::SH_BUFFER;
pub use self::gather::{Lighting, MOST_REAL_LIGHTS};
pub use self::light::ShLight;
pub use self::materials::{
    AddShLighting, ShExtension, ShMaterial, ShStandardMaterial, UseShMaterial,
};
#[cfg(feature = "gltf")]
pub(crate) use self::materials::{LuminanceCorrection, LuminanceTextures};
pub use self::objects::ShLit;
pub use self::panorama::{Panorama, PanoramaError};
pub use self::plugin::ShLightingPlugin;
pub use self::probes::ProbeGrid;
pub use self::settings::{LightingStats, ShLightingSystems, ShSettings, Sky};
pub use self::sh::Sh;
