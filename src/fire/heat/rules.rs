//! The physics of one cell in one step, which the scalar and the vector path both call.
//!
//! A cell's temperature is its heat over its heat capacity. It gives a share of that temperature to
//! each neighbour, and the shares depend on the wind, which is how the front becomes an ellipse.
//! Then heat above the boiling point dries the cell, a dry cell above its flashpoint turns fuel
//! into heat, and every cell cools. All values are 16-bit integers, so that many fit in a vector.

use crate::fire::material::SLOTS;
use crate::fire::{FireMaterial, MaterialId, Materials, Weather, Wind};

/// Temperatures are in sixteenths of a kelvin above the air's.
const KELVIN: u16 = 16;
/// Heat beyond this temperature is a reserve that feeds the neighbours over several steps.
const HOTTEST: u16 = 1024 * KELVIN - 1;
/// Water boils this far above the temperature of the air.
const BOILING: u16 = 80 * KELVIN;
/// The burn rate climbs to its full value over this range above the flashpoint.
const BURN_RAMP: u16 = 128 * KELVIN - 1;
/// The heat that one unit of fuel burns into.
const HEAT_PER_FUEL: u16 = 32;

/// Shares are in 65,536ths. This is the share of its temperature that a fuelled cell loses a step.
const COOLING: u16 = 2000;
/// Soil and ash hold no flame over them, so they shed heat faster. Firebreaks work by this.
const BARE_COOLING: u16 = 6500;
/// Each percent of rain adds this share to the cooling.
const COOLING_PER_RAIN_PERCENT: u16 = 330;
/// The heat that every cell loses in every step besides, so that it reaches zero and tiles can sleep.
const CONSTANT_LOSS: u16 = 6;

/// Diffusivity across the wind, in 65,536ths of a square cell a step. The front is about a cell
/// thick at this value; any thinner and it would follow the grid.
const DIFFUSIVITY: i64 = 2950;
/// Anderson's length-to-breadth ratio in thousandths, at each half metre a second of wind. The
/// table ends where eight neighbours can stretch the conduction no further.
const LENGTH_TO_BREADTH: [i64; 9] = [1000, 1094, 1208, 1344, 1505, 1694, 1914, 2169, 2464];
/// How far the conduction tilts downwind, in thousandths, for an ellipse of eccentricity one.
/// It moves the point of ignition from the ellipse's centre toward its rear focus.
const DRIFT: i64 = 370;
/// Past the table's end the tilt goes on growing, by a thousandth for each 4 cm/s, up to this.
const GALE_DRIFT: i64 = 120;
/// A flank that lies along the grid must cross whole rows, and lags. A wind along an axis
/// stretches this many thousandths less to make up for it; the figure is fitted.
const AXIS_EASING: i64 = 200;

/// The eight neighbours along x and z. Entries `n` and `n + 4` are opposite.
pub(super) const NEIGHBOURS: [(i16, i16); 8] =
    [(1, 0), (0, 1), (1, 1), (1, -1), (-1, 0), (0, -1), (-1, -1), (-1, 1)];

/// What a cell holds now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CellState {
    /// What it is made of.
    pub material: MaterialId,
    /// Heat energy: 16 units warm dry grass by one kelvin.
    pub heat: u16,
    /// Temperature above the air's, up to 1,023.
    pub kelvin: u16,
    /// Fuel left. A unit burns into 32 of heat.
    pub fuel: u16,
    /// Water, as the heat that boils it off in the dampest weather.
    pub moisture: u16,
    /// Whether it is dry, fuelled and above its flashpoint.
    pub is_burning: bool,
    /// Whether fire has taken any of its fuel.
    pub has_burnt: bool,
}

/// Multiplies a value by a share in 65,536ths.
#[inline(always)]
fn share(value: u16, share: u16) -> u16 {
    ((u32::from(value) * u32::from(share)) >> 16) as u16
}

/// [`Materials`] in the units of a step, with an array for each figure so that vectors can look it up.
#[derive(Clone)]
pub(crate) struct MaterialTables {
    pub inverse_capacity: [u16; SLOTS],
    pub flashpoint: [u16; SLOTS],
    pub burn_rate: [u16; SLOTS],
    pub fuel: [u16; SLOTS],
}

impl MaterialTables {
    pub fn new(materials: &Materials) -> Self {
        let column = |entry: fn(FireMaterial) -> u16| materials.0.map(entry);
        Self {
            inverse_capacity: column(|m| {
                (6_553_500 / u32::from(m.heat_capacity_percent.max(100))) as u16
            }),
            flashpoint: column(|m| m.flashpoint_kelvin.saturating_mul(KELVIN)),
            burn_rate: column(|m| m.burn_rate.min(u16::MAX / HEAT_PER_FUEL)),
            fuel: column(|m| m.fuel),
        }
    }

    #[inline]
    pub fn row(&self, slot: u8) -> MaterialRow {
        let slot = usize::from(slot) % SLOTS;
        MaterialRow {
            inverse_capacity: self.inverse_capacity[slot],
            flashpoint: self.flashpoint[slot],
            burn_rate: self.burn_rate[slot],
            fuel: self.fuel[slot],
        }
    }

    /// Turns a cell's stored numbers into what the public API shows of it.
    #[inline]
    pub fn describe(&self, material: MaterialId, [heat, fuel, moisture]: [u16; 3]) -> CellState {
        let row = self.row(material.0);
        let temperature = temperature(heat, row.inverse_capacity);
        CellState {
            material,
            heat,
            kelvin: temperature / KELVIN,
            fuel,
            moisture,
            is_burning: temperature > row.flashpoint && fuel > 0 && moisture == 0,
            has_burnt: fuel < row.fuel,
        }
    }
}

/// One material of the [`MaterialTables`].
#[derive(Clone, Copy)]
pub(crate) struct MaterialRow {
    /// The inverse of the heat capacity, as a share.
    pub inverse_capacity: u16,
    pub flashpoint: u16,
    pub burn_rate: u16,
    pub fuel: u16,
}

#[inline(always)]
fn temperature(heat: u16, inverse_capacity: u16) -> u16 {
    share(heat, inverse_capacity).min(HOTTEST)
}

/// What drives the heat that a cell gives off: its temperature, and the extra that goes uphill.
#[derive(Clone, Copy, Default)]
pub(crate) struct Emission {
    pub temperature: i16,
    pub uphill_x: i16,
    pub uphill_z: i16,
}

impl Emission {
    #[inline(always)]
    pub fn new(heat: u16, inverse_capacity: u16, bias_x: i8, bias_z: i8) -> Self {
        let temperature = temperature(heat, inverse_capacity) as i16;
        let uphill = |bias: i8| (temperature >> 7).wrapping_mul(bias.into());
        Self { temperature, uphill_x: uphill(bias_x), uphill_z: uphill(bias_z) }
    }
}

/// [`Weather`] in the units of a step.
#[derive(Clone, Copy)]
pub(crate) struct Rules {
    /// The share of its temperature that a cell gives to each of its [`NEIGHBOURS`].
    conductance: [u16; 8],
    /// The heat that boils off a unit of moisture, as a share. The driest air leaves a fifth of it.
    latent_heat: u16,
    /// The share that rain adds to the cooling.
    rain: u16,
}

impl Rules {
    pub fn new(weather: &Weather) -> Self {
        Self {
            conductance: conductance(weather.wind),
            latent_heat: u16::MAX - u16::from(weather.dryness_percent.min(100)) * 524,
            rain: u16::from(weather.rain_percent.min(100)) * COOLING_PER_RAIN_PERCENT,
        }
    }

    /// The heat that a cell gives to its neighbour `toward`. Giver and taker both work out this
    /// one number, which is why conduction conserves energy exactly.
    #[inline(always)]
    pub fn flow(&self, from: Emission, toward: usize) -> u16 {
        let (x, z) = NEIGHBOURS[toward];
        let uphill = from.uphill_x.wrapping_mul(x).wrapping_add(from.uphill_z.wrapping_mul(z));
        share(from.temperature.wrapping_add(uphill.max(0)) as u16, self.conductance[toward])
    }

    /// Boils, burns and cools a cell's heat, fuel and moisture, after conduction.
    #[inline(always)]
    pub fn react(&self, material: MaterialRow, [heat, fuel, moisture]: [u16; 3]) -> [u16; 3] {
        let temperature = temperature(heat, material.inverse_capacity);
        let boiled = temperature.saturating_sub(BOILING).min(moisture);
        // The shift turns a place on the ramp into a share of the full burn rate.
        let blaze = temperature.saturating_sub(material.flashpoint).min(BURN_RAMP) << 5;
        let burnt = if moisture == 0 { share(blaze, material.burn_rate).min(fuel) } else { 0 };
        let cooling = if fuel == 0 { BARE_COOLING } else { COOLING };
        let heat = heat
            .saturating_sub(share(boiled, self.latent_heat))
            .saturating_sub(share(temperature, cooling.wrapping_add(self.rain)))
            .saturating_sub(CONSTANT_LOSS)
            .saturating_add(burnt.wrapping_mul(HEAT_PER_FUEL));
        [heat, fuel.wrapping_sub(burnt), moisture.wrapping_sub(boiled)]
    }
}

/// The share of its temperature that a cell gives each neighbour.
///
/// A front moves at a speed that goes with the root of the diffusivity, so a diffusion tensor that
/// is the square of Anderson's ratio longer along the wind grows an ellipse of that ratio. The
/// tensor is split over the two axes and the two diagonals, then tilted downwind.
fn conductance(wind: Wind) -> [u16; 8] {
    // Ratios and unit vectors are in thousandths here.
    const ONE: i64 = 1000;
    let speed = wind.centimetres_per_second();
    let (slot, within) = ((speed / 50) as usize, speed % 50);
    let knot = |slot: usize| LENGTH_TO_BREADTH[slot.min(LENGTH_TO_BREADTH.len() - 1)];
    let ratio = knot(slot) + (knot(slot + 1) - knot(slot)) * within / 50;
    let heading = wind.centimetres() * ONE / speed.max(1);

    // This is one for a wind along an axis, and zero for one along a diagonal.
    let on_axis = ((heading.x * heading.x - heading.y * heading.y) / ONE).pow(2) / ONE;
    let eased = ONE - AXIS_EASING * on_axis.pow(4) / ONE.pow(4);
    let extra = DIFFUSIVITY * (ratio * ratio - ONE * ONE) / (ONE * ONE) * eased / ONE;
    // The three entries of the symmetric diffusion tensor.
    let xx = DIFFUSIVITY + extra * heading.x * heading.x / (ONE * ONE);
    let zz = DIFFUSIVITY + extra * heading.y * heading.y / (ONE * ONE);
    let xz = (extra * heading.x * heading.y / (ONE * ONE)).clamp(-xx.min(zz), xx.min(zz));
    // A third on the diagonals is the split whose error is the same in every direction.
    let diagonals = (DIFFUSIVITY / 3).max(xz.abs());
    let pairs = [xx - diagonals, zz - diagonals, (diagonals + xz) / 2, (diagonals - xz) / 2];

    let eccentricity = (ONE * ONE - ONE.pow(4) / (ratio * ratio)).isqrt();
    let tilt = DRIFT * eccentricity / ratio + ((speed - 400) / 4).clamp(0, GALE_DRIFT);
    std::array::from_fn(|toward| {
        let (x, z) = NEIGHBOURS[toward];
        let downwind = (i64::from(x) * heading.x + i64::from(z) * heading.y) * tilt / ONE;
        (pairs[toward % 4] * (ONE + downwind) / ONE) as u16
    })
}

#[cfg(test)]
mod tests {
    use bevy::math::Vec2;
    use proptest::prelude::*;

    use super::*;
    use crate::fire::Ground;

    proptest! {
        #![proptest_config(crate::seeded(2000))]
        /// The step subtracts what a cell gives without a check; this is why none is needed.
        #[test]
        fn a_cell_never_gives_more_heat_than_it_has(
            heat: u16, wind in [-9f32..9.0, -9f32..9.0], slope in [-2f32..2.0, -2f32..2.0],
        ) {
            let weather = Weather { wind: Wind::new(wind[0], wind[1]), ..Weather::default() };
            let [x, z] = Ground::sloped(MaterialId::GRASS, Vec2::from(slope)).uphill_bias;
            let (rules, emission) = (Rules::new(&weather), Emission::new(heat, u16::MAX, x, z));
            let given: u32 = (0..8).map(|toward| u32::from(rules.flow(emission, toward))).sum();
            prop_assert!(given <= u32::from(heat));
        }
    }
}
