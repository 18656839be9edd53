//! The results of Rothermel's model for every fuel under one set of conditions, as integers.
//!
//! The model needs floats and powers, which are slow and may differ between machines. So it is run
//! once when the conditions change. Whatever also depends on the cell, such as the wind under its
//! canopy, is kept as a look-up table, and a step interpolates in that.

use std::array::from_fn;

use bevy::math::I64Vec2;

use super::conditions::{Conditions, WindHeight};
use super::crown::CrownRates;
use super::fixed_point::{ONE, fast_isqrt, fixed, interpolate, place_in};
use super::fuel_model::FuelModel;
use super::rothermel::{self, SurfaceFire};
use super::spotting::Spotting;
use super::terrain_wind::TerrainWind;
use super::wind_adjustment::{self, WindAdjustment};

/// The tables by wind have an entry for each quarter of a metre a second, until the ellipse grows
/// no longer.
const WINDS: usize = 36;
/// The table of intensity has an entry for each tenth of a metre of flame.
const FLAMES: usize = 321;
/// The table by wind adjustment has an entry for each 64th of a forecast's wind.
const SHARES: usize = 65;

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
    pub woody_kilojoules_per_square_metre: i64,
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
            woody_kilojoules_per_square_metre: (surface.kilojoules_per_square_metre
                * bed.woody_share()) as i64,
            slope_factor: fixed(surface.slope_factor),
            max_factor: factor(surface.max_wind_metres_per_second),
            wind_factor,
            factors: from_fn(|n| factor(listed_wind(n))),
        };
        (rates.calm_micrometres_per_second > 0).then_some(rates)
    }

    /// The wind factor under a canopy. `wind_share` is the wind along the ground, over the forecast's.
    pub fn wind_factor(&self, canopy: WindAdjustment, wind_share: i64) -> i64 {
        match &self.wind_factor {
            WindFactor::Everywhere(factor) => *factor,
            WindFactor::ByShare { factors, open_adjustment } => {
                // Trees never make the wind stronger than it is in the open.
                let share =
                    canopy.share().map_or(*open_adjustment, |share| share.min(*open_adjustment));
                interpolate(factors, share * wind_share / ONE * (SHARES as i64 - 1))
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
    downwind: I64Vec2,
    /// These two need a forecast's wind.
    pub(super) crown: Option<CrownRates>,
    pub spotting: Option<Spotting>,
    fuels: Vec<Option<FuelRates>>,
    /// A bit for each fuel that is dry enough to burn.
    burning: u64,
    lengths_to_breadths: [i64; WINDS],
    watts_per_metre: [i64; FLAMES],
}

impl Rates {
    pub fn new(conditions: Conditions) -> Self {
        let wind = conditions.wind.velocity();
        let fuels: Vec<Option<FuelRates>> =
            FuelModel::all().map(|fuel| FuelRates::new(fuel, conditions)).collect();
        let downwind = (wind.normalize_or_zero() * ONE as f32).round().as_i64vec2();
        let forecast = Some(conditions).filter(|it| it.wind_height == WindHeight::TenMetres);
        Self {
            conditions,
            downwind,
            crown: forecast.map(CrownRates::new),
            spotting: forecast.and_then(|forecast| Spotting::new(forecast, downwind)),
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

    /// The unit vector of the wind where the terrain bends it so, and its speed over the forecast's.
    pub(super) fn wind_over(&self, terrain: TerrainWind) -> (I64Vec2, i64) {
        if terrain == TerrainWind::default() || self.conditions.wind_height == WindHeight::Midflame
        {
            return (self.downwind, ONE);
        }
        let wind = terrain.bend_exactly(self.downwind);
        let speed = fast_isqrt(wind.length_squared());
        (wind * ONE / speed.max(1), speed)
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
