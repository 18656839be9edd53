//! Wind that the terrain bends: it speeds up over ridges, slows in hollows, and goes round hills.
//!
//! A mass-consistent model, such as WindNinja's, takes a uniform wind and changes it as little as it
//! can, so that air neither piles up anywhere nor passes through the ground. In neutral air that is
//! potential flow. To first order in the slope it has a closed form, as in the outer layer of Jackson
//! and Hunt (1975): the change at a place is a sum over the ground round it, weighted by the inverse
//! cube of distance. So no grid has to be solved, and the land may be of any size. The change is also
//! linear in the forecast's wind, so one matrix for each place serves every wind.

use bevy::math::{I64Vec2, Vec2, i64vec2};

use super::fixed_point::ONE;
use crate::fire::Cell;

/// An entry of the matrix has this many steps to one.
const STEPS: i64 = 128;
/// The ground is sampled on circles, each 1.5 times as wide as the last, out to 9 km. What is
/// smaller than the first does not bend a wind at 10 m by much.
const FIRST_RING_METRES: i64 = 32;
const RINGS: usize = 15;
/// A circle stands for the ground within a factor of √1.5 of it. This is the logarithm of 1.5, over
/// the number of samples on a circle, in steps of [`ONE`].
const SAMPLE_WEIGHT: i64 = 26_573 / (2 * HALF_CIRCLE.len() as i64);
/// The cosine and the sine of every 30 degrees, in 1,024ths.
const HALF_CIRCLE: [[i64; 2]; 6] =
    [[1024, 0], [887, 512], [512, 887], [0, 1024], [-512, 887], [-887, 512]];
/// First-order theory overdoes steep ground, so no part of the wind changes by more than this share.
const MAX_CHANGE: i64 = STEPS * 3 / 4;

/// How the land round one place changes a forecast's wind. The default changes nothing.
///
/// ```
/// use backburn::fire::{Cell, TerrainWind};
/// use bevy::math::Vec2;
///
/// // A ridge 100 m high, which falls to half of that 500 m to each side.
/// let ridge = |cell: Cell| 100.0 / (1.0 + (cell.x as f32 / 500.0).powi(2));
/// let crest = TerrainWind::at(Cell::new(0, 0), ridge);
/// assert!((crest.bend(Vec2::X * 10.0).x - 12.0).abs() < 0.3);
/// assert!((crest.bend(Vec2::Y * 10.0).y - 10.0).abs() < 0.1);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(alias("WindNinja", "speed-up", "mass-consistent"))]
pub struct TerrainWind(pub(crate) [i8; 3]);

impl TerrainWind {
    /// Works it out from the ground's `height` in metres, at 181 places within 10 km. It varies
    /// slowly, so call this every 64 m or so, and [`blend`](Self::blend) between.
    pub fn at(place: Cell, mut height: impl FnMut(Cell) -> f32) -> Self {
        let mut centimetres =
            |offset: I64Vec2| (height(place.offset(offset.x, offset.y)) * 100.0) as i32;
        let (own, mut radius) = (i64::from(centimetres(I64Vec2::ZERO)), FIRST_RING_METRES);
        // The matrix is symmetric, so these are its entries for xx, xz and zz.
        let mut sums = [0; 3];
        for _ in 0..RINGS {
            for [x, z] in HALF_CIRCLE {
                let offset = i64vec2(x, z) * radius / 1024;
                let drop =
                    2 * own - i64::from(centimetres(offset)) - i64::from(centimetres(-offset));
                let slope = drop * SAMPLE_WEIGHT / (100 * radius);
                let kernel = [3 * x * x - (1 << 20), 3 * x * z, 3 * z * z - (1 << 20)];
                sums.iter_mut().zip(kernel).for_each(|(sum, weight)| *sum += slope * weight);
            }
            radius = radius * 3 / 2;
        }
        Self::rounded(sums, (ONE << 20) / STEPS)
    }

    fn rounded(sums: [i64; 3], divisor: i64) -> Self {
        Self(sums.map(|sum| {
            (sum + divisor / 2).div_euclid(divisor).clamp(-MAX_CHANGE, MAX_CHANGE) as i8
        }))
    }

    /// The weighted mean of some, as for a place that lies between them.
    pub fn blend(parts: impl IntoIterator<Item = (Self, u16)>) -> Self {
        let (mut sums, mut total) = ([0; 3], 0);
        for (Self(entries), weight) in parts {
            sums.iter_mut()
                .zip(entries)
                .for_each(|(sum, entry)| *sum += i64::from(entry) * i64::from(weight));
            total += i64::from(weight);
        }
        Self::rounded(sums, total.max(1))
    }

    /// The wind here, along x and z, when a forecast gives this one.
    pub fn bend(self, wind: Vec2) -> Vec2 {
        let [xx, xz, zz] = self.0.map(|entry| f32::from(entry) / STEPS as f32);
        wind + Vec2::new(xx * wind.x + xz * wind.y, xz * wind.x + zz * wind.y)
    }

    /// The same in integers.
    pub(super) fn bend_exactly(self, wind: I64Vec2) -> I64Vec2 {
        let [xx, xz, zz] = self.0.map(i64::from);
        wind + i64vec2(xx * wind.x + xz * wind.y, xz * wind.x + zz * wind.y) / STEPS
    }
}

#[cfg(test)]
mod tests {
    use bevy::math::{ops, vec2};

    use super::*;

    fn gain(place: [i64; 2], wind: Vec2, height: impl Fn(Vec2) -> f32) -> Vec2 {
        let height = |cell: Cell| 1500.0 + height(vec2(cell.x as f32, cell.z as f32));
        TerrainWind::at(Cell::new(place[0], place[1]), height).bend(wind) - wind
    }

    /// Each speed-up is that of potential flow, as a multiple of the height over the half width.
    #[test]
    fn the_speed_up_on_a_smooth_hill_is_within_15_percent_of_the_analytic_one() {
        let shapes: [(fn(Vec2) -> f32, f32); 3] = [
            (|at| 1.0 / (1.0 + at.x * at.x), 1.0),
            (|at| ops::powf(1.0 + at.length_squared(), -1.5), 1.0),
            (|at| ops::exp(-at.length_squared()), std::f32::consts::PI.sqrt() / 2.0),
        ];
        for (shape, factor) in shapes {
            for (height, width) in [(75.0, 250.0), (100.0, 500.0), (300.0, 1000.0)] {
                for wind in (0..8u8).map(|n| Vec2::from_angle(f32::from(n) * 0.4)) {
                    let turned = |at: Vec2| vec2(at.dot(wind), at.dot(wind.perp())) / width;
                    let found = gain([0, 0], wind, |at| height * shape(turned(at))).dot(wind);
                    let share = found / (factor * height / width);
                    assert!((0.85..1.15).contains(&share), "{share} at {width} m, {wind}");
                }
            }
        }
    }

    #[test]
    fn wind_parts_round_a_hill_slows_in_a_hollow_and_is_unchanged_on_an_even_slope() {
        let hill = |at: Vec2| 200.0 * ops::exp(-at.length_squared() / 250_000.0);
        let [left, right] = [-400, 400].map(|z| gain([-400, z], Vec2::X, hill).y);
        assert!(left < -0.05 && right > 0.05, "{left} {right}");
        assert!(gain([0, 0], Vec2::X, |at| -hill(at)).x < -0.3);
        assert_eq!(gain([0, 0], Vec2::X, |at| 0.3 * at.x - 0.1 * at.y), Vec2::ZERO);
    }
}
