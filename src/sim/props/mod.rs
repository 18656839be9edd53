//! Crates, barrels, and whatever else lies about.

mod heap;
mod kinds;
mod spawning;

use bevy::prelude::*;

pub(super) use self::kinds::{BARREL_HALF_METRES, CRATE_HALF_METRES};
use self::spawning::stock_warm_chunks;
use super::{HurriedStep, Part, RollbackApp, TickSystems};

pub(super) fn plugin(app: &mut App) {
    let spawn = || {
        (spawning::pitch_camp, spawning::stock_chunks, stock_warm_chunks)
            .chain()
            .in_set(TickSystems::Spawn)
    };
    app.rollback_component::<spawning::Prop>()
        .init_rollback_resource::<spawning::StockedChunks>(Part::Physics)
        .add_systems(Startup, spawn())
        .add_systems(FixedUpdate, spawn())
        .add_systems(HurriedStep, stock_warm_chunks.in_set(TickSystems::Spawn));
}
