//! The wind adjustment factor, which converts a forecast's wind speed to the midflame wind speed.
//!
//! A forecast gives the wind 10 m above open ground, and Rothermel's model needs it at half the
//! height of the flames. The share that gets there is the *wind adjustment factor*. In the open it
//! grows with the depth of the fuel, and under trees it falls with their cover and height. The
//! formulas are Albini and Baughman's, as Andrews gives them (2012, RMRS-GTR-266). They are for
//! feet, and start from the wind at 20 feet.

use bevy::math::ops::ln;

const METRES_PER_FOOT: f32 = 0.3048;
/// The wind at 20 feet over that at 10 m, by Turner and Lawson (1978).
pub(super) const AT_20_FEET: f32 = 1.0 / 1.15;
/// Crowns are taken as cones that reach the ground, so they fill a third of the space that they
/// cover. They give shelter once they fill 5% of it.
const LEAST_COVER_PERCENT: u8 = 15;

/// The logarithmic profile of the wind over plants of this height.
fn profile(feet: f32) -> f32 {
    ln((20.0 + 0.36 * feet) / (0.13 * feet))
}

/// The share of the wind at 10 m that blows on a fire with no trees over it.
pub(super) fn open_adjustment(fuel_depth_feet: f32) -> f32 {
    AT_20_FEET * 1.83 / profile(fuel_depth_feet)
}

/// The share of the wind at 10 m that gets under a canopy, in 65,536ths. It is zero
/// where there is no canopy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct WindAdjustment(pub u16);

impl WindAdjustment {
    /// It is `None` where there is no canopy.
    pub(super) fn share(self) -> Option<i64> {
        (self.0 > 0).then_some(self.0.into())
    }

    pub fn of_canopy(cover_percent: u8, height_metres: f32) -> Self {
        if cover_percent < LEAST_COVER_PERCENT || !height_metres.is_normal() || height_metres < 0.0
        {
            return Self::default();
        }
        let (crown_fill, feet) =
            (f32::from(cover_percent.min(100)) / 300.0, height_metres / METRES_PER_FOOT);
        let share = AT_20_FEET * 0.555 / ((crown_fill * feet).sqrt() * profile(feet));
        Self(((share * 65_536.0).round() as u16).max(1))
    }
}
