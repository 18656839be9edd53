//! Draws a frame. It reads [`ViewState`] and nothing else of the game, so live play, a rewind and a
//! replay look the same.

mod actors;
pub mod aerial;
mod camera;
pub mod chart;
mod clips;
mod debug;
mod draws;
mod flames;
mod globals;
mod graphics;
mod horizon;
mod impostors;
mod lights;
pub mod map;
mod materials;
mod meshes;
mod models;
mod order;
mod overview;
pub mod palette;
mod particles;
mod reflections;
mod rewind;
mod scenery;
mod shadows;
mod sky;
mod smoke;
mod sound;
mod stages;
mod state;
mod strands;
mod streaming;
mod terrain;
mod textures;

use bevy::prelude::*;

pub use self::camera::GameCamera;
pub use self::debug::DebugView;
pub use self::draws::{DrawList, SceneScale};
pub use self::graphics::{Effect, Graphics, Overlay, Quality};
pub use self::meshes::portrait;
use self::order::{ViewSystems, visible_if};
pub use self::overview::Overview;
pub use self::sound::{Captions, Speakers, Volumes, plugin as sound_plugin};
pub use self::stages::{StageCost, StageSwitches, Stages};
pub use self::state::{Eye, Ghost, ViewState};
pub use self::streaming::{GameSource, GroundFile, StreamKey, StreamingBudget};

/// It needs [`Graphics`] and [`StreamingBudget`]. Write [`ViewState`] before `Update`.
pub fn plugin(app: &mut App) {
    app.init_resource::<ViewState>()
        .add_plugins((order::plugin, camera::plugin, materials::plugin, models::plugin))
        .add_plugins((draws::plugin, stages::plugin, impostors::plugin, shadows::plugin))
        .add_plugins((scenery::plugin, terrain::plugin, sky::plugin, particles::plugin))
        .add_plugins((flames::plugin, smoke::plugin, actors::plugin, lights::plugin))
        .add_plugins((strands::plugin, horizon::plugin, reflections::plugin, rewind::plugin))
        .add_plugins((globals::plugin, debug::plugin, streaming::plugin));
}
