//! People who go about their evening until fire comes near, and then run for safe ground.

mod districts;
mod nav_grid;
mod path;
mod villagers;
mod walker;

use bevy::prelude::*;

pub use self::districts::stranded_villagers;
pub(super) use self::walker::Walker;
use super::{Mood, RollbackApp, TickSystems};

pub(super) fn plugin(app: &mut App) {
    let walk = (walker::follow_routes, villagers::reach_safety).chain();
    let spawn = villagers::spawn.after(TickSystems::Commands).before(TickSystems::Spawn);
    app.init_resource::<districts::Districts>()
        .rollback_component::<villagers::Haunt>()
        .rollback_component::<Walker>()
        .rollback_component::<Mood>()
        .add_systems(Startup, spawn)
        .add_systems(FixedUpdate, villagers::decide.in_set(TickSystems::Decide))
        .add_systems(FixedUpdate, walk.in_set(TickSystems::Walk))
        .add_systems(FixedUpdate, villagers::die.in_set(TickSystems::Finish));
}
