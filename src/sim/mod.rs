//! The simulation: a [`TickInput`] goes in, and a [`Frame`] comes out, sixty times a second.
//!
//! It is a Bevy `World` of its own, apart from the one that draws, so nothing about frame rate,
//! camera or loading can reach it.

mod burn_map;
mod digest;
mod frame;
mod groups;
mod input;
mod mission;
pub mod path;
mod physics;
mod player;
mod props;
mod publish;
mod scenario;
mod snapshot;
mod tick;
mod tools;
mod villagers;
mod weather;
mod wildfire;

use std::sync::Arc;
use std::time::Duration;

use bevy::prelude::*;

pub use self::burn_map::{Burn, BurnMap, Patch, Surface};
pub use self::digest::{Digest, PARTS};
pub use self::frame::{Actor, ActorKind, Frame, Gauges, Mood, Outcome, STEPS_PER_METRE};
pub use self::input::{Buttons, Command, Switch, Switches, TURN_STEPS, TickInput, Tool};
pub use self::player::{EYE_METRES, FULL_HEALTH, MOST_PITCH, facing};
pub use self::scenario::Scenario;
pub use self::snapshot::Snapshot;
pub use self::tools::FULL_TANK;
use crate::position::WorldPosition;
use crate::world::Atlas;

pub const TICKS_PER_SECOND: u64 = 60;
const TICK_SECONDS: f32 = 1.0 / TICKS_PER_SECOND as f32;

/// Goes up whenever the same inputs would give another state: a change to these rules, to the
/// world generator, to the fire, or to Rapier.
pub const RULES_VERSION: u32 = 1;

pub fn ticks(seconds: f64) -> u64 {
    (seconds * TICKS_PER_SECOND as f64).round() as u64
}

/// Names a player, villager or prop for good. `Entity` does not survive a rewind; this does.
#[derive(Component, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Id(u32);

/// What never changes during a session.
#[derive(Resource)]
struct Setting {
    scenario: Scenario,
    atlas: Arc<Atlas>,
}

/// The state that belongs to no one part.
#[derive(Resource, Clone, Default)]
struct Clock {
    tick: u64,
    switches: Switches,
    last_id: u32,
}

impl Clock {
    fn next_id(&mut self) -> Id {
        self.last_id += 1;
        Id(self.last_id)
    }
}

pub struct Simulation {
    world: World,
    schedule: Schedule,
}

impl Simulation {
    pub fn new(scenario: &Scenario, atlas: Arc<Atlas>, switches: Switches) -> Self {
        let mut world = World::new();
        world.insert_resource(Clock { switches, ..default() });
        world.insert_resource(physics::Physics::new(scenario.filters));
        world.insert_resource(wildfire::Wildfire::new(scenario, &atlas));
        world.insert_resource(weather::Climate::new(scenario));
        world.insert_resource(mission::Mission::new(&atlas));
        world.insert_resource(villagers::Lanes::new(&atlas));
        world.insert_resource(Setting { scenario: scenario.clone(), atlas });
        world.init_resource::<props::Stock>();
        world.init_resource::<TickInput>();
        world.init_resource::<publish::Published>();
        tick::set_up().run(&mut world);
        Self { world, schedule: tick::schedule() }
    }

    pub fn step(&mut self, input: &TickInput) {
        self.world.resource_mut::<TickInput>().clone_from(input);
        self.schedule.run(&mut self.world);
        // Without this, the record of despawned entities would grow for ever.
        self.world.clear_trackers();
    }

    /// The ticks done so far.
    pub fn tick(&self) -> u64 {
        self.world.resource::<Clock>().tick
    }

    pub fn frame(&self) -> &Arc<Frame> {
        &self.world.resource::<publish::Published>().frame
    }

    pub fn digest(&self) -> Digest {
        self.world.resource::<publish::Published>().digest
    }

    /// The time that the last step of the fire took.
    pub fn fire_cost(&self) -> Duration {
        self.world.resource::<wildfire::Wildfire>().cost
    }

    /// Rapier's debug drawing.
    pub fn physics_lines(&self, line: impl FnMut(WorldPosition, WorldPosition, Color)) {
        self.world.resource::<physics::Physics>().debug_lines(line);
    }
}
