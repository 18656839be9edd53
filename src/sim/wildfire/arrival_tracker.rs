//! Keeping the frame's layer of arrival times up to date with a landscape's fire.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use bevy::prelude::*;
use serde::Serialize;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::fire::{FireField, RegionKey, TILE_CELLS};
use crate::frame::{Arrival, ArrivalMap, Patch};
use crate::sim::{Hurry, TICKS_PER_STEP, Tick};

/// It spreads the work of a great fire over the ticks of a step.
const REGIONS_PER_TICK: usize = 128;

#[derive(Resource, Clone, Default, Serialize)]
pub struct ArrivalTracker {
    #[serde(skip)]
    pub map: ArrivalMap,
    /// Those whose changes the map does not show yet.
    #[serde(skip)]
    unmapped: BTreeSet<RegionKey>,
    /// For each region that has any, the cells of the front.
    #[serde(skip)]
    front: Arc<BTreeMap<RegionKey, BTreeSet<usize>>>,
    /// Of every change to the map so far.
    hash: u64,
}

pub(super) fn track_arrivals(
    tick: Res<Tick>,
    hurry: Res<Hurry>,
    mut field: ResMut<FireField>,
    tracker: ResMut<ArrivalTracker>,
) {
    let ArrivalTracker { map, unmapped, front, hash } = tracker.into_inner();
    // Just before a step the fire has caught up, and the tick has time to spare. A hurried fire takes
    // steps in every tick, and the map would otherwise be minutes behind it.
    if hurry.speed > 0 || tick.0 % u64::from(TICKS_PER_STEP) == u64::from(TICKS_PER_STEP) - 1 {
        unmapped.extend(field.take_changed_regions());
        let mut now = BTreeMap::<RegionKey, BTreeSet<usize>>::new();
        let mut cells: Vec<_> = field.front().into_iter().map(RegionKey::locate).collect();
        // Sixteen fine cells in a row are often in one coarse one.
        cells.dedup();
        for (region, index) in cells {
            now.entry(region).or_default().insert(index);
        }
        unmapped
            .extend(now.keys().chain(front.keys()).filter(|key| now.get(key) != front.get(key)));
        *front = Arc::new(now);
    }
    for region in unmapped.extract_if(.., |_| true).take(REGIONS_PER_TICK) {
        let mut patches = BTreeMap::<_, Patch>::new();
        let alight = front.get(&region);
        let cells = field.arrivals(region).zip(field.flames_in(region)).enumerate();
        for (index, time, flames) in
            cells.filter_map(|(n, (time, flames))| Some((n, time?, flames?)))
        {
            let (key, cell) = ArrivalMap::locate(region.middle(index));
            let arrival = Arrival {
                second: time.as_secs() as u32,
                is_front: alight.is_some_and(|cells| cells.contains(&index)),
                fire_type: Some(flames.fire_type),
            };
            arrival.write(patches.entry(key).or_insert([0; TILE_CELLS]), cell);
        }
        for (key, patch) in patches {
            if patch != *map.cells(key) {
                *hash = xxh3_64_with_seed(&patch, *hash);
                map.set(key, patch);
            }
        }
    }
}
