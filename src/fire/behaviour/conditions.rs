//! The weather inputs to the rate of spread: the wind, and the moisture of dead and live fuel.

use bevy::prelude::*;

use super::rothermel::Moisture;
use crate::fire::{Weather, Wind};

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
    /// a slope it covers more ground. Only such a wind is [bent by the terrain](crate::fire::TerrainWind),
    /// drives a crown fire, and carries firebrands.
    TenMetres,
}

/// The weather as fire science takes it: a mean wind with no gusts, and the water in the fuel.
#[derive(Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[reflect(Default)]
#[non_exhaustive]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[doc(alias = "fuel moisture")]
pub struct Conditions {
    /// The wind, which blows along the ground on this heading.
    pub wind: Wind,
    /// Where that wind blows; at midflame height unless set.
    pub wind_height: WindHeight,
    /// Water in all dead fuel, in thousandths of its dry weight.
    pub dead_moisture_permille: u16,
    /// The same in live fuel.
    pub live_moisture_permille: u16,
    /// The same in live grass and herbs, if they differ from shrubs. They die as they dry.
    pub herbaceous_moisture_permille: Option<u16>,
    /// The same in the foliage of trees. The more there is, the harder it is for fire to reach the crowns.
    pub foliar_moisture_permille: u16,
    /// Whether fierce fire in woody fuel throws firebrands, given a wind at [`WindHeight::TenMetres`].
    pub spotting: bool,
}

impl Default for Conditions {
    fn default() -> Self {
        Self {
            wind: Wind::default(),
            wind_height: WindHeight::default(),
            dead_moisture_permille: 60,
            live_moisture_permille: 900,
            herbaceous_moisture_permille: None,
            foliar_moisture_permille: 1000,
            spotting: true,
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

    /// These conditions, with the dead fuel wetted by rain.
    pub(crate) fn in_rain(mut self, percent: u8) -> Self {
        let wetting = u16::from(percent.min(100)) * PERMILLE_PER_RAIN_PERCENT;
        self.dead_moisture_permille = self.dead_moisture_permille.saturating_add(wetting);
        self
    }

    pub(super) fn moisture(self) -> Moisture {
        let live = self.live_moisture_permille;
        let [dead, herbaceous, woody] =
            [self.dead_moisture_permille, self.herbaceous_moisture_permille.unwrap_or(live), live]
                .map(|permille| f32::from(permille) / 1000.0);
        Moisture { dead, herbaceous, woody }
    }
}
