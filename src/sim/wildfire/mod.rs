//! Connects the fire plugin to the game's simulation.
//!
//! This feature gives the plugin its fuel and its weather, and lights the scenario's fires. After each step,
//! two trackers turn the tiles that changed into the frame's layers. On a landscape, `wildland.rs` also
//! tells the plugin the day's conditions and where people are.
//!
//! The plugin's rule of heat cannot be tuned to give rates from 0.5 to 300 m a minute, or ellipses longer than
//! 2.5 to 1. So on a landscape, arrival times say when wild fuel catches, and heat then burns it. Tools, props
//! and health meet only the heat, and are the same on any ground. Frames carry the whole fire as arrival times
//! in cells of 16 m, which the far land, far smoke and `--arrival` read.
//!
//! Where the player stands never changes the fire. A tile has cells of 1 m only for what lies on it or has been
//! done to it. Near people a coarse tile is drawn with flames, but they are interpolated from its arrival
//! times, and light nothing.

mod arrival_tracker;
mod burn_tracker;
mod containment;
mod outbreaks;
mod publishing;
mod settings;
mod wildland;

use std::sync::Arc;

use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;

use self::arrival_tracker::ArrivalTracker;
pub(super) use self::burn_tracker::BurnTracker;
pub(super) use self::containment::Containment;
pub(super) use self::outbreaks::Outbreaks;
use self::outbreaks::start_outbreaks;
pub(super) use self::settings::WildfireSettings;
pub use self::settings::{MaterialChanges, Outbreak};
pub use self::wildland::is_small_change;
use super::{
    HurriedStep, Hurry, InitState, Level, PublishApp, StatePart, TICKS_PER_STEP, TickInput,
    TickSystems,
};
use crate::fire::{
    Cell, FireClock, FireField, FirePlugin, FireSettings, FireStats, fire_step_is_due,
};
use crate::fire::{FireSystems, Weather};
use crate::frame::{Switch, Switches, TICK};
use crate::position::WorldPosition;
use crate::rewind::{RewindApp, checksum};
use crate::rng::RngSeed;
use crate::world::{ChunkKey, Fuel};

#[allow(clippy::field_reassign_with_default, reason = "other crates cannot build it in one go")]
pub(super) fn plugin(app: &mut App) {
    let (level, scenario) =
        (app.world().resource::<Level>(), app.world().resource::<WildfireSettings>());
    let (fuel, is_real) = (Fuel(Arc::clone(&level.store)), level.is_landscape());
    let (speed, waits_for_containment) = (scenario.fire_speed.0, scenario.waits_for_containment());
    let mut field = match is_real {
        true => FireField::with_fuel_models(fuel, scenario.materials()),
        false => FireField::with_materials(fuel, scenario.materials()),
    };
    field.set_step_duration(wildland::step_duration(speed));
    app.world_mut().resource_mut::<Hurry>().usual_speed = is_real.then_some(speed);
    // The weather has its gusts already, and the first tick takes a step.
    let mut settings = FireSettings::default();
    (settings.step, settings.gust_percent) = (TICK * TICKS_PER_STEP, 0);
    let mut clock = FireClock::default();
    clock.owed = settings.step - TICK;
    app.insert_resource(field)
        .insert_resource(settings)
        .insert_resource(clock)
        .add_plugins(FirePlugin)
        .init_derived_resource::<FireSettings>()
        .init_derived_resource::<FireStats>()
        // Its tiles are hashed by the tracker, as they change.
        .rewind_resource_with(StatePart::Fire.name(), |field: &FireField| {
            checksum(&(field.steps(), field.cells_burnt(), field.embers()))
        })
        .rewind_resource_with::<FireClock>(StatePart::Fire.name(), checksum)
        .init_rewound_resource::<BurnTracker>(StatePart::Fire)
        .init_rewound_resource::<ArrivalTracker>(StatePart::Fire)
        .init_rewound_resource::<Outbreaks>(StatePart::Fire)
        .add_systems(FixedUpdate, configure_fire.in_set(TickSystems::Decide))
        .add_systems(FixedUpdate, start_outbreaks.in_set(TickSystems::Outbreaks))
        .add_systems(FixedUpdate, burn_tracker::track_burn.in_set(TickSystems::TrackBurn))
        .publish(publishing::publish_fire)
        .publish(publishing::publish_embers);
    if waits_for_containment {
        Containment::require(app);
    }
    if is_real {
        let before_step = (wildland::show_fire_to_people, wildland::update_conditions);
        let prepare = (wildland::catch_up, before_step.chain().run_if(fire_step_is_due))
            .chain()
            .after(start_outbreaks);
        let tracker = arrival_tracker::track_arrivals.after(burn_tracker::track_burn);
        let hurried = (start_outbreaks, wildland::update_conditions).chain();
        app.add_systems(FixedUpdate, prepare.in_set(TickSystems::Outbreaks))
            .add_systems(FixedUpdate, tracker.in_set(TickSystems::TrackBurn))
            .add_systems(HurriedStep, hurried.in_set(TickSystems::Outbreaks))
            .add_systems(HurriedStep, step_at_once.in_set(FireSystems));
    }
}

/// What the fire's plugin does when its clock says so.
fn step_at_once(
    settings: Res<FireSettings>,
    seed: Res<RngSeed>,
    weather: Res<Weather>,
    mut field: ResMut<FireField>,
) {
    let pool = ComputeTaskPool::try_get().map(|pool| &**pool);
    field.step(&weather, settings.seed.unwrap_or(seed.0), pool);
}

/// The mean temperature of the nine cells at `position`.
pub(super) fn kelvin_around(field: &FireField, position: WorldPosition) -> u16 {
    let kelvin = |(key, cell)| field.tile(key).map_or(0, |tile| tile.cell(cell).kelvin);
    Cell::containing(position).disc(1).map(ChunkKey::locate).map(kelvin).sum::<u16>() / 9
}

fn configure_fire(input: Res<TickInput>, switches: Res<Switches>, mut fire: ResMut<FireSettings>) {
    (fire.enabled, fire.seed) =
        (switches.is_on(Switch::Fire), input.sequential_draw.map(u64::from));
}
