//! Winning and losing.

use std::sync::Arc;

use bevy::prelude::*;

use super::player::Player;
use super::villagers::Villager;
use super::wildfire::Wildfire;
use super::{Clock, FULL_HEALTH, Outcome, Scenario, Setting, ticks};
use crate::world::{Atlas, ChunkKey, HOME, Thing};

const TICKS_PER_COUNT: u64 = 30;

#[derive(Resource, Clone)]
pub(super) struct Mission {
    houses: Arc<[(ChunkKey, Thing)]>,
    pub standing: usize,
    pub outcome: Outcome,
    pub score: u64,
}

impl Mission {
    pub fn new(atlas: &Atlas) -> Self {
        let things = HOME.chunks().flat_map(|key| {
            atlas.chunk(key).things.clone().into_iter().map(move |thing| (key, thing))
        });
        let houses: Arc<[_]> = things.filter(|(_, thing)| thing.kind.is_house()).collect();
        Self { standing: houses.len(), houses, outcome: Outcome::Playing, score: 0 }
    }

    pub fn houses(&self) -> usize {
        self.houses.len()
    }

    pub fn houses_needed(&self, scenario: &Scenario) -> usize {
        scenario.goal.map_or(0, |goal| {
            (self.houses() as f64 * goal.houses_percent.0 / 100.0).ceil() as usize
        })
    }
}

pub(super) fn judge(
    (setting, clock, fire): (Res<Setting>, Res<Clock>, Res<Wildfire>),
    mut mission: ResMut<Mission>,
    player: Single<&Player>,
    villagers: Query<&Villager>,
) {
    if clock.tick.is_multiple_of(TICKS_PER_COUNT) {
        mission.standing =
            mission.houses.iter().filter(|(key, house)| fire.map.damage(*key, house) < 1.0).count();
    }
    let Some(goal) = setting.scenario.goal.filter(|_| mission.outcome == Outcome::Playing) else {
        return;
    };
    mission.outcome = if player.health == 0 {
        Outcome::PlayerLost
    } else if !villagers.iter().all(Villager::is_alive) {
        Outcome::VillagerLost
    } else if mission.standing < mission.houses_needed(&setting.scenario) {
        Outcome::HousesLost
    } else if clock.tick >= ticks(goal.rain_at.0) {
        Outcome::Won
    } else {
        return;
    };
    // A hundred a house; and for a win, points for health and for land left unburnt.
    let land = 10_000u64.saturating_sub(fire.field.cells_burnt() / 10);
    let bonus = land + u64::from(player.health) * 500 / u64::from(FULL_HEALTH);
    mission.score =
        mission.standing as u64 * 100 + if mission.outcome == Outcome::Won { bonus } else { 0 };
}
