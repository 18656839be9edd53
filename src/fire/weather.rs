//! The wind, dryness and rain that a fire burns in, and how the wind gusts.

use bevy::math::I64Vec2;
use bevy::prelude::*;

use crate::rng::{HashRng, Stream};

/// The air over a fire.
#[derive(Resource, Reflect, Clone, Copy, Debug, PartialEq, Eq)]
#[reflect(Resource, Default)]
#[non_exhaustive]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[doc(alias("rain", "humidity"))]
pub struct Weather {
    /// The wind at the height of the flames.
    pub wind: Wind,
    /// At 0 water takes its full heat to boil off, and at 100 a fifth of that.
    pub dryness_percent: u8,
    /// Rain cools every cell, and wets wild fuel. At 100 nothing but oil keeps burning.
    pub rain_percent: u8,
    /// Whether burning cells throw embers.
    pub embers: bool,
}

impl Default for Weather {
    fn default() -> Self {
        Self { wind: Wind::default(), dryness_percent: 70, rain_percent: 0, embers: true }
    }
}

impl From<Wind> for Weather {
    /// The default weather in this wind.
    fn from(wind: Wind) -> Self {
        Self { wind, ..Self::default() }
    }
}

/// The air's velocity over the ground, in whole centimetres a second.
#[derive(Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Default)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
pub struct Wind {
    pub(super) x: i16,
    pub(super) z: i16,
}

impl Wind {
    /// A wind that blows toward +x and +z at these metres a second.
    pub fn new(x: f32, z: f32) -> Self {
        Self { x: (x * 100.0).round() as i16, z: (z * 100.0).round() as i16 }
    }

    /// The velocity along x and z, in metres a second.
    pub fn velocity(self) -> Vec2 {
        self.centimetres().as_vec2() / 100.0
    }

    /// This wind as it gusts and shifts at `step`: a pure function, so it rewinds for free.
    ///
    /// Speed and heading each wander by up to `percent` of the mean velocity.
    #[must_use]
    pub fn gusting(self, percent: u8, seed: u64, step: u64) -> Self {
        // The speed and the heading are each value noise, with a new random value after so many steps.
        const GUST_STEPS: u64 = 40;
        const SHIFT_STEPS: u64 = 240;
        let wander = |purpose, period: u64| {
            let rng = HashRng::new(seed, Stream::named(purpose));
            let knot = |index| (rng.peek(index) % 2001) as i64 - 1000;
            let (from, to) = (knot(step / period), knot(step / period + 1));
            (from + (to - from) * (step % period) as i64 / period as i64) * i64::from(percent)
        };
        let mean = self.centimetres();
        let change =
            mean * wander("gusts", GUST_STEPS) + mean.perp() * wander("shifts", SHIFT_STEPS);
        let wind = (mean + change / 100_000).clamp(I64Vec2::splat(-32_000), I64Vec2::splat(32_000));
        Self { x: wind.x as i16, z: wind.y as i16 }
    }

    /// The velocity along x and z, in centimetres a second.
    pub(super) fn centimetres(self) -> I64Vec2 {
        I64Vec2::new(self.x.into(), self.z.into())
    }

    /// The speed, whatever the heading.
    pub(super) fn centimetres_per_second(self) -> i64 {
        self.centimetres().length_squared().isqrt()
    }
}
