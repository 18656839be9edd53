//! Counting the houses that stand. A house is lost when it falls, or when the rain finds it ablaze.

use std::collections::BTreeSet;
use std::sync::Arc;

use bevy::prelude::*;
use serde::Serialize;

use crate::fire::Weather;
use crate::frame::{BurnMap, HouseCount};
use crate::sim::weather::Rain;
use crate::sim::wildfire::BurnTracker;
use crate::sim::{
    InitState, Level, NextFrame, PublishApp, StatePart, TICKS_PER_STEP, Tick, TickSystems,
};
use crate::world::Placed;

/// Before the rain, half a second is often enough.
const TICKS_PER_COUNT: u64 = 30;

#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct Houses {
    pub count: HouseCount,
    /// Those that count, standing or not.
    #[serde(skip)]
    all: Arc<[Placed]>,
    /// The places in `all` of those that the rain found ablaze. It puts them out, too late.
    gutted: BTreeSet<usize>,
}

impl Houses {
    /// Whether one stands, by its place among the level's houses.
    pub fn stands(&self, index: usize, map: &BurnMap) -> bool {
        let Placed { key, thing } = &self.all[index];
        !self.gutted.contains(&index) && map.is_standing(*key, thing)
    }
}

pub(super) fn plugin(app: &mut App) {
    let Level { store } = app.world().resource();
    let all: Arc<[Placed]> = store.blueprint().houses().copied().collect();
    let count = HouseCount { standing: all.len() as u32, ablaze: 0, at_start: all.len() as u32 };
    app.insert_resource(Houses { count, all, ..default() })
        .init_rewound_resource::<Houses>(StatePart::Mission)
        .add_systems(FixedUpdate, count_houses.in_set(TickSystems::Count))
        .publish(|mut frame: ResMut<NextFrame>, houses: Res<Houses>| frame.houses = houses.count);
}

fn count_houses(
    tick: Res<Tick>,
    fire: Res<BurnTracker>,
    weather: Res<Weather>,
    rain: Option<Res<Rain>>,
    houses: ResMut<Houses>,
) {
    let is_raining = weather.rain_percent > 0;
    let period = if is_raining { TICKS_PER_STEP.into() } else { TICKS_PER_COUNT };
    if !tick.0.is_multiple_of(period) && rain.is_none_or(|rain| tick.0 != rain.full_at_tick) {
        return;
    }
    let Houses { count, all, gutted } = houses.into_inner();
    (count.standing, count.ablaze) = (0, 0);
    for (index, Placed { key, thing, .. }) in all.iter().enumerate() {
        if gutted.contains(&index) || !fire.map.is_standing(*key, thing) {
            continue;
        }
        let is_ablaze = fire.map.is_ablaze(*key, thing);
        if is_ablaze && is_raining {
            gutted.insert(index);
        } else {
            count.standing += 1;
            count.ablaze += u32::from(is_ablaze);
        }
    }
}
