//! How long fire takes to cross one cell in any direction, in integers. A *pace* is a time for each
//! metre, the inverse of a rate of spread.
//!
//! A fire grows as an ellipse with its source at the rear focus. By the polar equation of an
//! ellipse, the time to go along a vector is the vector's length times one number, less its dot
//! product with a fixed vector. A [`Wavelet`] holds those two. A [`Pace`] has one for the surface
//! and may have one for the crowns, and fire goes by whichever is the quicker.

use bevy::math::{I64Vec2, IVec2};

use super::ellipse::{ECCENTRICITY_ONE, Ellipse};
use super::fixed_point::{ONE, fast_isqrt};
use super::ground::{SLOPE_ONE, WildGround};
use super::local_fire::{LocalFire, Sector};
use super::rates::Rates;

/// A pace is in fixed point, with this many steps to a second for each metre.
pub(crate) const PACE_ONE: i64 = 1 << 12;
/// A metre in eighteen hours. Nothing is slower, which keeps every product in range.
const MAX_PACE: i64 = 1 << 28;
/// A crown fire may run in a narrow sector, so it is given the lines of an ellipse at least this
/// long for its breadth.
const LEAST_CROWN_RATIO: i64 = 3 * ONE;

/// The time that one ellipse takes, as a function of direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wavelet {
    /// The time for each metre along the ground, at a right angle to the head.
    pub cost: i32,
    /// The time that is taken off for each metre along x and z. It points toward the head.
    pub saving: IVec2,
}

impl Wavelet {
    fn new(ellipse: Ellipse, gradient: I64Vec2) -> Self {
        let Ellipse { head_micrometres_per_second, eccentricity, heading, .. } = ellipse;
        let cost = PACE_ONE * 1_000_000 * ECCENTRICITY_ONE
            / (head_micrometres_per_second * (ECCENTRICITY_ONE - eccentricity));
        let cost = cost.min(MAX_PACE);
        // A step on the map also climbs, and the head's direction climbs with it.
        let along = heading + gradient * heading.dot(gradient) / (SLOPE_ONE * SLOPE_ONE);
        let saving = (along * (cost * eccentricity / ECCENTRICITY_ONE) / ONE).as_ivec2();
        Self { cost: cost as i32, saving }
    }

    /// The time to go along a vector of up to 64 on each axis, in steps of [`PACE_ONE`].
    pub fn time(self, gradient: IVec2, along: IVec2) -> i64 {
        let along = along.as_i64vec2();
        let ground = (along * SLOPE_ONE).extend(gradient.as_i64vec2().dot(along));
        let length = fast_isqrt(ground.length_squared() * (ONE / SLOPE_ONE).pow(2));
        i64::from(self.cost) * length / ONE - self.saving.as_i64vec2().dot(along)
    }
}

/// The time that fire takes over one piece of ground, as a function of its direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Pace {
    surface: Wavelet,
    /// A crown fire, and the directions in which it travels.
    crown: Option<(Wavelet, Sector)>,
    /// The ground's rise along x and z, in steps of [`SLOPE_ONE`].
    pub gradient: IVec2,
    /// Where the head goes on the map, as a vector of about [`SLOPE_ONE`].
    pub heading: [i16; 2],
    /// The ellipse's length over its breadth, in 16ths.
    pub length_to_breadth: u8,
}

impl Pace {
    pub fn new(fire: &LocalFire, gradient: [i16; 2]) -> Self {
        let (gradient, leading) = (I64Vec2::from(gradient.map(i64::from)), fire.leading());
        let is_crown_run =
            leading.head_micrometres_per_second > fire.surface.head_micrometres_per_second;
        let ratio = leading.length_to_breadth.max(LEAST_CROWN_RATIO * i64::from(is_crown_run));
        Self {
            surface: Wavelet::new(fire.surface, gradient),
            crown: fire.crown.map(|crown| (Wavelet::new(crown.ellipse, gradient), crown.sector)),
            gradient: gradient.as_ivec2(),
            heading: (leading.heading * SLOPE_ONE / ONE).as_i16vec2().into(),
            length_to_breadth: (ratio * 16 / ONE) as u8,
        }
    }

    /// The wavelet by which fire goes along this vector.
    #[inline(always)]
    pub fn wavelet(&self, along: IVec2) -> Wavelet {
        let time = |wavelet: Wavelet| wavelet.time(self.gradient, along);
        match self.crown {
            Some((crown, sector)) if sector.holds(along) && time(crown) < time(self.surface) => {
                crown
            }
            _ => self.surface,
        }
    }

    /// The time to go along a vector of up to 64 on each axis, in steps of [`PACE_ONE`].
    pub fn time(&self, along: IVec2) -> i64 {
        self.wavelet(along).time(self.gradient, along)
    }
}

/// A direct-mapped cache of the fire on each kind of ground, since each is wanted dozens of times
/// as a front goes by. It holds for one set of rates.
#[derive(Default)]
pub(crate) struct PaceCache {
    paces: Vec<(u128, Option<Pace>)>,
    /// These are wanted less often, so they are kept apart.
    fires: Vec<Option<LocalFire>>,
}

impl PaceCache {
    /// The cache has two to this power of slots.
    const BITS: u32 = 14;

    #[inline(always)]
    fn slot(&mut self, rates: &Rates, ground: &WildGround) -> usize {
        // Fibonacci hashing spreads neighbouring gradients over the slots.
        const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
        let key = ground.key();
        let mixed = ((key >> 64) as u64).wrapping_mul(GOLDEN).rotate_left(32) ^ key as u64;
        let slot = (mixed.wrapping_mul(GOLDEN) >> (64 - Self::BITS)) as usize;
        if self.paces.get(slot).is_none_or(|known| known.0 != key) {
            self.fill(slot, rates, *ground);
        }
        slot
    }

    #[inline(never)]
    fn fill(&mut self, slot: usize, rates: &Rates, ground: WildGround) {
        self.paces.resize(1 << Self::BITS, Default::default());
        self.fires.resize(1 << Self::BITS, None);
        let fire = LocalFire::new(rates, ground);
        self.paces[slot] = (ground.key(), fire.map(|fire| Pace::new(&fire, ground.gradient)));
        self.fires[slot] = fire;
    }

    /// It is `None` where nothing will burn.
    #[inline(always)]
    pub fn get(&mut self, rates: &Rates, ground: &WildGround) -> Option<&Pace> {
        let slot = self.slot(rates, ground);
        self.paces[slot].1.as_ref()
    }

    pub fn fire(&mut self, rates: &Rates, ground: &WildGround) -> Option<&LocalFire> {
        let slot = self.slot(rates, ground);
        self.fires[slot].as_ref()
    }
}
