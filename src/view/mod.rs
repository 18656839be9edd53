//! The view, which turns the game state that the simulation publishes into graphics and sound.
//!
//! It is told of the game only through [`ViewState`]: two frames to blend, an eye, and the level's
//! chunks. It never reads the simulation, so live play, a rewind and a replay look the same. Each
//! feature adds draws to the list of [`crate::render`], in the order of `scene/order.rs`.
//!
//! | Folder | Draws or makes |
//! |---|---|
//! | `scene` | What the features share: the state, materials, models and particles |
//! | `sky` | Daylight, clouds and rain |
//! | `terrain` | The ground, and its grass |
//! | `far_land` | The land beyond the chunks, and all of it from the air |
//! | `scenery` | What stands on the ground: buildings, fences and plants |
//! | `flames`, `smoke` | The fire |
//! | `actors` | People, tools, props, rubble, hoses and cloth |
//! | `impostors` | Pictures in place of distant scenery |
//! | `lights` | Lights, shadows and reflections |
//! | `overlays` | The look of a rewind, and the panel's debugging aids |
//! | `sound` | All that is heard, and its captions |
//! | `streaming` | Loads what the others need, inside one memory budget |
//! | `maps`, `thumbnails`, `animation`, `lettering` | Pictures and letters that are made on the CPU, for the interface and for files |
//!
//! No effect that is seen keeps any state. Each is worked out from the frame, so it rewinds, seeks and replays
//! with no warming up. The style is flat colour with sharp edges, under smooth light that is worked out for
//! each vertex.

mod actors;
mod animation;
mod far_land;
mod flames;
mod impostors;
pub mod lettering;
mod lights;
pub mod maps;
mod overlays;
mod scene;
mod scenery;
mod sky;
mod smoke;
mod sound;
mod streaming;
mod terrain;
mod thumbnails;

use bevy::prelude::*;

pub use self::animation::Animation;
pub use self::far_land::FarLand;
pub use self::flames::VisibleFires;
pub use self::overlays::DebugView;
pub use self::scene::{Effect, Eye, Ghost, Graphics, Overlay, ViewState, palette};
pub use self::sound::{Captions, Speakers, Volumes, plugin as sound_plugin};
pub use self::streaming::{GameSource, GroundFile, StreamKey, StreamingBudget};
pub use self::thumbnails::thumbnail;
pub use crate::render::Quality;

/// Insert [`Graphics`] and [`StreamingBudget`] before adding it. Write [`ViewState`] before `Update`.
pub fn plugin(app: &mut App) {
    app.add_plugins((scene::plugin, sky::plugin, terrain::plugin, scenery::plugin))
        .add_plugins((far_land::plugin, flames::plugin, smoke::plugin, actors::plugin))
        .add_plugins((impostors::plugin, lights::plugin, overlays::plugin, streaming::plugin));
}
