//! Masses and springs, by implicit Euler solved in alternating local and global steps (Liu, Bargteil,
//! O'Brien and Kavan, 2013).
//!
//! A local step points each spring the way that it lies, at the length that it wants. A global step
//! then moves all the masses at once to suit those. Its matrix holds only masses and stiffnesses,
//! so it is factored once, however the springs turn or their wanted lengths change.

mod banded;
#[cfg(test)]
mod tests;

use bevy::prelude::*;
use serde::Serialize;

use self::banded::Banded;
use crate::rewind::RewindApp;

#[derive(Clone, Copy, Debug)]
pub(super) struct Spring {
    pub ends: [usize; 2],
    pub newtons_per_metre: f32,
}

/// In metres and seconds, from the position of their entity.
#[derive(Component, Clone, Default, Serialize)]
pub(super) struct MassSpring {
    pub places: Vec<Vec3>,
    pub velocities: Vec<Vec3>,
}

/// All that is the same for every body of one kind.
pub(super) struct Solver {
    springs: Vec<Spring>,
    /// Springs of no length, each from a mass to a place of the caller's choosing.
    pins: Vec<(usize, f32)>,
    /// A mass over the square of the step.
    inertia: f32,
    seconds: f32,
    matrix: Banded,
}

pub(super) fn plugin(app: &mut App) {
    app.rewind_component::<MassSpring>();
}

impl MassSpring {
    pub fn at_rest(places: Vec<Vec3>) -> Self {
        Self { velocities: vec![Vec3::ZERO; places.len()], places }
    }
}

impl Solver {
    /// For `count` equal masses, and steps of `seconds`.
    pub fn new(
        count: usize,
        kilograms: f32,
        springs: Vec<Spring>,
        pins: Vec<(usize, f32)>,
        seconds: f32,
    ) -> Self {
        let inertia = kilograms / (seconds * seconds);
        let band = springs.iter().map(|spring| spring.ends[0].abs_diff(spring.ends[1])).max();
        let mut matrix = Banded::new(count, band.unwrap_or(0));
        (0..count).for_each(|n| matrix.add(n, n, inertia));
        pins.iter().for_each(|(n, stiffness)| matrix.add(*n, *n, *stiffness));
        for Spring { ends: [a, b], newtons_per_metre } in springs.iter().copied() {
            matrix.add(a, a, newtons_per_metre);
            matrix.add(b, b, newtons_per_metre);
            matrix.add(a, b, -newtons_per_metre);
        }
        matrix.factor();
        Self { springs, pins, inertia, seconds, matrix }
    }

    /// Where the masses are after a step. Add gravity and drag to their velocities first.
    ///
    /// `wanted` is given a spring's ends, the length that it has, and every place, and says what
    /// length it wants. `pinned` has a place for each pin. `collide` may move them after each round.
    pub fn solve(
        &self,
        masses: &MassSpring,
        pinned: &[Vec3],
        rounds: u32,
        wanted: impl Fn([usize; 2], f32, &[Vec3]) -> f32,
        collide: impl Fn(&mut [Vec3]),
    ) -> Vec<Vec3> {
        let coast = |(place, velocity): (&Vec3, &Vec3)| place + velocity * self.seconds;
        let coasting: Vec<Vec3> = masses.places.iter().zip(&masses.velocities).map(coast).collect();
        let (mut places, mut forces) = (coasting.clone(), vec![Vec3A::ZERO; coasting.len()]);
        for _ in 0..rounds {
            // It solves for the change, which keeps the bits that a place 40 m out would lose.
            for ((force, place), coasting) in forces.iter_mut().zip(&places).zip(&coasting) {
                *force = ((coasting - place) * self.inertia).into();
            }
            for ((n, stiffness), target) in self.pins.iter().zip(pinned) {
                forces[*n] += Vec3A::from((target - places[*n]) * stiffness);
            }
            for Spring { ends: [a, b], newtons_per_metre } in self.springs.iter().copied() {
                let span = places[b] - places[a];
                let length = span.length().max(1e-6);
                let pull = Vec3A::from(span)
                    * (newtons_per_metre * (1.0 - wanted([a, b], length, &places) / length));
                forces[a] += pull;
                forces[b] -= pull;
            }
            self.matrix.solve(&mut forces);
            places
                .iter_mut()
                .zip(&forces)
                .for_each(|(place, change)| *place += Vec3::from(*change));
            collide(&mut places);
        }
        places
    }

    /// Ends the step at `places`, once the caller has moved those out of whatever they hit.
    pub fn finish(&self, masses: &mut MassSpring, places: Vec<Vec3>) {
        for ((velocity, from), to) in masses.velocities.iter_mut().zip(&masses.places).zip(&places)
        {
            *velocity = (to - from) / self.seconds;
        }
        masses.places = places;
    }
}
