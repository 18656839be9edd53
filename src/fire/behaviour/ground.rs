//! The inputs to one cell's rate of spread that do not depend on the weather.

use bevy::math::Vec2;

use super::crown::CrownFuel;
use super::fuel_model::FuelModel;
use super::terrain_wind::TerrainWind;
use super::wind_adjustment::WindAdjustment;

/// A gradient is in fixed point, with this many steps to a slope of 45 degrees.
pub(crate) const SLOPE_ONE: i64 = 1 << 10;
/// The steepest gradient on each axis. The limit keeps every product in range.
pub(crate) const MAX_SLOPE: i16 = 2 * SLOPE_ONE as i16;

/// The fuel model, the slope, the canopy and the lie of the land at one cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct WildGround {
    pub fuel: Option<FuelModel>,
    /// The rise along x and z, in steps of [`SLOPE_ONE`].
    pub gradient: [i16; 2],
    pub canopy: WindAdjustment,
    pub crown: CrownFuel,
    pub wind: TerrainWind,
    /// In a coarse cell, the metres with no fuel that lie across the way to the next one, along +x and +z.
    pub gaps: [u8; 2],
}

impl WildGround {
    pub const BARE: Self = Self {
        fuel: None,
        gradient: [0; 2],
        canopy: WindAdjustment(0),
        crown: CrownFuel { base_decimetres: 0, depth_half_metres: 0, bulk_density: 0 },
        wind: TerrainWind([0; 3]),
        gaps: [0; 2],
    };

    /// All that its fire depends on, as one number that is quick to compare and to hash.
    #[inline(always)]
    pub(super) fn key(&self) -> u128 {
        let ([x, z], crown) = (self.gradient.map(i16::cast_unsigned), self.crown);
        let [xx, xz, zz] = self.wind.0.map(i8::cast_unsigned);
        let fuel = self.fuel.map_or(0, |fuel| fuel.index() as u8 + 1);
        let bytes = [
            fuel,
            crown.base_decimetres,
            crown.depth_half_metres,
            crown.bulk_density,
            xx,
            xz,
            zz,
            0,
        ];
        let words = u64::from(self.canopy.0) << 32 | u64::from(z) << 16 | u64::from(x);
        u128::from(u64::from_le_bytes(bytes)) << 64 | u128::from(words)
    }

    pub fn new(fuel: FuelModel, gradient: Vec2) -> Self {
        // A cliff is made less steep along both axes alike, so that it still faces the same way.
        let excess = gradient.abs().max_element() * SLOPE_ONE as f32 / f32::from(MAX_SLOPE);
        let gradient = gradient / excess.max(1.0);
        let steps =
            |rise: f32| ((rise * SLOPE_ONE as f32).round() as i16).clamp(-MAX_SLOPE, MAX_SLOPE);
        Self { fuel: Some(fuel), gradient: gradient.to_array().map(steps), ..Self::BARE }
    }
}
