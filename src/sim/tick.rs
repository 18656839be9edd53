//! The schedule of one simulation tick: its system sets, in the order in which they run.
//!
//! Every system of the simulation is in one of these sets, which run in order on one thread. Two systems
//! of a set that touch the same data must be given an order, or the schedule refuses to build.

use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor};
use bevy::prelude::*;
use serde::Serialize;

use super::TickInput;
use super::state::{InitState, StatePart};
use crate::fire::FireSystems;
use crate::frame::{Switch, Switches, TICK};
use crate::rewind::{RewindApp, checksum};
use crate::rng::RngSeed;

/// The ticks done so far.
#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Tick(pub u64);

/// One more step of the fire, and of all that goes by its time. It has the sets of a tick.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct HurriedStep;

/// A tick is `FixedUpdate`, in this order. `Startup` makes tick zero, in the same order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum TickSystems {
    /// The player leaves echoes behind.
    Echoes,
    /// Commands from the panel or a script: switches, weather and travel.
    Commands,
    /// Echoes that have ended fade. The rest, and the player, are told what to do.
    Steer,
    /// Props appear near the player and the fire, and are forgotten far from both.
    Spawn,
    /// The ground and bodies near people enter the physics; the rest leave it.
    Bodies,
    /// Everyone settles where to go, and how fast.
    Decide,
    /// The player takes up or lets go of what is in reach.
    Interact,
    /// The player looks and moves.
    Move,
    /// The tool is chosen and aimed.
    Aim,
    /// It does its work.
    Tools,
    /// The crew are given orders, and carry on with them.
    Orders,
    /// Their tools do their work.
    Work,
    /// The units that were ordered from the air do theirs.
    Units,
    /// Walkers follow their routes.
    Walk,
    /// Feet are planted, and mud slows whoever stands in it.
    Strides,
    /// Hoses follow their holders, and hold the player back.
    Hoses,
    /// So does a cart.
    Carts,
    /// Ponds bear up wood.
    Float,
    /// The physics takes a step.
    Physics,
    /// Wind and rain, for the fire that follows.
    Weather,
    /// The wind moves flags and washing.
    Cloth,
    /// Water runs, soaks in and dries.
    Soil,
    /// The scenario's fires start.
    Outbreaks,
    /// What is flammable catches, burns and bursts. Then [`FireSystems`] spreads the fire.
    Burn,
    /// A hurried fire takes its further steps. Each is a [`HurriedStep`], with these same sets.
    Hurry,
    /// The burn map catches up with the fire.
    TrackBurn,
    /// Houses fall, and their pieces come to rest.
    Collapse,
    /// Heat takes health.
    Harm,
    /// Those with none left die, and the tick is counted.
    Finish,
    /// The houses that stand are counted.
    Count,
    /// Each objective says how it stands.
    Objectives,
    /// The mission is won or lost.
    Judge,
    /// Each feature writes its part of the frame.
    Publish,
}

pub(super) fn plugin(app: &mut App) {
    use TickSystems::*;
    // Two systems of one set that touch the same data must be given an order.
    let strict = ScheduleBuildSettings { ambiguity_detection: LogLevel::Error, ..default() };
    for label in [Startup.intern(), FixedUpdate.intern(), HurriedStep.intern()] {
        let input = (Echoes, Commands, Steer).chain();
        let people =
            (Spawn, Bodies, Decide, Interact, Move, Aim, Tools, Orders, Work, Units, Walk).chain();
        let things = (Strides, Hoses, Carts, Float, Physics).chain();
        let fire = (Weather, Cloth, Soil, Outbreaks, Burn, FireSystems, Hurry, TrackBurn, Collapse)
            .chain();
        let ending = (Harm, Finish, Count, Objectives, Judge, Publish).chain();
        app.edit_schedule(label, |schedule| {
            schedule.set_executor(SingleThreadedExecutor::new()).set_build_settings(strict.clone());
        })
        .configure_sets(label, (input, people, things, fire, ending).chain());
    }
    app.init_resource::<Time>().world_mut().resource_mut::<Time>().advance_by(TICK);
    app.init_derived_resource::<TickInput>()
        .init_rewound_resource::<Tick>(StatePart::Mission)
        .rewind_resource_with::<RngSeed>(StatePart::Mission.name(), checksum)
        .rewind_resource_with(StatePart::Mission.name(), |switches: &Switches| {
            checksum(&Switch::ALL.map(|one| one.changes_simulation() && switches.is_on(one)))
        })
        .add_systems(FixedUpdate, (flip_switches.in_set(Commands), count_tick.in_set(Finish)));
}

fn flip_switches(input: Res<TickInput>, mut switches: ResMut<Switches>) {
    *switches = input.switches(*switches);
}

fn count_tick(mut tick: ResMut<Tick>) {
    tick.0 += 1;
}
