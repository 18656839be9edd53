//! How long fire takes to cross one cell in any direction, in integers. A *pace* is a time for each
//! metre, the inverse of a rate of spread.
//!
//! A fire grows as an ellipse with its source at the rear focus. By the polar equation of an
//! ellipse, the time to go along a vector is the vector's length times one number, less its dot
//! product with a fixed vector. [`Pace`] holds those two.

use bevy::math::{I64Vec2, IVec2};

use super::ellipse::{ECCENTRICITY_ONE, Ellipse};
use super::ground::{SLOPE_ONE, WildGround};
use super::rates::{ONE, Rates};

/// A pace is in fixed point, with this many steps to a second for each metre.
pub(crate) const PACE_ONE: i64 = 1 << 12;
/// A metre in eighteen hours. Nothing is slower, which keeps every product in range.
const MAX_PACE: i64 = 1 << 28;

/// The time that fire takes over one piece of ground, as a function of its direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pace {
    /// The time for each metre along the ground, at a right angle to the head.
    pub cost: i32,
    /// The time that is taken off for each metre along x and z. It points toward the head.
    pub saving: IVec2,
    /// The ground's rise along x and z, in steps of [`SLOPE_ONE`].
    pub gradient: IVec2,
    /// Where the head goes on the map, as a vector of about [`SLOPE_ONE`].
    pub heading: [i16; 2],
    /// The ellipse's length over its breadth, in 16ths.
    pub length_to_breadth: u8,
}

impl Pace {
    /// It is `None` where nothing will burn.
    #[inline(never)]
    pub fn new(rates: &Rates, ground: WildGround) -> Option<Self> {
        let ellipse = Ellipse::new(rates, ground)?;
        let Ellipse { head_micrometres_per_second, eccentricity, heading, .. } = ellipse;
        let gradient = I64Vec2::from(ground.gradient.map(i64::from));
        let cost = PACE_ONE * 1_000_000 * ECCENTRICITY_ONE
            / (head_micrometres_per_second * (ECCENTRICITY_ONE - eccentricity));
        let cost = cost.min(MAX_PACE);
        // A step on the map also climbs, and the head's direction climbs with it.
        let along = heading + gradient * heading.dot(gradient) / (SLOPE_ONE * SLOPE_ONE);
        Some(Self {
            cost: cost as i32,
            saving: (along * (cost * eccentricity / ECCENTRICITY_ONE) / ONE).as_ivec2(),
            gradient: gradient.as_ivec2(),
            heading: (heading * SLOPE_ONE / ONE).as_i16vec2().into(),
            length_to_breadth: (ellipse.length_to_breadth * 16 / ONE) as u8,
        })
    }

    /// The time to go along a vector of up to 64 on each axis, in steps of [`PACE_ONE`].
    pub fn time(&self, along: IVec2) -> i64 {
        let along = along.as_i64vec2();
        let ground = (along * SLOPE_ONE).extend(self.gradient.as_i64vec2().dot(along));
        let length = (ground.length_squared() * (ONE / SLOPE_ONE).pow(2)).isqrt();
        i64::from(self.cost) * length / ONE - self.saving.as_i64vec2().dot(along)
    }
}

/// A direct-mapped cache of paces, since each is wanted dozens of times as a front goes by.
/// It holds for one set of rates.
#[derive(Default)]
pub(crate) struct PaceCache(Vec<(WildGround, Option<Pace>)>);

impl PaceCache {
    /// The cache has two to this power of slots.
    const BITS: u32 = 14;

    #[inline(always)]
    pub fn get(&mut self, rates: &Rates, ground: WildGround) -> Option<&Pace> {
        let [x, z] = ground.gradient.map(|rise| u64::from(rise.cast_unsigned()));
        let key =
            u64::from(ground.canopy.0) << 40 | (ground.fuel?.index() as u64) << 32 | x << 16 | z;
        if self.0.is_empty() {
            self.0.resize(1 << Self::BITS, Default::default());
        }
        // Fibonacci hashing spreads neighbouring gradients over the slots.
        let slot =
            &mut self.0[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::BITS)) as usize];
        if slot.0 != ground {
            *slot = (ground, Pace::new(rates, ground));
        }
        slot.1.as_ref()
    }
}
