//! The simulation as the rest of the game sees it: make one from a scenario, step it, and save or restore it.
//! This is where each feature's plugin is added.

use std::sync::Arc;
use std::time::Duration;

use bevy::prelude::*;

use super::physics::Physics;
use super::publish::LatestFrame;
use super::{
    Hurry, Level, Scenario, StateHash, TickInput, carried, carts, cloth, collapse, echoes,
    flammable, floating, health, hoses, hurry, interaction, objectives, orders, people, physics,
    player, props, publish, soil, springs, state, tick, tools, weather, wildfire,
};
use crate::files::toml_file::Within;
use crate::fire::{Cell, FireField, FireStats, Flames};
use crate::frame::{Frame, Switches, ticks};
use crate::position::WorldPosition;
use crate::rewind::{Snapshot, unregistered_state};
use crate::rng::ReversibleRngPlugin;
use crate::world::ChunkStore;

/// Goes up whenever the same inputs would give another state or hash: a change to these rules, to
/// the world generator, to the fire, or to Rapier.
pub const RULES_VERSION: u32 = 3;

pub struct Simulation {
    world: World,
    schedule: Schedule,
    scenario: Scenario,
    state_hash: StateHash,
}

impl Simulation {
    pub fn new(scenario: &Scenario, store: Arc<ChunkStore>, switches: Switches) -> Self {
        Self::as_played(scenario.varied(), store, switches)
    }

    fn as_played(scenario: Scenario, store: Arc<ChunkStore>, switches: Switches) -> Self {
        let mut app = App::empty();
        app.add_plugins(ReversibleRngPlugin::seeded(scenario.played_seed()))
            .insert_resource(Level { store })
            .insert_resource(switches)
            .insert_resource(scenario.player.clone())
            .insert_resource(scenario.people.clone())
            .insert_resource(scenario.orders.clone())
            .insert_resource(scenario.objectives.clone())
            .insert_resource(scenario.weather.clone())
            .insert_resource(scenario.wildfire.clone())
            .add_plugins((state::plugin, tick::plugin, publish::plugin))
            .add_plugins((physics::plugin, hurry::plugin, weather::plugin, wildfire::plugin))
            .add_plugins((health::plugin, carried::plugin, flammable::plugin))
            .add_plugins((player::plugin, people::plugin, props::plugin, tools::plugin))
            .add_plugins((springs::plugin, hoses::plugin, cloth::plugin, interaction::plugin))
            .add_plugins((soil::plugin, carts::plugin, floating::plugin, collapse::plugin))
            .add_plugins((echoes::plugin, orders::plugin, objectives::plugin));
        let mut world = std::mem::take(app.world_mut());
        let since = world.increment_change_tick();
        world.run_schedule(Startup);
        debug_assert_eq!(unregistered_state(&world, since), default(), "a rewind loses these");
        let schedule = world.resource_mut::<Schedules>().remove(FixedUpdate).unwrap_or_default();
        Self { state_hash: StateHash::of(&mut world), world, schedule, scenario }
    }

    pub fn step(&mut self, input: &TickInput) {
        // Without this, the record of despawned entities would grow for ever.
        self.world.clear_trackers();
        self.world.resource_mut::<TickInput>().clone_from(input);
        let since = self.world.increment_change_tick();
        self.schedule.run(&mut self.world);
        debug_assert_eq!(unregistered_state(&self.world, since), default(), "a rewind loses these");
        self.state_hash = StateHash::of(&mut self.world);
    }

    pub fn snapshot(&mut self) -> Snapshot {
        Snapshot::take(&mut self.world)
    }

    pub fn restore(&mut self, snapshot: &Snapshot) {
        snapshot.restore(&mut self.world);
        self.state_hash = StateHash::of(&mut self.world);
    }

    /// Gives a function that makes a copy of it as it is now, on any thread. The copy is for a forecast, so
    /// the fires that nobody could foresee never start in it.
    pub fn fork(&mut self) -> impl FnOnce() -> Self + Send + use<> {
        let (snapshot, mut scenario) = (self.snapshot(), self.scenario.clone());
        let (store, now) = (
            self.world.resource::<Level>().store.with_own_cache(),
            self.world.resource::<Hurry>().scenario_tick,
        );
        for fire in scenario
            .wildfire
            .fire
            .iter_mut()
            .filter(|fire| ticks(fire.at.0) > now && !fire.is_foreseen())
        {
            // A level that waits for containment has more state, and the copy needs it to take the snapshot.
            let longest_wait = fire.after_contained.map(|_| Within::nearest(f64::MAX));
            (fire.at, fire.after_contained) = (Within::nearest(f64::MAX), longest_wait);
        }
        move || {
            let mut copy = Self::as_played(scenario, store, Switches::default());
            copy.restore(&snapshot);
            copy
        }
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
        &self.scenario
    }

    pub fn state_hash(&self) -> StateHash {
        self.state_hash
    }

    /// The flames with which a landscape's fire passed a place, if it has.
    pub fn flames(&self, cell: Cell) -> Option<Flames> {
        self.world.resource::<FireField>().flames(cell)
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
        let dress = |mut commands: Commands, player: Single<Entity, With<player::Player>>| {
            commands.entity(*player).insert(Hat);
        };
        simulation.schedule.add_systems(dress.in_set(tick::TickSystems::Publish));
        simulation.step(&TickInput::default());
    }
}
