//! The simulation's plugins, and the world that they run in.

use std::sync::Arc;
use std::time::Duration;

use bevy::prelude::*;

use super::physics::Physics;
use super::publish::LatestFrame;
use super::rollback::{self, Snapshot};
use super::scenario::Level;
use super::{
    Digest, Frame, Scenario, Switches, TickInput, carried, flammable, haste, health, mission,
};
use super::{
    Looks, RollbackApp, carts, cloth, collapse, echoes, floating, hoses, reach, soil, springs,
};
use super::{people, physics, player, props, publish, tick, tools, weather, wildfire};
use crate::fire::FireStats;
use crate::position::WorldPosition;
use crate::rng::ReversibleRngPlugin;
use crate::world::ChunkStore;

/// Goes up whenever the same inputs would give another state or hash: a change to these rules, to
/// the world generator, to the fire, or to Rapier.
pub const RULES_VERSION: u32 = 3;

pub struct Simulation {
    world: World,
    schedule: Schedule,
    digest: Digest,
}

impl Simulation {
    pub fn new(scenario: &Scenario, store: Arc<ChunkStore>, switches: Switches) -> Self {
        let mut app = App::empty();
        app.add_plugins(ReversibleRngPlugin::seeded(scenario.seed))
            .insert_resource(Level { scenario: scenario.varied(), store })
            .insert_resource(switches)
            .add_plugins((rollback::plugin, tick::plugin))
            .add_plugins((physics::plugin, haste::plugin, weather::plugin, wildfire::plugin))
            .add_plugins((health::plugin, carried::plugin, flammable::plugin))
            .add_plugins((player::plugin, people::plugin, props::plugin, tools::plugin))
            .add_plugins((springs::plugin, hoses::plugin, cloth::plugin, reach::plugin))
            .add_plugins((soil::plugin, carts::plugin, floating::plugin, collapse::plugin))
            .rollback_component::<Looks>()
            .add_plugins((echoes::plugin, mission::plugin, publish::plugin));
        let mut world = std::mem::take(app.world_mut());
        world.run_schedule(Startup);
        let schedule = world.resource_mut::<Schedules>().remove(FixedUpdate).unwrap_or_default();
        Self { digest: rollback::digest(&mut world), world, schedule }
    }

    pub fn step(&mut self, input: &TickInput) {
        // Without this, the record of despawned entities would grow for ever.
        self.world.clear_trackers();
        self.world.resource_mut::<TickInput>().clone_from(input);
        self.schedule.run(&mut self.world);
        debug_assert_eq!(rollback::unregistered(&self.world), default(), "a rewind loses these");
        self.digest = rollback::digest(&mut self.world);
    }

    pub fn snapshot(&mut self) -> Snapshot {
        rollback::save(&mut self.world)
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        rollback::restore(&mut self.world, snapshot);
        self.digest = rollback::digest(&mut self.world);
    }

    /// The ticks done so far.
    pub fn tick(&self) -> u64 {
        self.frame().tick
    }

    pub fn frame(&self) -> &Arc<Frame> {
        &self.world.resource::<LatestFrame>().0
    }

    /// As it is played, with what the seed has varied.
    pub fn scenario(&self) -> &Scenario {
        &self.world.resource::<Level>().scenario
    }

    pub fn digest(&self) -> Digest {
        self.digest
    }

    /// The time that the last step of the fire took.
    pub fn fire_cost(&self) -> Duration {
        self.world.resource::<FireStats>().cost
    }

    /// The outline of every shape in the physics.
    pub fn physics_lines(&self, line: impl FnMut(WorldPosition, WorldPosition, Color)) {
        self.world.resource::<Physics>().debug_lines(line);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Resource, Default)]
    struct Stamina(u32);

    #[derive(Component)]
    struct Hat;

    fn empty_village() -> Simulation {
        Simulation::new(&Scenario::default(), ChunkStore::generated(1), Switches::default())
    }

    #[test]
    #[should_panic(expected = "Stamina")]
    fn a_resource_that_changes_in_a_tick_must_be_registered() {
        let mut simulation = empty_village();
        simulation.world.init_resource::<Stamina>();
        let tire = |mut stamina: ResMut<Stamina>| stamina.0 += 1;
        simulation.schedule.add_systems(tire.in_set(tick::TickSystems::Finish));
        simulation.step(&TickInput::default());
    }

    #[test]
    #[should_panic(expected = "Hat")]
    fn a_component_must_be_registered_even_if_it_never_changes() {
        let mut simulation = empty_village();
        let world = &mut simulation.world;
        let player = world.query_filtered::<Entity, With<player::Player>>().single(world).unwrap();
        world.entity_mut(player).insert(Hat);
        simulation.step(&TickInput::default());
    }
}
