//! How long fire takes to cross one cell, in any direction. All of it is in whole numbers.
//!
//! A fire grows as an ellipse with its source at the rear focus. So the time to go along a vector
//! is the vector's length times one number, less its dot product with another.

use bevy::math::{I64Vec2, IVec2, Vec2};

use super::conditions::{Conditions, ONE, Rates, SLOPE_ONE};
use super::fuel_model::FuelModel;
use super::shelter::Shelter;
use crate::fire::Ground;

/// A pace has this many steps to a second for each metre.
pub(super) const PACE_ONE: i64 = 1 << 12;
/// A metre in eighteen hours. Nothing is slower, which keeps every product in range.
const MAX_PACE: i64 = 1 << 28;
/// On each axis.
pub(super) const MAX_SLOPE: i16 = 2 * SLOPE_ONE as i16;

/// What decides how fire crosses a cell, apart from the weather.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::fire) struct Plot {
    pub fuel: Option<FuelModel>,
    pub gradient: [i16; 2],
    pub shelter: Shelter,
}

impl Plot {
    pub const BARE: Self = Self { fuel: None, gradient: [0; 2], shelter: Shelter(0) };

    pub fn new(fuel: FuelModel, gradient: Vec2) -> Self {
        let steps =
            |rise: f32| ((rise * SLOPE_ONE as f32).round() as i16).clamp(-MAX_SLOPE, MAX_SLOPE);
        Self { fuel: Some(fuel), gradient: gradient.to_array().map(steps), ..Self::BARE }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Pace {
    /// For each metre along the ground.
    pub cost: i32,
    /// Taken off for each metre along x and z.
    pub saving: IVec2,
    pub gradient: IVec2,
    /// Where the head goes on the map, as a vector of about [`SLOPE_ONE`].
    pub heading: [i16; 2],
    /// Length over breadth, in 16ths.
    pub stretch: u8,
}

/// The ellipse of a fire on one plot.
struct Ellipse {
    head_micrometres_per_second: i64,
    head_watts_per_metre: i64,
    stretch: i64,
    /// In steps of [`FINE_ONE`].
    eccentricity: i64,
    /// The level part of the head's unit vector, in steps of [`ONE`].
    heading: I64Vec2,
    gradient: I64Vec2,
}

/// An eccentricity has this many steps to one, since what counts is how far it is from one.
const FINE_ONE: i64 = 1 << 24;

/// The same as `isqrt`, and several times as fast. A double's root is never out by more than one.
fn root(square: i64) -> i64 {
    let near = (square as f64).sqrt() as i64;
    near - i64::from(near * near > square) + i64::from(square - near * near > 2 * near)
}

impl Ellipse {
    fn new(rates: &Rates, plot: Plot) -> Option<Self> {
        let (fuel, gradient) = (rates.of(plot.fuel?)?, I64Vec2::from(plot.gradient.map(i64::from)));
        // Both pushes lie along the ground. These are their level parts.
        let steepness = gradient.length_squared();
        let sine = root(steepness * ONE * ONE / (steepness + SLOPE_ONE * SLOPE_ONE));
        let uphill = gradient * (fuel.slope_push * sine / ONE) / SLOPE_ONE;
        let rise = gradient.dot(rates.downwind) / SLOPE_ONE;
        let secant = root(ONE * ONE + rise * rise);
        let downwind = rates.downwind * fuel.wind_push(plot.shelter, secant) / secant;
        let level = uphill + downwind;
        let whole = root(level.extend(level.dot(gradient) / SLOPE_ONE).length_squared());

        let push = whole.min(fuel.max_push);
        let stretch = rates.stretch(fuel, push);
        let breadth = FINE_ONE * ONE / stretch;
        let head_micrometres_per_second =
            (fuel.calm_micrometres_per_second * (ONE + push) / ONE).max(1);
        Some(Self {
            head_micrometres_per_second,
            head_watts_per_metre: head_micrometres_per_second * fuel.kilojoules_per_square_metre
                / 1000,
            stretch,
            eccentricity: root(FINE_ONE * FINE_ONE - breadth * breadth),
            heading: level * ONE / whole.max(1),
            gradient,
        })
    }
}

impl Pace {
    /// `None` where nothing will burn.
    #[inline(never)]
    pub fn new(rates: &Rates, plot: Plot) -> Option<Self> {
        let Ellipse {
            head_micrometres_per_second, stretch, eccentricity, heading, gradient, ..
        } = Ellipse::new(rates, plot)?;
        let cost = PACE_ONE * 1_000_000 * FINE_ONE
            / (head_micrometres_per_second * (FINE_ONE - eccentricity));
        let cost = cost.min(MAX_PACE);
        // A step on the map also climbs, and the head's direction climbs with it.
        let along = heading + gradient * heading.dot(gradient) / (SLOPE_ONE * SLOPE_ONE);
        Some(Self {
            cost: cost as i32,
            saving: (along * (cost * eccentricity / FINE_ONE) / ONE).as_ivec2(),
            gradient: gradient.as_ivec2(),
            heading: (heading * SLOPE_ONE / ONE).as_i16vec2().into(),
            stretch: (stretch * 16 / ONE) as u8,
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

impl Ellipse {
    /// Of the angle from the head on the map, and the eccentricity, both in steps of [`ONE`].
    fn cosine_and_eccentricity(&self, vector: IVec2) -> (i64, i64) {
        let vector = vector.as_i64vec2() * SLOPE_ONE;
        let lengths = vector.length_squared().isqrt() * self.heading.length_squared().isqrt();
        let cosine = if lengths == 0 { ONE } else { vector.dot(self.heading) * ONE / lengths };
        (cosine.clamp(-ONE, ONE), self.eccentricity * ONE / FINE_ONE)
    }
}

/// The centimetres of flame on a front that faces this way. Intensity goes with how fast a front
/// moves along its own normal.
pub(super) fn flame_facing(rates: &Rates, plot: Plot, normal: IVec2) -> u16 {
    let Some(ellipse) = Ellipse::new(rates, plot) else { return 0 };
    let (cosine, eccentricity) = ellipse.cosine_and_eccentricity(normal);
    let ahead = eccentricity * cosine / ONE;
    let advance = ahead + (ONE * ONE - eccentricity * eccentricity + ahead * ahead).isqrt();
    rates.flame_centimetres(ellipse.head_watts_per_metre * advance.max(0) / (ONE + eccentricity))
}

/// The same for the part of a front that has come this way from its source, or for the head if that is zero.
pub(super) fn flame_along(rates: &Rates, plot: Plot, way: IVec2) -> u16 {
    let Some(ellipse) = Ellipse::new(rates, plot) else { return 0 };
    let (cosine, eccentricity) = ellipse.cosine_and_eccentricity(way);
    let delay = (ONE * ONE - 2 * eccentricity * cosine + eccentricity * eccentricity).isqrt();
    rates.flame_centimetres(ellipse.head_watts_per_metre * (ONE - eccentricity) / delay)
}

pub(super) fn head_flame(rates: &Rates, plot: Plot) -> u16 {
    flame_along(rates, plot, IVec2::ZERO)
}

/// A fire that has settled to its steady rate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeadFire {
    /// Along the ground.
    pub metres_per_minute: f32,
    /// Of the ellipse that it grows as.
    pub length_to_breadth: f32,
    /// At the head, up to 32.
    pub flame_metres: f32,
}

impl FuelModel {
    /// What a field does with this fuel, on ground that rises by `gradient` for each metre along x
    /// and z. It is `None` if the fuel is too wet to burn.
    pub fn head_fire(self, conditions: Conditions, gradient: Vec2) -> Option<HeadFire> {
        Ground::wild(self, gradient).head_fire(conditions)
    }
}

impl Ground {
    /// What a field does with the wild fuel here. It is `None` if there is none that will burn.
    pub fn head_fire(self, conditions: Conditions) -> Option<HeadFire> {
        let (rates, plot) = (Rates::new(conditions), self.plot);
        Ellipse::new(&rates, plot).map(|ellipse| HeadFire {
            metres_per_minute: ellipse.head_micrometres_per_second as f32 * 60e-6,
            length_to_breadth: ellipse.stretch as f32 / ONE as f32,
            flame_metres: f32::from(head_flame(&rates, plot)) / 100.0,
        })
    }
}

/// The paces that were last asked for. Each is wanted dozens of times as a front goes by.
#[derive(Default)]
pub(super) struct PaceCache(Vec<(Plot, Option<Pace>)>);

impl PaceCache {
    const BITS: u32 = 14;

    /// Call it when the rates change.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    #[inline(always)]
    pub fn get(&mut self, rates: &Rates, plot: Plot) -> Option<&Pace> {
        let [x, z] = plot.gradient.map(|rise| u64::from(rise.cast_unsigned()));
        let key = u64::from(plot.shelter.0) << 40 | (plot.fuel?.index() as u64) << 32 | x << 16 | z;
        if self.0.is_empty() {
            self.0.resize(1 << Self::BITS, Default::default());
        }
        let slot =
            &mut self.0[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - Self::BITS)) as usize];
        if slot.0 != plot {
            *slot = (plot, Pace::new(rates, plot));
        }
        slot.1.as_ref()
    }
}
