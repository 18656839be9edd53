//! The whole tick, from top to bottom.

use std::time::Duration;

use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, ScheduleLabel, SingleThreadedExecutor};
use bevy::prelude::*;
use serde::Serialize;

use super::digest::{Part, checksum};
use super::haste::HurriedStep;
use super::rollback::RollbackApp;
use super::{Level, Switch, Switches, TickInput};
use crate::fire::FireSystems;
use crate::rng::RngSeed;

pub const TICKS_PER_SECOND: u64 = 60;
pub const TICK_SECONDS: f32 = 1.0 / TICKS_PER_SECOND as f32;
pub const TICK: Duration = Duration::from_nanos(1_000_000_000 / TICKS_PER_SECOND);

pub fn ticks(seconds: f64) -> u64 {
    (seconds * TICKS_PER_SECOND as f64).round() as u64
}

/// The ticks done so far.
#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Tick(pub u64);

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
    Reach,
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
    Survey,
    /// Houses fall, and their pieces come to rest.
    Collapse,
    /// Heat takes health.
    Harm,
    /// Those with none left die, and the tick is counted.
    Finish,
    /// The mission is won or lost.
    Judge,
    /// The frame is made.
    Publish,
}

pub(super) fn plugin(app: &mut App) {
    use TickSystems::*;
    // Two systems of one set that touch the same data must be given an order.
    let strict = ScheduleBuildSettings { ambiguity_detection: LogLevel::Error, ..default() };
    for label in [Startup.intern(), FixedUpdate.intern(), HurriedStep.intern()] {
        let input = (Echoes, Commands, Steer).chain();
        let people = (Spawn, Bodies, Decide, Reach, Move, Aim, Tools, Orders, Work, Walk).chain();
        let things = (Strides, Hoses, Carts, Float, Physics).chain();
        let fire =
            (Weather, Cloth, Soil, Outbreaks, Burn, FireSystems, Hurry, Survey, Collapse).chain();
        app.edit_schedule(label, |schedule| {
            schedule.set_executor(SingleThreadedExecutor::new()).set_build_settings(strict.clone());
        })
        .configure_sets(label, (input, people, things, fire, Harm, Finish, Judge, Publish).chain());
    }
    if !app.world().resource::<Level>().scenario.physical {
        app.configure_sets(
            FixedUpdate,
            (Orders, Reach, Strides, Float, Cloth, Collapse).run_if(|| false),
        );
    }
    app.init_resource::<Time>().world_mut().resource_mut::<Time>().advance_by(TICK);
    app.init_derived_resource::<TickInput>()
        .init_rollback_resource::<Tick>(Part::Mission)
        .rollback_resource::<RngSeed>(Part::Mission, checksum)
        .rollback_resource(Part::Mission, |switches: &Switches| {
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
