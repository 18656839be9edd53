//! Winning and losing.

use bevy::prelude::*;
use serde::Serialize;

use super::wildfire::FireSurvey;
use super::{FULL_HEALTH, Health, Level, Live, Mood, Outcome, Part, RollbackApp, Tick};
use super::{TickSystems, ticks};
use crate::fire::FireField;
use crate::world::Placed;

const TICKS_PER_COUNT: u64 = 30;
/// Unless the goal says otherwise.
const SQUARE_METRES_PER_POINT: u64 = 10;

pub const POINTS_PER_HOUSE: i64 = 100;

/// Those that count, standing or not.
#[derive(Resource)]
struct Houses(Vec<Placed>);

#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Standing {
    pub houses: usize,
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
        .add_systems(FixedUpdate, judge.in_set(TickSystems::Judge));
}

fn judge(
    (level, tick, houses): (Res<Level>, Res<Tick>, Res<Houses>),
    (field, fire, mut mission): (Res<FireField>, Res<FireSurvey>, ResMut<Standing>),
    health: Single<&Health, With<Live>>,
    villagers: Query<&Mood>,
) {
    if tick.0.is_multiple_of(TICKS_PER_COUNT) {
        let standing =
            houses.0.iter().filter(|house| fire.map.is_standing(house.key, &house.thing));
        mission.houses = standing.count();
    }
    mission.outcome = match level.scenario.goal.filter(|_| mission.outcome == Outcome::Playing) {
        Some(_) if health.0 == 0 => Outcome::PlayerLost,
        Some(_) if villagers.iter().any(|mood| *mood == Mood::Dead) => Outcome::VillagerLost,
        Some(_) if mission.houses < mission.houses_needed => Outcome::HousesLost,
        Some(goal) if tick.0 >= ticks(goal.rain_at.0) => Outcome::Won,
        _ => return,
    };
    // A hundred a house; and for a win, points for health and for land left unburnt.
    let rate = level.scenario.goal.and_then(|goal| goal.square_metres_per_point);
    let rate = rate.map_or(SQUARE_METRES_PER_POINT, |metres| metres.0 as u64);
    let land = 10_000u64.saturating_sub(field.cells_burnt() / rate);
    let bonus = land + u64::from(health.0) * 500 / u64::from(FULL_HEALTH);
    mission.score = mission.houses as u64 * POINTS_PER_HOUSE as u64
        + bonus * u64::from(mission.outcome == Outcome::Won);
    if let Some(terms) = level.scenario.mission.as_ref().filter(|_| mission.outcome == Outcome::Won)
    {
        let has_roofs = mission.houses as f64 >= terms.houses.0;
        let has_land = field.cells_burnt() as f64 <= terms.hectares.0 * 10_000.0;
        mission.medals = 1 | u8::from(has_roofs) << 1 | u8::from(has_land) << 2;
    }
}
