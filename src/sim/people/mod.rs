//! Villagers, the crew, and everyone's footsteps.
//!
//! A villager strolls until fire comes near, and then runs for safe ground (`villagers.rs`). The player can
//! give up to four of them orders (`orders.rs`), which they carry out as jobs (`crew.rs`). All find their way
//! on a navigation grid by jump point search, and `walker.rs` moves them along the route.
//!
//! One frame cannot say where a foot came down some ticks ago, so each foothold is published. The view works
//! out the hips, the lean and the two bones of each leg from those.

mod crew;
mod footsteps;
mod job;
mod jump_point_search;
mod nav_grid;
mod nav_regions;
mod orders;
mod pathfinder;
mod publishing;
mod settings;
mod villagers;
mod walker;

use bevy::prelude::*;

use self::footsteps::Footsteps;
use self::job::Crew;
pub use self::jump_point_search::Grid;
pub(super) use self::nav_regions::stranded_villagers;
pub use self::orders::MAX_CREW;
pub(super) use self::settings::PeopleSettings;
use self::walker::Walker;
use super::{InitState, PublishApp, StatePart, TickSystems};
use crate::frame::{CrewStatus, Mood};
use crate::rewind::RewindApp;

pub(super) fn plugin(app: &mut App) {
    let walk = (walker::follow_routes, villagers::reach_safety).chain();
    let spawn = villagers::spawn.after(TickSystems::Commands).before(TickSystems::Spawn);
    app.init_resource::<nav_regions::NavRegions>()
        .rewind_component::<villagers::HomeRange>()
        .rewind_component::<Walker>()
        .rewind_component::<Mood>()
        .rewind_component::<Crew>()
        .rewind_component::<Footsteps>()
        .init_rewound_resource::<CrewStatus>(StatePart::Villagers)
        .add_systems(
            FixedUpdate,
            (orders::give_orders, crew::carry_on, crew::drop_hoses)
                .chain()
                .in_set(TickSystems::Orders),
        )
        .add_systems(FixedUpdate, crew::work.in_set(TickSystems::Work))
        .add_systems(FixedUpdate, footsteps::take_steps.in_set(TickSystems::Strides))
        .add_systems(Startup, spawn)
        .add_systems(
            FixedUpdate,
            (villagers::come_out, villagers::decide).chain().in_set(TickSystems::Decide),
        )
        .add_systems(FixedUpdate, walk.in_set(TickSystems::Walk))
        .add_systems(FixedUpdate, villagers::die.in_set(TickSystems::Finish))
        .publish(publishing::publish_villagers)
        .publish(publishing::publish_players);
}
