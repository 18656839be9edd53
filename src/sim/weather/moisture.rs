//! The `[moisture]` table: the water in a landscape's fuel.

use serde::{Deserialize, Serialize};

use crate::files::toml_file::Within;
use crate::fire::{Conditions, Weather};

/// In percent of the fuel's dry weight. Each that is not given follows `dryness`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Moisture {
    pub dead: Option<Within<1, 60>>,
    pub herbaceous: Option<LiveMoisture>,
    pub woody: Option<LiveMoisture>,
    /// In the crowns of trees. It is 100 unless given, whatever the dryness.
    pub foliar: Option<LiveMoisture>,
}

/// Under 30% a plant is dead. The least value also refuses a share that was meant as a percentage.
type LiveMoisture = Within<30, 300>;

impl Moisture {
    pub fn is_unset(&self) -> bool {
        *self == Self::default()
    }

    /// What `dead`, `herbaceous` and `woody` are at a dryness, if they are not given.
    #[allow(clippy::field_reassign_with_default, reason = "other crates cannot build it in one go")]
    pub fn percents_at(dryness_percent: u8) -> [f64; 3] {
        let mut weather = Weather::default();
        weather.dryness_percent = dryness_percent;
        let day = Conditions::in_weather(&weather);
        let live = day.live_moisture_permille;
        [day.dead_moisture_permille, day.herbaceous_moisture_permille.unwrap_or(live), live]
            .map(|permille| f64::from(permille) / 10.0)
    }

    /// `conditions`, with each moisture that is given here in place of its own.
    pub(super) fn applied_to(self, mut conditions: Conditions) -> Conditions {
        let permille = |percent: f64| (percent * 10.0).round() as u16;
        if let Some(Within(percent)) = self.dead {
            conditions.dead_moisture_permille = permille(percent);
        }
        if let Some(Within(percent)) = self.herbaceous {
            conditions.herbaceous_moisture_permille = Some(permille(percent));
        }
        if let Some(Within(percent)) = self.woody {
            conditions.live_moisture_permille = permille(percent);
        }
        if let Some(Within(percent)) = self.foliar {
            conditions.foliar_moisture_permille = permille(percent);
        }
        conditions
    }
}
