//! Adds up the fires of a study, for each cell and for each house.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::math::DVec2;

use super::study::Trial;
use crate::fire::{COARSE_METRES, RegionKey, TILE_CELLS};
use crate::world::map::{cell_at, place_of};

/// Sums over the fires that got to one place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub fires: u32,
    flame_centimetres: u32,
    seconds: u64,
}

impl Tally {
    fn add(&mut self, second: u32, flame_centimetres: u16) {
        self.fires += 1;
        self.seconds += u64::from(second);
        self.flame_centimetres += u32::from(flame_centimetres);
    }

    /// When they got there on average, if any did.
    pub fn mean_second(self) -> Option<u32> {
        Some(self.seconds.checked_div(self.fires.into())? as u32)
    }

    pub fn mean_flame_metres(self) -> Option<f32> {
        Some(self.flame_centimetres.checked_div(self.fires)? as f32 / 100.0)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Odds {
    pub fires: u32,
    /// A copy shares each region until one of the two adds to it.
    regions: BTreeMap<RegionKey, Arc<[Tally; TILE_CELLS]>>,
    /// In the order of the level's houses.
    pub houses: Vec<Tally>,
    /// For whichever house each fire reached first.
    pub first_house: Tally,
    square_metres: u64,
}

impl Odds {
    /// No sum can overflow with this many.
    pub const MAX_FIRES: u32 = 100_000;

    pub fn add(&mut self, trial: &Trial) {
        self.fires += 1;
        self.square_metres += trial.field.cells_burnt();
        for region in trial.field.regions() {
            let empty = || Arc::new([Tally::default(); TILE_CELLS]);
            let tallies = Arc::make_mut(self.regions.entry(region).or_insert_with(empty));
            let cells = trial.field.arrivals(region).zip(trial.field.flames_in(region));
            for (tally, (arrival, flames)) in tallies.iter_mut().zip(cells) {
                if let Some((time, flames)) = arrival.zip(flames) {
                    tally.add(time.as_secs() as u32, flames.centimetres);
                }
            }
        }
        let arrivals: Vec<Option<u32>> = trial.house_arrivals().collect();
        self.houses.resize(arrivals.len(), Tally::default());
        for (house, arrival) in self.houses.iter_mut().zip(&arrivals) {
            arrival.inspect(|second| house.add(*second, 0));
        }
        arrivals.into_iter().flatten().min().inspect(|second| self.first_house.add(*second, 0));
    }

    pub fn at(&self, place: DVec2) -> Tally {
        let (region, index) = RegionKey::locate(cell_at(place));
        self.regions.get(&region).map_or_else(Tally::default, |tallies| tallies[index])
    }

    /// The share of the fires that a tally counts, from 0 to 1.
    pub fn chance(&self, tally: Tally) -> f32 {
        tally.fires as f32 / self.fires.max(1) as f32
    }

    pub fn mean_hectares(&self) -> f64 {
        self.square_metres as f64 / 1e4 / f64::from(self.fires.max(1))
    }

    /// How many houses a fire reaches on average.
    pub fn mean_houses(&self) -> f64 {
        self.houses.iter().map(|house| u64::from(house.fires)).sum::<u64>() as f64
            / f64::from(self.fires.max(1))
    }

    /// The north-west and south-east corners of a box round all that has burnt, if anything has.
    pub fn bounds(&self) -> Option<[DVec2; 2]> {
        let half = COARSE_METRES as f64 / 2.0;
        let corners = |region: &RegionKey| {
            [place_of(region.middle(0)) - half, place_of(region.middle(TILE_CELLS - 1)) + half]
        };
        self.regions.keys().map(corners).reduce(|[a, b], [least, most]| [a.min(least), b.max(most)])
    }
}
