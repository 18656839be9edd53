//! Ending a mission by its objectives, and giving it a score and medals.
//!
//! Until it is won, a mission scores only the time held out, which is less than any win scores. So
//! ending early never pays.

use bevy::prelude::*;

use super::house_count::Houses;
use super::list::MissionState;
use super::settings::ObjectiveSettings;
use crate::fire::FireField;
use crate::frame::{FULL_HEALTH, Medal, Medals, ObjectiveState, Outcome, ticks};
use crate::sim::{Health, Live, Tick, TickSystems};

pub const POINTS_PER_HOUSE: u64 = 100;
const POINTS_FOR_HEALTH: u64 = 500;
const POINTS_FOR_LAND: u64 = 10_000;
/// Unless the goal says otherwise.
const SQUARE_METRES_PER_POINT: u64 = 10;
/// For all the time that the mission lasts. No win has less, and nothing else has as much.
const POINTS_FOR_HOLDING_OUT: u64 = 100;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(FixedUpdate, judge.in_set(TickSystems::Judge));
}

fn judge(
    settings: Res<ObjectiveSettings>,
    tick: Res<Tick>,
    field: Res<FireField>,
    houses: Res<Houses>,
    mut mission: ResMut<MissionState>,
    health: Single<&Health, With<Live>>,
) {
    let Some(last_tick) = settings.time_limit_seconds().map(ticks) else { return };
    if mission.status.outcome != Outcome::Playing {
        return;
    }
    let states = || mission.objectives().map(|objective| objective.state);
    let is_won = states().all(|state| state == ObjectiveState::Met);
    let is_lost = states().any(|state| state == ObjectiveState::Failed);
    let status = &mut mission.status;
    if !is_won {
        status.outcome = if is_lost { Outcome::Lost } else { Outcome::Playing };
        status.score = POINTS_FOR_HOLDING_OUT * tick.0.min(last_tick - 1) / last_tick;
        return;
    }
    let rate = settings.goal.and_then(|goal| goal.square_metres_per_point);
    let rate = rate.map_or(SQUARE_METRES_PER_POINT, |metres| metres.0 as u64);
    let for_land = POINTS_FOR_LAND.saturating_sub(field.cells_burnt() / rate);
    let for_health = u64::from(health.0) * POINTS_FOR_HEALTH / u64::from(FULL_HEALTH);
    let for_houses = u64::from(houses.count.standing) * POINTS_PER_HOUSE;
    status.outcome = Outcome::Won;
    status.score = (for_houses + for_land + for_health).max(POINTS_FOR_HOLDING_OUT);
    if let Some(terms) = &settings.mission {
        status.medals = Medals(Medal::ALL.map(|medal| match medal {
            Medal::Rain => true,
            Medal::Roofs => f64::from(houses.count.standing) >= terms.houses.0,
            Medal::Land => field.cells_burnt() as f64 <= terms.hectares.0 * 10_000.0,
        }));
    }
}
