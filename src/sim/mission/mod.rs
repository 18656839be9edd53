//! Winning and losing.

use bevy::prelude::*;
use serde::Serialize;

use super::wildfire::FireSurvey;
use super::{FULL_HEALTH, Health, Level, Mood, Outcome, Part, Player, RollbackApp, Tick};
use super::{TickSystems, ticks};
use crate::fire::FireField;
use crate::world::Placed;

const TICKS_PER_COUNT: u64 = 30;

/// Those that count, standing or not.
#[derive(Resource)]
struct Houses(Vec<Placed>);

#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Mission {
    pub houses: usize,
    pub houses_at_start: usize,
    pub houses_needed: usize,
    pub outcome: Outcome,
    pub score: u64,
}

pub(super) fn plugin(app: &mut App) {
    let Level { scenario, store } = app.world().resource();
    let all: Vec<Placed> = store.blueprint().houses().copied().collect();
    let (houses, houses_needed) =
        (all.len(), scenario.goal.map_or(0, |goal| goal.houses_needed(all.len())));
    app.insert_resource(Houses(all))
        .insert_resource(Mission { houses, houses_at_start: houses, houses_needed, ..default() })
        .init_rollback_resource::<Mission>(Part::Mission)
        .add_systems(FixedUpdate, judge.in_set(TickSystems::Judge));
}

fn judge(
    (level, tick, houses): (Res<Level>, Res<Tick>, Res<Houses>),
    (field, fire, mut mission): (Res<FireField>, Res<FireSurvey>, ResMut<Mission>),
    health: Single<&Health, With<Player>>,
    villagers: Query<&Mood>,
) {
    if tick.0.is_multiple_of(TICKS_PER_COUNT) {
        let standing =
            houses.0.iter().filter(|house| fire.map.damage(house.key, &house.thing) < 1.0);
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
    let land = 10_000u64.saturating_sub(field.cells_burnt() / 10);
    let bonus = land + u64::from(health.0) * 500 / u64::from(FULL_HEALTH);
    mission.score =
        mission.houses as u64 * 100 + bonus * u64::from(mission.outcome == Outcome::Won);
}
