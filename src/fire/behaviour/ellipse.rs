//! The ellipse that a fire grows as, from a point of ignition at its rear focus.
//!
//! The flanks and the back move more slowly than the head. A front's intensity goes with how fast it
//! moves along its own normal, so their flames are shorter.

use bevy::math::{I64Vec2, IVec2};

use super::fixed_point::{ONE, fast_isqrt};
use super::ground::SLOPE_ONE;

/// An eccentricity has this many steps to one, since what counts is how far it is from one.
pub(super) const ECCENTRICITY_ONE: i64 = 1 << 24;

/// The shape and the speed of a fire. Shares, cosines and unit vectors are in steps of [`ONE`].
#[derive(Clone, Copy)]
pub(super) struct Ellipse {
    pub head_micrometres_per_second: i64,
    pub length_to_breadth: i64,
    /// In steps of [`ECCENTRICITY_ONE`].
    pub eccentricity: i64,
    /// The level part of the head's unit vector.
    pub heading: I64Vec2,
}

/// A vector of the same direction whose length is [`ONE`], or zero.
pub(super) fn unit(vector: I64Vec2) -> I64Vec2 {
    vector * ONE / fast_isqrt(vector.length_squared()).max(1)
}

impl Ellipse {
    pub fn new(head_micrometres_per_second: i64, length_to_breadth: i64, heading: I64Vec2) -> Self {
        let breadth = ECCENTRICITY_ONE * ONE / length_to_breadth;
        let eccentricity = fast_isqrt(ECCENTRICITY_ONE * ECCENTRICITY_ONE - breadth * breadth);
        Self { head_micrometres_per_second, length_to_breadth, eccentricity, heading }
    }

    fn rough_eccentricity(&self) -> i64 {
        self.eccentricity * ONE / ECCENTRICITY_ONE
    }

    /// The cosine of a vector's angle from the head, on the map. It is one for a vector of zero.
    fn cosine(&self, vector: IVec2) -> i64 {
        let vector = vector.as_i64vec2() * SLOPE_ONE;
        let lengths =
            fast_isqrt(vector.length_squared()) * fast_isqrt(self.heading.length_squared());
        if lengths == 0 { ONE } else { (vector.dot(self.heading) * ONE / lengths).clamp(-ONE, ONE) }
    }

    /// Scales a figure of the head by the speed of a front that faces this way.
    pub fn facing(&self, normal: IVec2, at_head: i64) -> i64 {
        let eccentricity = self.rough_eccentricity();
        let ahead = eccentricity * self.cosine(normal) / ONE;
        let advance = ahead + fast_isqrt(ONE * ONE - eccentricity * eccentricity + ahead * ahead);
        at_head * advance.max(0) / (ONE + eccentricity)
    }

    /// The same for the part of a front that has travelled along this vector from its source.
    pub fn along(&self, travelled: IVec2, at_head: i64) -> i64 {
        let (cosine, eccentricity) = (self.cosine(travelled), self.rough_eccentricity());
        let delay = fast_isqrt(ONE * ONE - 2 * eccentricity * cosine + eccentricity * eccentricity);
        at_head * (ONE - eccentricity) / delay
    }

    /// The cosine of the angle from the head at which a front has this share of the head's speed.
    /// It is -1 or less if even the back is that fast.
    pub fn cosine_at_share(&self, share: i64) -> i64 {
        let eccentricity = self.rough_eccentricity();
        let advance = share * (ONE + eccentricity) / ONE;
        let excess = advance * advance + eccentricity * eccentricity - ONE * ONE;
        (excess * ONE / (2 * advance * eccentricity).max(1)).min(ONE)
    }

    /// The way from the source to the part of the ellipse that has this normal.
    pub fn ray_to(&self, normal: I64Vec2) -> I64Vec2 {
        let (ahead, eccentricity) = (unit(self.heading), self.rough_eccentricity());
        let (cosine, sine) = (normal.dot(ahead) / ONE, normal.dot(ahead.perp()) / ONE);
        // With a semi-major axis of one, this is the square of the semi-minor one.
        let breadth = ONE - eccentricity * eccentricity / ONE;
        let reach = fast_isqrt(cosine * cosine + sine * sine * breadth / ONE).max(1);
        unit(
            ahead * (eccentricity + cosine * ONE / reach) / 256
                + ahead.perp() * (breadth * sine / reach) / 256,
        )
    }
}
