//! The fire plugin, as the game runs it, and the scenario's fires.

mod arrivals;
mod survey;
mod wildland;

use std::sync::Arc;

use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;
use serde::Serialize;

pub(super) use self::arrivals::ArrivalSurvey;
pub(super) use self::survey::FireSurvey;
pub(super) use self::wildland::TICKS_PER_STEP;
use super::{Haste, Level, Part, RollbackApp, Switch, Switches, TICK, TickInput, TickSystems};
use super::{HurriedStep, checksum, ticks};
use crate::fire::{
    Cell, FireClock, FireField, FirePlugin, FireSettings, FireStats, fire_step_is_due,
};
use crate::fire::{FireSystems, Weather};
use crate::position::WorldPosition;
use crate::rng::{HashRng, RngSeed, Stream};
use crate::world::{ChunkKey, Fuel};

/// The scenario's fires that have started.
#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Outbreaks {
    pub count: u32,
    /// The first tick on the scenario's clock that has not been looked at.
    next_tick: u64,
}

#[allow(clippy::field_reassign_with_default, reason = "other crates cannot build it in one go")]
pub(super) fn plugin(app: &mut App) {
    let Level { scenario, store } = app.world().resource();
    let (fuel, is_real) = (Fuel(Arc::clone(store)), scenario.landscape.is_some());
    let mut field = match is_real {
        true => FireField::with_fuel_models(fuel, scenario.materials()),
        false => FireField::with_materials(fuel, scenario.materials()),
    };
    field.set_step_duration(wildland::step_duration(scenario));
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
        // Its tiles are hashed by the survey, as they change.
        .rollback_resource(Part::Fire, |field: &FireField| {
            checksum(&(field.steps(), field.cells_burnt(), field.embers()))
        })
        .rollback_resource::<FireClock>(Part::Fire, checksum)
        .init_rollback_resource::<FireSurvey>(Part::Fire)
        .init_rollback_resource::<ArrivalSurvey>(Part::Fire)
        .init_rollback_resource::<Outbreaks>(Part::Fire)
        .add_systems(FixedUpdate, configure_fire.in_set(TickSystems::Decide))
        .add_systems(FixedUpdate, start_outbreaks.in_set(TickSystems::Outbreaks))
        .add_systems(FixedUpdate, survey::survey_fire.in_set(TickSystems::Survey));
    if is_real {
        let before_step = (wildland::show_fire_to_people, wildland::update_conditions);
        let prepare = (wildland::catch_up, before_step.chain().run_if(fire_step_is_due))
            .chain()
            .after(start_outbreaks);
        let survey = arrivals::survey_arrivals.after(survey::survey_fire);
        let hurried = (start_outbreaks, wildland::update_conditions).chain();
        app.add_systems(FixedUpdate, prepare.in_set(TickSystems::Outbreaks))
            .add_systems(FixedUpdate, survey.in_set(TickSystems::Survey))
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
    (fire.enabled, fire.seed) = (switches.is_on(Switch::Fire), input.luck.map(u64::from));
}

fn start_outbreaks(
    level: Res<Level>,
    fire: Res<FireSettings>,
    seed: Res<RngSeed>,
    haste: Res<Haste>,
    mut field: ResMut<FireField>,
    mut outbreaks: ResMut<Outbreaks>,
) {
    let passed = outbreaks.next_tick..=haste.scenario_tick;
    outbreaks.next_tick = haste.scenario_tick + 1;
    let all = (0..).zip(&level.scenario.fire);
    for (index, outbreak) in all.filter(|(_, outbreak)| passed.contains(&ticks(outbreak.at.0))) {
        let scatter = outbreak.scatter.0 as i64;
        let stream = Stream::named("outbreaks").with(index);
        let mut rng = HashRng::new(fire.seed.unwrap_or(seed.0), stream);
        // It tries a few places for one that will burn.
        let has_fuel = |shift: &i64| {
            let mut around =
                outbreak.cells().take(1).flat_map(|cell| cell.offset(*shift, 0).disc(1));
            around.all(|cell| field.has_fuel(cell))
        };
        let shift = (0..8).map(|_| rng.range(-scatter..scatter + 1)).find(has_fuel).unwrap_or(0);
        outbreak.cells().for_each(|cell| field.ignite(cell.offset(shift, 0)));
        outbreaks.count += 1;
    }
}
