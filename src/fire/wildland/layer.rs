//! The state of a field's wild fuel: its weather, its clock, and which tiles are watched or edited.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use crate::fire::spread::{NEVER, Spread, TIME_ONE, Time, duration};
use crate::fire::{Cell, Conditions, Terrain, TileKey};

/// The plugin's step and wild fuel's agree, so that the latter burns in real time unless set.
pub(crate) const DEFAULT_STEP: Duration = Duration::from_nanos(1_000_000_000 / 6);

#[derive(Clone)]
pub(crate) struct Wildland {
    pub spread: Spread,
    /// How much of a real fire's time passes in a step.
    pub step_duration: Duration,
    /// The time that the steps so far should have brought the fire to.
    pub clock: Duration,
    /// The tiles where someone is, each with the radius in tiles within which flames are shown.
    pub watched: BTreeSet<(TileKey, u8)>,
    /// The tiles of wild fuel that have been dug or sprayed.
    pub edited: BTreeSet<TileKey>,
    /// The wind and the moisture, before any rain is added.
    pub conditions: Conditions,
    /// Whether the conditions come from each step's weather, as they do until the game sets them.
    pub follows_weather: bool,
    pub rain_percent: u8,
}

impl Wildland {
    pub fn new(terrain: Arc<dyn Terrain>) -> Self {
        Self {
            spread: Spread::new(terrain),
            step_duration: DEFAULT_STEP,
            clock: Duration::ZERO,
            watched: BTreeSet::new(),
            edited: BTreeSet::new(),
            conditions: Conditions::default(),
            follows_weather: true,
            rain_percent: 0,
        }
    }

    /// The clock, in the units of a time of arrival.
    pub fn clock_time(&self) -> Time {
        (self.clock * TIME_ONE as u32).as_secs().min(NEVER.into()) as Time
    }

    /// When a cell caught, if it has.
    pub fn arrival(&self, cell: Cell) -> Option<Duration> {
        self.spread.grid.arrival(cell).map(duration)
    }

    /// Whether a tile is within `margin` tiles of any that are watched.
    pub fn is_watched(&self, key: TileKey, margin: u64) -> bool {
        self.watched.iter().any(|(centre, radius)| {
            key.x.abs_diff(centre.x).max(key.z.abs_diff(centre.z)) <= u64::from(*radius) + margin
        })
    }

    /// Lists each watched tile once, and those nearest to a watcher first.
    pub(super) fn watched_tiles(&self) -> Vec<TileKey> {
        let mut tiles = Vec::new();
        for (centre, radius) in self.watched.iter().map(|(key, radius)| (*key, i64::from(*radius)))
        {
            for (x, z) in (-radius..=radius).flat_map(|x| (-radius..=radius).map(move |z| (x, z))) {
                tiles.push((TileKey { x: centre.x + x, z: centre.z + z }, x * x + z * z));
            }
        }
        tiles.sort_unstable();
        tiles.dedup_by_key(|(key, _)| *key);
        tiles.sort_by_key(|(_, distance)| *distance);
        tiles.into_iter().map(|(key, _)| key).collect()
    }

    /// Whether a tile has anything but wild fuel on it, or has been dug or sprayed. Heat can change
    /// the fire there, so it is always simulated. Anywhere else it is only for show.
    pub fn heat_matters(&self, key: TileKey) -> bool {
        self.edited.contains(&key) || !self.spread.grid.terrain.may_be_coarse(key)
    }

    /// Makes the ground as new in each tile that `keep` refuses.
    pub fn retain_tiles(&mut self, keep: &mut dyn FnMut(TileKey) -> bool) {
        self.edited.retain(|key| keep(*key));
        self.spread.retain_tiles(keep);
    }
}
