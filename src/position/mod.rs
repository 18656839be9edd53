//! Fixed-point world positions and a floating origin, which keep the same precision at any distance.
//!
//! An `f32` ten kilometres from zero moves in millimetre steps, and further out meshes shake and
//! physics fails. A [`WorldPosition`] is three integers with 20 fractional bits, so its step is
//! just under a micrometre everywhere within 8.79 billion kilometres.
//!
//! Only differences become floats. [`FixedPointPlugin`] keeps a floating origin, the
//! [`RenderOrigin`], near the camera, and writes each entity's `Transform` as its offset from there.
//!
//! ```
//! use backburn::position::{FixedPointPlugin, OriginFocus, WorldPosition};
//! use bevy::prelude::*;
//!
//! let mut app = App::new();
//! app.add_plugins(FixedPointPlugin);
//! let pluto = WorldPosition::from_metres(7_400_000_000_000, 0, 0)?;
//! app.world_mut().spawn((OriginFocus, pluto));
//! let pebble = app.world_mut().spawn(pluto + Vec3::X * 0.125).id();
//! app.update();
//! assert_eq!(app.world().get::<Transform>(pebble).unwrap().translation.x, 0.125);
//! # Ok::<(), backburn::position::OutOfRange>(())
//! ```
//!
//! # When to pick something else
//!
//! A world under a few kilometres across needs none of this. One that spans galaxies, or has
//! frames of reference inside one another, is better served by the `big_space` crate.
//!
//! # Why is my ... not ...?
//!
//! - **Why is my entity not moving when I set its `Transform`?** Its [`WorldPosition`] changed in the same
//!   frame, or it is new, and then the position wins.
//! - **Why is my entity not staying put when I set its rotation?** A whole new `Transform` has a translation
//!   too, which moves it. Write only `rotation`.
//! - **Why is my child entity not at its `WorldPosition`?** Only a root's counts. A child keeps an
//!   ordinary `Transform`.
//! - **Why is my far scene not steady?** The origin follows the one entity with [`OriginFocus`], and
//!   only if that entity or its root has a [`WorldPosition`].
//! - **Why is my prop not staying put when the camera travels?** A root with no [`WorldPosition`]
//!   goes along with the origin.
//! - **Why is my body not resting on the ground after a jump?** Give every body and collider a
//!   [`WorldPosition`], the fixed ones too. The engine then sees them all move together.

mod jumps;
mod origin;
mod placement;
mod plugin;
#[cfg(test)]
mod tests;
mod world_position;

pub use self::origin::{FixedPointSettings, OriginFocus, OriginJumped, RenderOrigin};
pub use self::plugin::{FixedPointPlugin, FixedPointSystems};
pub use self::world_position::{OutOfRange, WorldPosition};
#[cfg(feature = "rewind")]
pub(crate) use self::{placement::placing_systems, world_position::LastPlaced};
