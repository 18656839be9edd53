//! Spotting: how often a fierce fire in woody fuel throws a firebrand that lights another, and how far.
//!
//! The model is put together as Perryman and others (2013) do. The distance downwind is lognormal,
//! with the parameters that Sardoy and others (2008) fitted to the fire's intensity and the wind.
//! The chance that a brand lights dead fuel is Schroeder's (1969), and the new fire takes twenty
//! minutes to get going. No published figure gives the number of brands, so that one is our own.

use std::array::from_fn;
use std::time::Duration;

use bevy::math::I64Vec2;
use bevy::math::ops::{exp, powf};

use super::conditions::Conditions;
use super::fixed_point::{ONE, fixed, interpolate};
use super::rothermel::kilowatts_per_metre;
use crate::rng::HashRng;

/// From the throw of a brand until its fire spreads at the steady rate.
pub(crate) const SPOT_DELAY: Duration = Duration::from_secs(20 * 60);
/// Shorter flames throw none. Firefighters' charts begin to warn of spotting at eight feet.
const LEAST_FLAME_CENTIMETRES: u16 = 240;
/// Nor does any fire in less wind than this, in m/s at 10 m.
const LEAST_WIND: f32 = 2.0;
/// One brand lands alight for this much heat from wood, which is about 500 m² of crown fire.
const KILOJOULES_PER_BRAND: i64 = 25_000_000;
/// A brand lands to one side of the wind's line by up to this percentage of its distance.
const SCATTER_PERCENT: i64 = 15;
const AIR_CELSIUS: f32 = 25.0;
/// The table has a row for each two metres of flame, and so many steps of probability in a row.
const FLAME_ROWS: usize = 16;
const QUANTILES: usize = 32;

/// The mean and the standard deviation of the logarithm of a brand's distance in metres.
fn sardoy(kilowatts_per_metre: f32, wind: f32) -> (f32, f32) {
    const GRAVITY: f32 = 9.81;
    /// The air's density, heat capacity and temperature, multiplied.
    const AIR_KILOJOULES_PER_CUBIC_METRE: f32 = 1.1 * 1.0 * 300.0;
    /// The fit grows without bound as the wind drops, so the median is held to 150 m.
    const MAX_MEAN: f32 = 5.0;
    let plume_metres =
        powf(kilowatts_per_metre / (AIR_KILOJOULES_PER_CUBIC_METRE * GRAVITY.sqrt()), 2.0 / 3.0);
    let megawatts = kilowatts_per_metre / 1000.0;
    let law = |of_fire: f32, of_wind: f32| powf(megawatts, of_fire) * powf(wind, of_wind);
    // The Froude number says whether the wind or the plume's own lift carries the brands.
    let (mean, deviation) = match wind > (GRAVITY * plume_metres).sqrt() {
        true => (1.32 * law(0.26, 0.11) - 0.02, 4.95 * law(-0.01, -0.02) - 3.48),
        false => (1.47 * law(0.54, -0.55) + 1.14, 0.86 * law(-0.21, 0.44) + 0.19),
    };
    (mean.min(MAX_MEAN), deviation)
}

/// Schroeder's chance that a brand lights dead fuel of this moisture.
fn ignition_chance(moisture: f32) -> f32 {
    let preignition_calories = 144.512 - (0.266 + 0.00058 * AIR_CELSIUS) * AIR_CELSIUS
        + (640.0 - AIR_CELSIUS) * moisture
        + 18.54 * (1.0 - exp(-15.1 * moisture));
    (0.000048 * powf((400.0 - preignition_calories).max(0.0) / 10.0, 4.3) / 50.0).min(1.0)
}

/// The model under one set of conditions, as integers.
pub(crate) struct Spotting {
    /// In steps of [`ONE`].
    ignition_chance: i64,
    metres: [[i64; QUANTILES + 1]; FLAME_ROWS],
    downwind: I64Vec2,
}

impl Spotting {
    /// It is `None` if no brand can fly.
    pub(super) fn new(conditions: Conditions, downwind: I64Vec2) -> Option<Self> {
        let wind = conditions.wind.velocity().length();
        let scores: [f32; QUANTILES + 1] = from_fn(|step| {
            // Tukey's lambda distribution is within 0.01 of the normal one over this range.
            let share = (step as f32 + 0.5) / (QUANTILES + 1) as f32;
            4.91 * (powf(share, 0.14) - powf(1.0 - share, 0.14))
        });
        let row = |row: usize| {
            let (mean, deviation) = sardoy(kilowatts_per_metre(2.0 * row as f32 + 1.0), wind);
            scores.map(|score| exp(mean + deviation * score) as i64)
        };
        (conditions.spotting && wind >= LEAST_WIND).then(|| Self {
            ignition_chance: fixed(ignition_chance(conditions.moisture().dead)),
            metres: from_fn(row),
            downwind,
        })
    }

    pub fn can_throw(flame_centimetres: u16) -> bool {
        flame_centimetres > LEAST_FLAME_CENTIMETRES
    }

    /// Draws whether a cell in which wood gives this much heat throws a brand that will light dry
    /// fuel. If so, it returns the metres along x and z that the brand flies.
    pub fn throw(
        &self,
        flame_centimetres: u16,
        kilojoules: i64,
        mut rng: HashRng,
    ) -> Option<I64Vec2> {
        let odds = kilojoules * self.ignition_chance / ONE;
        (rng.range(0..KILOJOULES_PER_BRAND) < odds).then(|| {
            let row = &self.metres[usize::from(flame_centimetres / 200).min(FLAME_ROWS - 1)];
            let ahead = self.downwind * interpolate(row, rng.range(0..QUANTILES as i64 * ONE));
            (ahead + ahead.perp() * rng.range(-SCATTER_PERCENT..SCATTER_PERCENT + 1) / 100) / ONE
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fire::Wind;
    use crate::rng::Stream;

    #[test]
    fn brands_fly_as_far_as_the_published_fit_says_and_damp_fuel_takes_fewer() {
        // 9 m of flame is 30.8 MW/m. In 14 m/s the wind carries the brands, to a median of 73 m.
        let throws = |dead_moisture_permille| {
            let conditions = Conditions { dead_moisture_permille, ..Wind::new(14.0, 0.0).into() };
            let spotting = Spotting::new(conditions, I64Vec2::X * ONE).unwrap();
            let throw =
                |n| spotting.throw(900, KILOJOULES_PER_BRAND, HashRng::new(n, Stream::default()));
            let mut metres: Vec<i64> = (0..4000).filter_map(throw).map(|flight| flight.x).collect();
            metres.sort_unstable();
            metres
        };
        let (dry, damp) = (throws(60), throws(150));
        assert!((66..80).contains(&dry[dry.len() / 2]), "{}", dry[dry.len() / 2]);
        assert!((1900..2200).contains(&dry.len()) && (300..600).contains(&damp.len()));
    }
}
