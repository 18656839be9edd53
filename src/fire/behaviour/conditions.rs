//! The weather that sets a wild fire's rates, and those rates in whole numbers.

use std::array::from_fn;

use bevy::math::I64Vec2;
use bevy::prelude::*;

use super::fuel_model::FuelModel;
use super::rothermel::{self, Moisture, Surface};
use super::shelter::{self, Shelter};
use crate::fire::{Weather, Wind};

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
/// A push is listed for each 64th of a forecast's wind that may reach the flames.
const SHARES: usize = 65;
/// Full rain brings dead fuel past what any model burns at.
const PERMILLE_PER_RAIN_PERCENT: u16 = 4;

/// Where a wind is measured.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default)]
#[non_exhaustive]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub enum WindHeight {
    /// At half the height of the flames, as Rothermel's model takes it. Every cell gets all of it.
    #[default]
    Midflame,
    /// At 10 m over open ground, as a forecast gives it. Each cell gets the share that the depth of
    /// its fuel and [its canopy](crate::fire::Ground::under_canopy) allow. It is level, so along
    /// a slope it covers more ground.
    TenMetres,
}

/// The weather as fire science takes it: a mean wind with no gusts, and the water in the fuel.
#[derive(Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[reflect(Default)]
#[non_exhaustive]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize), serde(default))]
pub struct Conditions {
    /// It follows the ground, on this heading.
    pub wind: Wind,
    /// Where that wind blows; at midflame height unless set.
    pub wind_height: WindHeight,
    /// Water in all dead fuel, in thousandths of its dry weight.
    pub dead_moisture_permille: u16,
    /// The same in live fuel.
    pub live_moisture_permille: u16,
    /// The same in live grass and herbs, if they differ from shrubs. They die as they dry.
    pub herbaceous_moisture_permille: Option<u16>,
}

impl Default for Conditions {
    fn default() -> Self {
        Self {
            wind: Wind::default(),
            wind_height: WindHeight::default(),
            dead_moisture_permille: 60,
            live_moisture_permille: 900,
            herbaceous_moisture_permille: None,
        }
    }
}

impl From<Wind> for Conditions {
    /// A dry summer's day in this wind: 6% in dead fuel, and 90% in live.
    fn from(wind: Wind) -> Self {
        Self { wind, ..Self::default() }
    }
}

impl Conditions {
    /// The wind of `weather`, and fuel as dry as it says. A dryness of 100, 70, 40 and 10 gives the
    /// four standard cases of Scott and Burgan (2005), from very dry to green. The rain is left out,
    /// since a field adds that itself.
    pub fn in_weather(weather: &Weather) -> Self {
        let damp = 100 - u16::from(weather.dryness_percent.min(100));
        Self {
            dead_moisture_permille: 30 + damp,
            live_moisture_permille: 600 + 10 * damp,
            herbaceous_moisture_permille: Some(300 + 10 * damp),
            ..weather.wind.into()
        }
    }

    pub(super) fn in_rain(mut self, percent: u8) -> Self {
        let wetting = u16::from(percent.min(100)) * PERMILLE_PER_RAIN_PERCENT;
        self.dead_moisture_permille = self.dead_moisture_permille.saturating_add(wetting);
        self
    }

    fn moisture(self) -> Moisture {
        let live = self.live_moisture_permille;
        let [dead, herbaceous, woody] =
            [self.dead_moisture_permille, self.herbaceous_moisture_permille.unwrap_or(live), live]
                .map(|permille| f32::from(permille) / 1000.0);
        Moisture { dead, herbaceous, woody }
    }
}

#[expect(clippy::large_enum_variant, reason = "all the fuels of a field have the same one")]
enum WindPush {
    /// That of a wind at midflame height.
    Everywhere(i64),
    /// That of each listed share of a forecast's wind, and the share that this fuel gets in the open.
    ByShare { pushes: [i64; SHARES], open_share: i64 },
}

/// One fuel under some conditions.
pub(super) struct FuelRates {
    pub calm_micrometres_per_second: i64,
    pub kilojoules_per_square_metre: i64,
    pub slope_push: i64,
    pub max_push: i64,
    wind_push: WindPush,
    /// The push that each listed wind would give on level ground.
    pushes: [i64; WINDS],
}

impl FuelRates {
    fn new(fuel: FuelModel, conditions: Conditions) -> Option<Self> {
        let (bed, wind) = (fuel.bed(), conditions.wind.velocity().length());
        let surface = Surface::new(&bed, conditions.moisture())?;
        let push = |metres_per_second: f32| fixed(surface.wind_push(metres_per_second));
        let wind_push = match conditions.wind_height {
            WindHeight::Midflame => WindPush::Everywhere(push(wind)),
            WindHeight::TenMetres => WindPush::ByShare {
                pushes: from_fn(|n| push(wind * n as f32 / (SHARES - 1) as f32)),
                open_share: fixed(shelter::open_share(bed.depth_feet)),
            },
        };
        let rates = Self {
            calm_micrometres_per_second: (surface.calm_metres_per_second * 1e6).round() as i64,
            kilojoules_per_square_metre: surface.kilojoules_per_square_metre.round() as i64,
            slope_push: fixed(surface.slope_push),
            max_push: push(surface.max_wind_metres_per_second),
            wind_push,
            pushes: from_fn(|n| push(listed_wind(n))),
        };
        (rates.calm_micrometres_per_second > 0).then_some(rates)
    }

    /// `secant` is the ground that the wind covers in a level metre.
    pub fn wind_push(&self, shelter: Shelter, secant: i64) -> i64 {
        match &self.wind_push {
            WindPush::Everywhere(push) => *push,
            WindPush::ByShare { pushes, open_share } => {
                // Trees never make the wind stronger than it is in the open.
                let share = shelter.share().map_or(*open_share, |share| share.min(*open_share));
                value_at(pushes, share * secant / ONE * (SHARES as i64 - 1))
            }
        }
    }
}

fn listed_wind(index: usize) -> f32 {
    index as f32 / 4.0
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
        let wind = conditions.wind.velocity();
        let fuels: Vec<Option<FuelRates>> =
            FuelModel::all().map(|fuel| FuelRates::new(fuel, conditions)).collect();
        Self {
            conditions,
            downwind: (wind.normalize_or_zero() * ONE as f32).round().as_i64vec2(),
            burning: fuels.iter().rfold(0, |bits, fuel| bits << 1 | u64::from(fuel.is_some())),
            fuels,
            stretches: from_fn(|n| fixed(rothermel::length_to_breadth(listed_wind(n)))),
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
