//! The weather that sets a wild fire's rates, and those rates in whole numbers.

use std::array::from_fn;

use bevy::math::I64Vec2;
use bevy::prelude::*;

use super::fuel_model::FuelModel;
use super::rothermel::{self, Surface};
use crate::fire::Wind;

/// Pushes, ratios and shares have this many steps to one.
pub(super) const ONE: i64 = 1 << 16;
/// A gradient has this many steps to a slope of 45 degrees.
pub(super) const SLOPE_ONE: i64 = 1 << 10;
/// An ellipse's length is listed for each quarter of a metre a second, until it grows no more.
const WINDS: usize = 36;
/// Intensity is listed for each tenth of a metre of flame.
const FLAMES: usize = 321;
/// No wind on Earth pushes so hard. It keeps every product in range.
const MAX_PUSH: i64 = 1 << 28;

/// The weather as fire science takes it: a mean wind with no gusts, and the water in the fuel.
#[derive(Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[reflect(Default)]
#[non_exhaustive]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub struct Conditions {
    /// At half the height of the flames. It follows the ground, at this speed and on this heading.
    pub wind: Wind,
    /// Water in all dead fuel, in thousandths of its dry weight.
    pub dead_moisture_permille: u16,
    /// The same in all live fuel.
    pub live_moisture_permille: u16,
}

impl Default for Conditions {
    fn default() -> Self {
        Self { wind: Wind::default(), dead_moisture_permille: 60, live_moisture_permille: 900 }
    }
}

impl From<Wind> for Conditions {
    /// A dry summer's day in this wind: 6% in dead fuel, and 90% in live.
    fn from(wind: Wind) -> Self {
        Self { wind, ..Self::default() }
    }
}

/// One fuel under some conditions.
pub(super) struct FuelRates {
    pub calm_micrometres_per_second: i64,
    pub kilojoules_per_square_metre: i64,
    pub slope_push: i64,
    pub max_push: i64,
    pub wind_push: i64,
    /// The push that each listed wind would give on level ground.
    pushes: [i64; WINDS],
}

/// Every fuel under some conditions.
pub(super) struct Rates {
    pub conditions: Conditions,
    /// A unit vector, or zero in a calm.
    pub downwind: I64Vec2,
    fuels: Vec<Option<FuelRates>>,
    /// A bit for each of those that is there.
    burning: u64,
    stretches: [i64; WINDS],
    watts_per_metre: [i64; FLAMES],
}

fn fixed(value: f32) -> i64 {
    ((value * ONE as f32).round() as i64).min(MAX_PUSH)
}

/// The value at a place in a list, where one entry is [`ONE`] from the next.
fn value_at(list: &[i64], place: i64) -> i64 {
    let [from, to] = [0, 1].map(|next| list[((place / ONE) as usize + next).min(list.len() - 1)]);
    from + (to - from) * (place % ONE) / ONE
}

/// The reverse, in a list that rises from zero.
fn place_of(list: &[i64], value: i64) -> i64 {
    let index = list.partition_point(|entry| *entry <= value) - 1;
    let share = |next: &i64| (value - list[index]) * ONE / (next - list[index]);
    index as i64 * ONE + list.get(index + 1).map_or(0, share)
}

impl Rates {
    pub fn new(conditions: Conditions) -> Self {
        let (wind, quarters) = (conditions.wind.velocity(), |n: usize| n as f32 / 4.0);
        let [dead, live] = [conditions.dead_moisture_permille, conditions.live_moisture_permille]
            .map(|permille| f32::from(permille) / 1000.0);
        let rates = |surface: Surface| FuelRates {
            calm_micrometres_per_second: (surface.calm_metres_per_second * 1e6).round() as i64,
            kilojoules_per_square_metre: surface.kilojoules_per_square_metre.round() as i64,
            slope_push: fixed(surface.slope_push),
            max_push: fixed(surface.wind_push(surface.max_wind_metres_per_second)),
            wind_push: fixed(surface.wind_push(wind.length())),
            pushes: from_fn(|n| fixed(surface.wind_push(quarters(n)))),
        };
        let of = |fuel: FuelModel| {
            Surface::new(&fuel.bed(), dead, live)
                .map(rates)
                .filter(|rates| rates.calm_micrometres_per_second > 0)
        };
        let fuels: Vec<Option<FuelRates>> = FuelModel::all().map(of).collect();
        Self {
            conditions,
            downwind: (wind.normalize_or_zero() * ONE as f32).round().as_i64vec2(),
            burning: fuels.iter().rfold(0, |bits, fuel| bits << 1 | u64::from(fuel.is_some())),
            fuels,
            stretches: from_fn(|n| fixed(rothermel::length_to_breadth(quarters(n)))),
            watts_per_metre: from_fn(|n| {
                (rothermel::kilowatts_per_metre(n as f32 / 10.0) * 1e3) as i64
            }),
        }
    }

    #[inline]
    pub fn burns(&self, fuel: FuelModel) -> bool {
        self.burning >> fuel.index() & 1 == 1
    }

    /// `None` for one that is too wet to burn.
    pub fn of(&self, fuel: FuelModel) -> Option<&FuelRates> {
        self.fuels[fuel.index()].as_ref()
    }

    /// Length over breadth, in the wind that alone would push this hard.
    pub fn stretch(&self, fuel: &FuelRates, push: i64) -> i64 {
        value_at(&self.stretches, place_of(&fuel.pushes, push))
    }

    pub fn flame_centimetres(&self, watts_per_metre: i64) -> u16 {
        ((place_of(&self.watts_per_metre, watts_per_metre) * 10 + ONE / 2) / ONE) as u16
    }
}
