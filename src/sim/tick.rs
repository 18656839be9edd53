//! The whole tick, from top to bottom.

use bevy::ecs::schedule::{LogLevel, ScheduleBuildSettings, SingleThreadedExecutor};
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

use super::{
    Clock, TickInput, mission, physics, player, props, publish, tools, villagers, weather, wildfire,
};

/// Makes the state at tick zero.
pub(super) fn set_up() -> Schedule {
    in_order((
        player::spawn,
        villagers::spawn,
        props::pitch_camp,
        props::stock_villages,
        weather::blow,
        publish::publish,
    ))
}

pub(super) fn schedule() -> Schedule {
    in_order((
        // Orders from the panel or a script.
        (flip_switches, weather::obey, player::travel, props::pitch_camp).chain(),
        // The ground and props near people enter the physics; the rest leave it.
        (props::stock_villages, physics::follow_people, props::wake_and_park).chain(),
        (player::look_and_move, tools::aim, tools::work, tools::refill, props::carry).chain(),
        (villagers::decide, villagers::walk).chain(),
        (physics::step, props::read_poses).chain(),
        (weather::blow, wildfire::light_scheduled, props::burn, wildfire::spread).chain(),
        (player::feel_heat, villagers::feel_heat, count_tick, mission::judge).chain(),
        publish::publish,
    ))
}

fn in_order<M>(systems: impl IntoScheduleConfigs<ScheduleSystem, M>) -> Schedule {
    let mut schedule = Schedule::default();
    schedule
        .set_executor(SingleThreadedExecutor::new())
        .set_build_settings(ScheduleBuildSettings {
            ambiguity_detection: LogLevel::Error,
            ..default()
        })
        .add_systems(systems.chain());
    schedule
}

fn flip_switches(input: Res<TickInput>, mut clock: ResMut<Clock>) {
    clock.switches = input.switches(clock.switches);
}

fn count_tick(mut clock: ResMut<Clock>) {
    clock.tick += 1;
}
