//! People who go about their evening until fire comes near, and then run for safe ground, unless
//! the player has work for them.

mod crew;
mod districts;
mod job;
mod nav_grid;
mod orders;
mod path;
mod stride;
mod villagers;
mod walker;
mod ways;

use bevy::prelude::*;

pub use self::districts::stranded_villagers;
pub(super) use self::job::{Crew, Speech};
pub use self::orders::MAX_CREW;
pub(super) use self::stride::Stride;
pub use self::stride::foot_landing;
pub(super) use self::walker::Walker;
use super::{Mood, Part, RollbackApp, TickSystems};

pub(super) fn plugin(app: &mut App) {
    let walk = (walker::follow_routes, villagers::reach_safety).chain();
    let spawn = villagers::spawn.after(TickSystems::Commands).before(TickSystems::Spawn);
    app.init_resource::<districts::Districts>()
        .rollback_component::<villagers::Haunt>()
        .rollback_component::<Walker>()
        .rollback_component::<Mood>()
        .rollback_component::<Crew>()
        .rollback_component::<Stride>()
        .init_rollback_resource::<Speech>(Part::Villagers)
        .add_systems(
            FixedUpdate,
            (orders::give_orders, crew::carry_on, crew::drop_hoses)
                .chain()
                .in_set(TickSystems::Orders),
        )
        .add_systems(FixedUpdate, crew::work.in_set(TickSystems::Work))
        .add_systems(FixedUpdate, stride::take_steps.in_set(TickSystems::Strides))
        .add_systems(Startup, spawn)
        .add_systems(FixedUpdate, villagers::decide.in_set(TickSystems::Decide))
        .add_systems(FixedUpdate, walk.in_set(TickSystems::Walk))
        .add_systems(FixedUpdate, villagers::die.in_set(TickSystems::Finish));
}
