//! The results of Rothermel's model for every fuel under one set of conditions, as integers.
//!
//! The model needs floats and powers, which are slow and may differ between machines. So it is run
//! once when the conditions change. Whatever also depends on the cell, such as the wind under its
//! canopy, is kept as a look-up table, and a step interpolates in that.

use std::array::from_fn;

use bevy::math::I64Vec2;

use super::conditions::{Conditions, WindHeight};
use super::fuel_model::FuelModel;
use super::rothermel::{self, SurfaceFire};
use super::wind_adjustment::{self, WindAdjustment};

/// Factors, ratios and shares are in fixed point, with this many steps to one.
pub(crate) const ONE: i64 = 1 << 16;
/// The tables by wind have an entry for each quarter of a metre a second, until the ellipse grows
/// no longer.
const WINDS: usize = 36;
/// The table of intensity has an entry for each tenth of a metre of flame.
const FLAMES: usize = 321;
/// The table by wind adjustment has an entry for each 64th of a forecast's wind.
const SHARES: usize = 65;
/// No wind on Earth gives so large a wind factor. The limit keeps every product in range.
const MAX_FACTOR: i64 = 1 << 28;

/// Rothermel's wind factor for one fuel.
#[expect(clippy::large_enum_variant, reason = "all the fuels of a field have the same one")]
enum WindFactor {
    /// A wind that is given at midflame height has one factor everywhere.
    Everywhere(i64),
    /// A forecast's wind has a factor for each share of it that may reach the flames. This fuel
    /// gets the share `open_adjustment` where it has no canopy.
    ByShare { factors: [i64; SHARES], open_adjustment: i64 },
}

/// One fuel under some conditions.
pub(super) struct FuelRates {
    pub calm_micrometres_per_second: i64,
    pub kilojoules_per_square_metre: i64,
    /// The slope factor, over the square of the slope's tangent.
    pub slope_factor: i64,
    /// The factor at Rothermel's limit on wind, which also bounds wind and slope together.
    pub max_factor: i64,
    wind_factor: WindFactor,
    /// The wind factor of each wind in the table, on level ground.
    factors: [i64; WINDS],
}

impl FuelRates {
    fn new(fuel: FuelModel, conditions: Conditions) -> Option<Self> {
        let (bed, wind) = (fuel.bed(), conditions.wind.velocity().length());
        let surface = SurfaceFire::new(&bed, conditions.moisture())?;
        let factor = |metres_per_second: f32| fixed(surface.wind_factor(metres_per_second));
        let wind_factor = match conditions.wind_height {
            WindHeight::Midflame => WindFactor::Everywhere(factor(wind)),
            WindHeight::TenMetres => WindFactor::ByShare {
                factors: from_fn(|n| factor(wind * n as f32 / (SHARES - 1) as f32)),
                open_adjustment: fixed(wind_adjustment::open_adjustment(bed.depth_feet)),
            },
        };
        let rates = Self {
            calm_micrometres_per_second: (surface.calm_metres_per_second * 1e6).round() as i64,
            kilojoules_per_square_metre: surface.kilojoules_per_square_metre.round() as i64,
            slope_factor: fixed(surface.slope_factor),
            max_factor: factor(surface.max_wind_metres_per_second),
            wind_factor,
            factors: from_fn(|n| factor(listed_wind(n))),
        };
        (rates.calm_micrometres_per_second > 0).then_some(rates)
    }

    /// The wind factor under a canopy. `secant` is the ground that the wind covers in a level metre.
    pub fn wind_factor(&self, canopy: WindAdjustment, secant: i64) -> i64 {
        match &self.wind_factor {
            WindFactor::Everywhere(factor) => *factor,
            WindFactor::ByShare { factors, open_adjustment } => {
                // Trees never make the wind stronger than it is in the open.
                let share =
                    canopy.share().map_or(*open_adjustment, |share| share.min(*open_adjustment));
                interpolate(factors, share * secant / ONE * (SHARES as i64 - 1))
            }
        }
    }
}

/// The metres a second that an entry of a table by wind stands for.
fn listed_wind(index: usize) -> f32 {
    index as f32 / 4.0
}

/// Every fuel under some conditions.
pub(crate) struct Rates {
    pub conditions: Conditions,
    /// A unit vector, or zero in a calm.
    pub downwind: I64Vec2,
    fuels: Vec<Option<FuelRates>>,
    /// A bit for each fuel that is dry enough to burn.
    burning: u64,
    lengths_to_breadths: [i64; WINDS],
    watts_per_metre: [i64; FLAMES],
}

fn fixed(value: f32) -> i64 {
    ((value * ONE as f32).round() as i64).min(MAX_FACTOR)
}

/// The value at a place in a table, where one entry is [`ONE`] from the next.
fn interpolate(list: &[i64], place: i64) -> i64 {
    let [from, to] = [0, 1].map(|next| list[((place / ONE) as usize + next).min(list.len() - 1)]);
    from + (to - from) * (place % ONE) / ONE
}

/// The inverse of [`interpolate`], for a table that rises from zero.
fn place_in(list: &[i64], value: i64) -> i64 {
    let index = list.partition_point(|entry| *entry <= value) - 1;
    let share = |next: &i64| (value - list[index]) * ONE / (next - list[index]);
    index as i64 * ONE + list.get(index + 1).map_or(0, share)
}

impl Rates {
    pub fn new(conditions: Conditions) -> Self {
        let wind = conditions.wind.velocity();
        let fuels: Vec<Option<FuelRates>> =
            FuelModel::all().map(|fuel| FuelRates::new(fuel, conditions)).collect();
        Self {
            conditions,
            downwind: (wind.normalize_or_zero() * ONE as f32).round().as_i64vec2(),
            burning: fuels.iter().rfold(0, |bits, fuel| bits << 1 | u64::from(fuel.is_some())),
            fuels,
            lengths_to_breadths: from_fn(|n| fixed(rothermel::length_to_breadth(listed_wind(n)))),
            watts_per_metre: from_fn(|n| {
                (rothermel::kilowatts_per_metre(n as f32 / 10.0) * 1e3) as i64
            }),
        }
    }

    #[inline]
    pub fn burns(&self, fuel: FuelModel) -> bool {
        self.burning >> fuel.index() & 1 == 1
    }

    /// The rates of a fuel, unless it is too wet to burn.
    pub(super) fn of(&self, fuel: FuelModel) -> Option<&FuelRates> {
        self.fuels[fuel.index()].as_ref()
    }

    /// The ellipse's length over its breadth, in the effective wind: that which alone would give
    /// this factor.
    pub(super) fn length_to_breadth(&self, fuel: &FuelRates, factor: i64) -> i64 {
        interpolate(&self.lengths_to_breadths, place_in(&fuel.factors, factor))
    }

    /// The length of flames of this intensity.
    pub fn flame_centimetres(&self, watts_per_metre: i64) -> u16 {
        ((place_in(&self.watts_per_metre, watts_per_metre) * 10 + ONE / 2) / ONE) as u16
    }
}
