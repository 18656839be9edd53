//! Winning, losing and the score.
//!
//! A house is lost when it falls, or when the rain finds it ablaze. Until it is won, a mission scores
//! only the time held out, which is less than any win scores. So ending early never pays.

use std::collections::BTreeSet;

use bevy::prelude::*;
use serde::Serialize;

use super::wildfire::{FireSurvey, TICKS_PER_STEP};
use super::{FULL_HEALTH, Health, Level, Live, Mood, Outcome, Part, RollbackApp, Tick};
use super::{TickSystems, ticks};
use crate::fire::{FireField, Weather};
use crate::world::Placed;

const TICKS_PER_COUNT: u64 = 30;
/// Unless the goal says otherwise.
const SQUARE_METRES_PER_POINT: u64 = 10;
/// For all the time until the rain. No win has less, and nothing else has as much.
const POINTS_FOR_HOLDING_OUT: u64 = 100;

pub const POINTS_PER_HOUSE: i64 = 100;

/// Those that count, standing or not.
#[derive(Resource)]
struct Houses(Vec<Placed>);

#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Standing {
    pub houses: usize,
    /// Those of `houses` that are ablaze, and can still be saved.
    pub houses_ablaze: usize,
    /// The places in [`Houses`] of those that the rain found ablaze. It puts them out, too late.
    gutted: BTreeSet<usize>,
    pub houses_at_start: usize,
    pub houses_needed: usize,
    pub outcome: Outcome,
    pub score: u64,
    /// A bit for each, in the order of `Medal`.
    pub medals: u8,
}

pub(super) fn plugin(app: &mut App) {
    let Level { scenario, store } = app.world().resource();
    let all: Vec<Placed> = store.blueprint().houses().copied().collect();
    let (houses, houses_needed) =
        (all.len(), scenario.goal.map_or(0, |goal| goal.houses_needed(all.len())));
    app.insert_resource(Houses(all))
        .insert_resource(Standing { houses, houses_at_start: houses, houses_needed, ..default() })
        .init_rollback_resource::<Standing>(Part::Mission)
        .add_systems(FixedUpdate, (count_houses, judge).chain().in_set(TickSystems::Judge));
}

fn count_houses(
    level: Res<Level>,
    tick: Res<Tick>,
    houses: Res<Houses>,
    fire: Res<FireSurvey>,
    weather: Res<Weather>,
    mission: ResMut<Standing>,
) {
    let is_raining = weather.rain_percent > 0;
    let period = if is_raining { TICKS_PER_STEP.into() } else { TICKS_PER_COUNT };
    let is_end = level.scenario.goal.is_some_and(|goal| tick.0 == ticks(goal.rain_at.0));
    if !tick.0.is_multiple_of(period) && !is_end {
        return;
    }
    let Standing { houses: standing, houses_ablaze, gutted, .. } = mission.into_inner();
    (*standing, *houses_ablaze) = (0, 0);
    for (index, Placed { key, thing, .. }) in houses.0.iter().enumerate() {
        if gutted.contains(&index) || !fire.map.is_standing(*key, thing) {
            continue;
        }
        let is_ablaze = fire.map.is_ablaze(*key, thing);
        if is_ablaze && is_raining {
            gutted.insert(index);
        } else {
            *standing += 1;
            *houses_ablaze += usize::from(is_ablaze);
        }
    }
}

fn judge(
    level: Res<Level>,
    tick: Res<Tick>,
    field: Res<FireField>,
    mut mission: ResMut<Standing>,
    health: Single<&Health, With<Live>>,
    villagers: Query<&Mood>,
) {
    let Some(goal) = level.scenario.goal.filter(|_| mission.outcome == Outcome::Playing) else {
        return;
    };
    let rain_tick = ticks(goal.rain_at.0);
    mission.outcome = if health.0 == 0 {
        Outcome::PlayerLost
    } else if villagers.iter().any(|mood| *mood == Mood::Dead) {
        Outcome::VillagerLost
    } else if mission.houses < mission.houses_needed {
        Outcome::HousesLost
    } else if tick.0 >= rain_tick {
        Outcome::Won
    } else {
        Outcome::Playing
    };
    if mission.outcome != Outcome::Won {
        mission.score = POINTS_FOR_HOLDING_OUT * tick.0.min(rain_tick - 1) / rain_tick;
        return;
    }
    let rate = goal.square_metres_per_point;
    let rate = rate.map_or(SQUARE_METRES_PER_POINT, |metres| metres.0 as u64);
    let for_land = 10_000u64.saturating_sub(field.cells_burnt() / rate);
    let for_health = u64::from(health.0) * 500 / u64::from(FULL_HEALTH);
    let for_houses = mission.houses as u64 * POINTS_PER_HOUSE as u64;
    mission.score = (for_houses + for_land + for_health).max(POINTS_FOR_HOLDING_OUT);
    if let Some(terms) = &level.scenario.mission {
        let has_roofs = mission.houses as f64 >= terms.houses.0;
        let has_land = field.cells_burnt() as f64 <= terms.hectares.0 * 10_000.0;
        mission.medals = 1 | u8::from(has_roofs) << 1 | u8::from(has_land) << 2;
    }
}
