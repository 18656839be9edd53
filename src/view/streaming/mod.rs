//! Loads all that the view needs on other threads, inside one memory budget: chunks, models, textures and sounds.
//!
//! This is the game's use of [`crate::streaming`]. `source.rs` says how each thing is made, `requests.rs` asks
//! in every frame for what is wanted and how urgently, and `delivery.rs` hands what has arrived to the
//! feature that uses it, or takes back what has been evicted.
//!
//! A level's own model is baked into textured surfaces, which a session stores. They are loaded here by levels
//! of detail and mips, made by the `gltf` feature's simplifier and mip chains. `StreamedScene` is not used for
//! them: Bevy would draw its meshes outside the game's shadows, haze and char, and it depends on files that a
//! session must outlive.

mod delivery;
mod requests;
mod source;
mod textures;

use std::sync::atomic::Ordering;

use bevy::prelude::*;

pub use self::delivery::GroundFile;
use self::requests::{
    play_cues, request_actors, request_far_land, request_scenery, request_structures,
};
pub use self::source::{GameSource, StreamKey};
use super::scene::{ViewState, ViewSystems};
use super::sound::ClipCache;
use crate::frame::Switch;
use crate::streaming::{Streamer, StreamingPlugin};

/// What the player has set. The budget applies only while `streaming` is on.
#[derive(Resource, Clone, Copy)]
pub struct StreamingBudget {
    pub bytes: u64,
    /// Added to every load, to show what a slow disk does.
    pub disk_millis: u64,
}

pub fn plugin(app: &mut App) {
    let receive = (delivery::change_source, apply_budget, delivery::receive).chain();
    let request = (
        request_scenery,
        request_far_land,
        request_structures,
        textures::request_textures,
        request_actors,
        play_cues,
    )
        .chain();
    app.add_plugins(StreamingPlugin::new(GameSource::default()))
        .init_resource::<GroundFile>()
        .init_resource::<ClipCache>()
        .add_systems(Update, receive.in_set(ViewSystems::Prepare))
        .add_systems(Update, request.in_set(ViewSystems::Stream));
}

fn apply_budget(
    view: Res<ViewState>,
    budget: Res<StreamingBudget>,
    mut streamer: ResMut<Streamer<GameSource>>,
) {
    streamer.source().disk_millis.store(budget.disk_millis, Ordering::Relaxed);
    let settings = streamer.settings_mut();
    settings.prioritised = view.switches.is_on(Switch::Streaming);
    settings.budget_bytes = if settings.prioritised { budget.bytes } else { u64::MAX / 2 };
}
