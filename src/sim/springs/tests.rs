//! The solver is tested against the same step by Newton's method.

use bevy::math::DVec3;
use bevy::prelude::*;

use super::{MassSpring, Solver, Spring};
use crate::rng::{HashRng, Stream};

const SECONDS: f32 = 1.0 / 60.0;

/// The same step by Newton's method, in doubles, with the whole Hessian and plain elimination.
fn newton(
    solver: &Solver,
    masses: &MassSpring,
    pinned: &[Vec3],
    rest: impl Fn([usize; 2]) -> f32,
) -> Vec<DVec3> {
    let coast = |(place, velocity): (&Vec3, &Vec3)| (place + velocity * SECONDS).as_dvec3();
    let coasting: Vec<DVec3> = masses.places.iter().zip(&masses.velocities).map(coast).collect();
    let (mut places, size) = (coasting.clone(), 3 * coasting.len());
    for _ in 0..100 {
        // Each row ends with its force.
        let mut rows = vec![vec![0.0; size + 1]; size];
        let free = coasting.iter().enumerate().map(|(n, to)| (n, solver.inertia, *to));
        let held = solver
            .pins
            .iter()
            .zip(pinned)
            .map(|((n, stiffness), to)| (*n, *stiffness, to.as_dvec3()));
        for ((n, stiffness, to), axis) in
            free.chain(held).flat_map(|tie| (0..3).map(move |axis| (tie, axis)))
        {
            rows[3 * n + axis][3 * n + axis] += f64::from(stiffness);
            rows[3 * n + axis][size] += f64::from(stiffness) * (to - places[n])[axis];
        }
        for Spring { ends: [a, b], newtons_per_metre } in solver.springs.iter().copied() {
            let (span, stiffness) = (places[b] - places[a], f64::from(newtons_per_metre));
            let (way, share) = (span.normalize(), f64::from(rest([a, b])) / span.length());
            for (own, other, sign, i) in (0..3).flat_map(|i| [(a, b, 1.0, i), (b, a, -1.0, i)]) {
                rows[3 * own + i][size] += sign * stiffness * (1.0 - share) * span[i];
                for j in 0..3 {
                    let entry =
                        stiffness * ((1.0 - share) * f64::from(i == j) + share * way[i] * way[j]);
                    rows[3 * own + i][3 * own + j] += entry;
                    rows[3 * own + i][3 * other + j] -= entry;
                }
            }
        }
        if rows.iter().all(|row| row[size].abs() < 1e-7) {
            return places;
        }
        for pivot in 0..size {
            let lead = rows[pivot].clone();
            for (_, row) in rows.iter_mut().enumerate().filter(|(n, _)| *n != pivot) {
                let share = row[pivot] / lead[pivot];
                row.iter_mut().zip(&lead).for_each(|(entry, lead)| *entry -= share * lead);
            }
        }
        (0..size).for_each(|n| places[n / 3][n % 3] += rows[n][size] / rows[n][n]);
    }
    panic!("Newton's method has not converged");
}

#[test]
fn a_step_agrees_with_newtons_method_for_a_rope_and_a_sheet() {
    let tie = |newtons_per_metre| move |ends| Spring { ends, newtons_per_metre };
    let rope = (0..19)
        .map(|n| [n, n + 1])
        .map(tie(4500.0))
        .chain((0..18).map(|n| [n, n + 2]).map(tie(300.0)));
    let near =
        |[a, b]: &[usize; 2]| a < b && (a % 4).abs_diff(b % 4) <= 1 && (a / 4).abs_diff(b / 4) <= 1;
    let sheet = (0..400).map(|n| [n / 20, n % 20]).filter(near).map(tie(900.0));
    let shapes: [(Vec<Spring>, fn(usize) -> Vec3); 2] = [
        (rope.collect(), |n| vec3(n as f32, (n as f32 - 9.5).powi(2) / 20.0, 0.0)),
        (sheet.collect(), |n| vec3((n % 4) as f32, (n / 4) as f32, 0.0) * 0.4),
    ];
    for (springs, place) in shapes {
        let solver = Solver::new(20, 0.5, springs, vec![(0, 1e5), (19, 1500.0)], SECONDS);
        let (mut rng, pinned) =
            (HashRng::new(1, Stream::default()), [place(0), place(19) + Vec3::X * 0.1]);
        let velocities =
            (0..20).map(|_| Vec3::from([(); 3].map(|()| rng.between(-2.0, 2.0)))).collect();
        let masses = MassSpring { places: (0..20).map(place).collect(), velocities };
        let rest = |[a, b]: [usize; 2]| place(a).distance(place(b));
        let exact = newton(&solver, &masses, &pinned, rest);
        let apart = |places: &[Vec3]| {
            places
                .iter()
                .zip(&exact)
                .map(|(a, b)| a.as_dvec3().distance_squared(*b))
                .sum::<f64>()
                .sqrt()
        };
        // As a share of how far the step moves them. The first count is the game's.
        let [quick, long] = [8, 200].map(|rounds| {
            apart(&solver.solve(&masses, &pinned, rounds, |ends, _, _| rest(ends), |_| {}))
                / apart(&masses.places)
        });
        println!("{quick} after 8 rounds, {long} after 200");
        assert!(long < 0.001 && quick < 0.3, "{quick} {long}");
    }
}
