//! The ellipse that a fire grows as on one piece of ground, and the length of its flames.
//!
//! The wind factor and the slope factor are added as vectors along the ground. The sum's direction
//! is where the head of the fire goes, and its size gives the head's rate and the ellipse's length
//! over its breadth. The point of ignition is the rear focus. The flanks and the back move more
//! slowly than the head, so their flames are shorter.

use bevy::math::{I64Vec2, IVec2, Vec2};

use super::conditions::Conditions;
use super::fuel_model::FuelModel;
use super::ground::{SLOPE_ONE, WildGround};
use super::rates::{ONE, Rates};

/// An eccentricity has this many steps to one, since what counts is how far it is from one.
pub(super) const ECCENTRICITY_ONE: i64 = 1 << 24;

/// The shape and the speed of a fire on one piece of ground.
pub(super) struct Ellipse {
    pub head_micrometres_per_second: i64,
    head_watts_per_metre: i64,
    /// In steps of [`ONE`].
    pub length_to_breadth: i64,
    /// In steps of [`ECCENTRICITY_ONE`].
    pub eccentricity: i64,
    /// The level part of the head's unit vector, in steps of [`ONE`].
    pub heading: I64Vec2,
}

/// The same as `isqrt`, and several times as fast. A double's root is never out by more than one.
fn fast_isqrt(square: i64) -> i64 {
    let near = (square as f64).sqrt() as i64;
    near - i64::from(near * near > square) + i64::from(square - near * near > 2 * near)
}

impl Ellipse {
    /// It is `None` where nothing will burn.
    pub fn new(rates: &Rates, ground: WildGround) -> Option<Self> {
        let (fuel, gradient) =
            (rates.of(ground.fuel?)?, I64Vec2::from(ground.gradient.map(i64::from)));
        // Both factors are vectors along the ground. These are their level parts.
        let steepness = gradient.length_squared();
        let sine = fast_isqrt(steepness * ONE * ONE / (steepness + SLOPE_ONE * SLOPE_ONE));
        let uphill = gradient * (fuel.slope_factor * sine / ONE) / SLOPE_ONE;
        let rise = gradient.dot(rates.downwind) / SLOPE_ONE;
        let secant = fast_isqrt(ONE * ONE + rise * rise);
        let downwind = rates.downwind * fuel.wind_factor(ground.canopy, secant) / secant;
        let level = uphill + downwind;
        let whole = fast_isqrt(level.extend(level.dot(gradient) / SLOPE_ONE).length_squared());

        let factor = whole.min(fuel.max_factor);
        let length_to_breadth = rates.length_to_breadth(fuel, factor);
        let breadth = ECCENTRICITY_ONE * ONE / length_to_breadth;
        let head_micrometres_per_second =
            (fuel.calm_micrometres_per_second * (ONE + factor) / ONE).max(1);
        Some(Self {
            head_micrometres_per_second,
            head_watts_per_metre: head_micrometres_per_second * fuel.kilojoules_per_square_metre
                / 1000,
            length_to_breadth,
            eccentricity: fast_isqrt(ECCENTRICITY_ONE * ECCENTRICITY_ONE - breadth * breadth),
            heading: level * ONE / whole.max(1),
        })
    }

    /// The cosine of a vector's angle from the head on the map, and the eccentricity, both in steps
    /// of [`ONE`].
    fn cosine_and_eccentricity(&self, vector: IVec2) -> (i64, i64) {
        let vector = vector.as_i64vec2() * SLOPE_ONE;
        let lengths = vector.length_squared().isqrt() * self.heading.length_squared().isqrt();
        let cosine = if lengths == 0 { ONE } else { vector.dot(self.heading) * ONE / lengths };
        (cosine.clamp(-ONE, ONE), self.eccentricity * ONE / ECCENTRICITY_ONE)
    }
}

impl WildGround {
    /// The centimetres of flame on a front that faces this way. Intensity goes with how fast a front
    /// moves along its own normal.
    pub fn flame_facing(self, rates: &Rates, normal: IVec2) -> u16 {
        let Some(ellipse) = Ellipse::new(rates, self) else { return 0 };
        let (cosine, eccentricity) = ellipse.cosine_and_eccentricity(normal);
        let ahead = eccentricity * cosine / ONE;
        let advance = ahead + (ONE * ONE - eccentricity * eccentricity + ahead * ahead).isqrt();
        rates
            .flame_centimetres(ellipse.head_watts_per_metre * advance.max(0) / (ONE + eccentricity))
    }

    /// The centimetres of flame on the part of a front that has travelled along this vector from its
    /// source, or at the head if the vector is zero.
    pub fn flame_along(self, rates: &Rates, travelled: IVec2) -> u16 {
        let Some(ellipse) = Ellipse::new(rates, self) else { return 0 };
        let (cosine, eccentricity) = ellipse.cosine_and_eccentricity(travelled);
        let delay = (ONE * ONE - 2 * eccentricity * cosine + eccentricity * eccentricity).isqrt();
        rates.flame_centimetres(ellipse.head_watts_per_metre * (ONE - eccentricity) / delay)
    }

    pub fn head_fire(self, conditions: Conditions) -> Option<HeadFire> {
        let rates = Rates::new(conditions);
        Ellipse::new(&rates, self).map(|ellipse| HeadFire {
            metres_per_minute: ellipse.head_micrometres_per_second as f32 * 60e-6,
            length_to_breadth: ellipse.length_to_breadth as f32 / ONE as f32,
            flame_metres: f32::from(self.flame_along(&rates, IVec2::ZERO)) / 100.0,
        })
    }
}

/// A fire that has settled to its steady rate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias("rate of spread", "flame length"))]
pub struct HeadFire {
    /// The rate of spread at the head, along the ground.
    pub metres_per_minute: f32,
    /// The length over the breadth of the ellipse that it grows as.
    pub length_to_breadth: f32,
    /// The length of the flames at the head, up to 32.
    pub flame_metres: f32,
}

impl FuelModel {
    /// What a field does with this fuel, on ground that rises by `gradient` for each metre along x
    /// and z. It is `None` if the fuel is too wet to burn.
    pub fn head_fire(self, conditions: Conditions, gradient: Vec2) -> Option<HeadFire> {
        WildGround::new(self, gradient).head_fire(conditions)
    }
}
