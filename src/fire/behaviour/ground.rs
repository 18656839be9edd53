//! The inputs to one cell's rate of spread that do not depend on the weather.

use bevy::math::Vec2;

use super::fuel_model::FuelModel;
use super::wind_adjustment::WindAdjustment;

/// A gradient is in fixed point, with this many steps to a slope of 45 degrees.
pub(crate) const SLOPE_ONE: i64 = 1 << 10;
/// The steepest gradient on each axis. The limit keeps every product in range.
pub(crate) const MAX_SLOPE: i16 = 2 * SLOPE_ONE as i16;

/// The fuel model, the slope and the canopy of one cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct WildGround {
    pub fuel: Option<FuelModel>,
    /// The rise along x and z, in steps of [`SLOPE_ONE`].
    pub gradient: [i16; 2],
    pub canopy: WindAdjustment,
}

impl WildGround {
    pub const BARE: Self = Self { fuel: None, gradient: [0; 2], canopy: WindAdjustment(0) };

    pub fn new(fuel: FuelModel, gradient: Vec2) -> Self {
        // A cliff is made less steep along both axes alike, so that it still faces the same way.
        let excess = gradient.abs().max_element() * SLOPE_ONE as f32 / f32::from(MAX_SLOPE);
        let gradient = gradient / excess.max(1.0);
        let steps =
            |rise: f32| ((rise * SLOPE_ONE as f32).round() as i16).clamp(-MAX_SLOPE, MAX_SLOPE);
        Self { fuel: Some(fuel), gradient: gradient.to_array().map(steps), ..Self::BARE }
    }
}
