//! Ending a mission by its objectives, and giving it a score and medals.
//!
//! Until it is won, a mission scores only the time held out, which is less than any win scores. So
//! ending early never pays.

use bevy::prelude::*;

use super::house_count::Houses;
use super::list::MissionState;
use super::settings::ObjectiveSettings;
use crate::fire::FireField;
use crate::frame::{Medal, Medals, ObjectiveState, Outcome, RAIN_ONSET_TICKS};
use crate::sim::weather::Rain;
use crate::sim::{Health, Live, Tick, TickSystems};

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
    mut rain: If<ResMut<Rain>>,
    health: Single<&Health, With<Live>>,
) {
    let (Some(goal), last_tick) = (&settings.goal, rain.full_at_tick) else { return };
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
    let score = goal.score(houses.count.standing, field.cells_burnt(), health.0);
    status.outcome = Outcome::Won;
    status.score = (score.houses + score.land + score.health).max(POINTS_FOR_HOLDING_OUT);
    // A mission that is won early gets its rain at once.
    rain.full_at_tick = last_tick.min(tick.0 + RAIN_ONSET_TICKS);
    if let Some(terms) = &settings.mission {
        status.medals = Medals(Medal::ALL.map(|medal| match medal {
            Medal::Rain => true,
            Medal::Roofs => f64::from(houses.count.standing) >= terms.houses.0,
            Medal::Land => field.cells_burnt() as f64 <= terms.hectares.0 * 10_000.0,
        }));
    }
}
