//! Continuous level of detail by Tom Forsyth's sliding window.
//!
//! Triangles are listed so that each step of simplification drops some from the front of a range,
//! and takes in their replacements at its back. Any level of detail is then one range of one index
//! buffer. A replacement cannot later be at the front of the range, so the list is made of several
//! runs. Each run allows a larger error, and starts with a copy of the triangles that the last one left.

use std::collections::BTreeMap;
use std::f32::consts::SQRT_2;
use std::ops::RangeInclusive;

use bevy::prelude::*;

use super::edge_collapse::EdgeCollapse;
use super::lod::LodRanges;

/// The error at which the first run ends, in the mesh's own units.
const FIRST_ERROR: f32 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Triangle {
    pub corners: [usize; 3],
    /// It keeps its face's colour and normal as its corners move, so only its outline changes.
    pub face: usize,
}

impl Triangle {
    fn moved(self, collapse: &EdgeCollapse) -> Option<Self> {
        let [a, b, c] = self.corners.map(|point| collapse.find(point));
        (a != b && b != c && c != a).then_some(Self { corners: [a, b, c], ..self })
    }
}

/// Returns the list of triangles, and its ranges from the finest of `errors` to the coarsest.
pub fn sliding_window(
    points: &[Vec3],
    mut live: Vec<Triangle>,
    errors: RangeInclusive<f32>,
) -> (Vec<Triangle>, LodRanges) {
    let mut collapse = EdgeCollapse::new(points, live.iter().map(|triangle| triangle.corners));
    let (mut list, mut window) = (Vec::new(), LodRanges::default());
    let mut reached = 0.0;
    let indices = |first: usize, end: usize| 3 * first as u32..3 * end as u32;
    let ceilings = std::iter::successors(Some(FIRST_ERROR), |error| Some(error * SQRT_2));
    for ceiling in ceilings.take_while(|ceiling| ceiling <= errors.end()) {
        collapse.run(live.iter().map(|triangle| triangle.corners), ceiling);
        let (steps, still) = steps(&live, &collapse);
        if steps.is_empty() {
            continue;
        }
        let changed = || steps.iter().flat_map(|(_, triangles)| triangles.iter().copied());
        if ceiling > *errors.start() {
            let mut first = list.len();
            list.extend(changed().chain(still.iter().copied()));
            window.push(reached, indices(first, list.len()));
            for (error, triangles) in &steps {
                first += triangles.len();
                list.extend(triangles.iter().filter_map(|triangle| triangle.moved(&collapse)));
                window.push(*error, indices(first, list.len()));
            }
        }
        reached = steps.iter().map(|(error, _)| *error).fold(reached, f32::max);
        live = still.into_iter().chain(changed().filter_map(|t| t.moved(&collapse))).collect();
    }
    if list.is_empty() {
        window.push(reached, indices(0, live.len()));
        list = live;
    }
    (list, window)
}

/// The triangles that change together, in order of their error, and those that do not change.
///
/// A point moves in all its triangles at once, so that no step opens a hole.
fn steps(live: &[Triangle], collapse: &EdgeCollapse) -> (Vec<(f32, Vec<Triangle>)>, Vec<Triangle>) {
    let moving = |triangle: &Triangle| {
        triangle.corners.into_iter().filter(|point| collapse.find(*point) != *point)
    };
    let mut leaders = BTreeMap::new();
    let leader = |leaders: &BTreeMap<usize, usize>, point: usize| {
        std::iter::successors(Some(point), |point| leaders.get(point).copied()).last()
    };
    for triangle in live {
        for (a, b) in moving(triangle).zip(moving(triangle).skip(1)) {
            if let Some((a, b)) = leader(&leaders, a).zip(leader(&leaders, b))
                && a != b
            {
                leaders.insert(a.max(b), a.min(b));
            }
        }
    }
    let (mut steps, mut still) = (BTreeMap::<usize, (f32, Vec<Triangle>)>::new(), Vec::new());
    for triangle in live {
        match moving(triangle).next().and_then(|point| leader(&leaders, point)) {
            Some(leader) => {
                let (error, triangles) = steps.entry(leader).or_default();
                *error = moving(triangle).map(|point| collapse.error(point)).fold(*error, f32::max);
                triangles.push(*triangle);
            }
            None => still.push(*triangle),
        }
    }
    let mut steps: Vec<_> = steps.into_values().collect();
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    (steps, still)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::{HashRng, Stream};

    /// A closed ring with uneven edges. Each triangle is a face of its own.
    fn torus(seed: u64) -> (Vec<Vec3>, Vec<Triangle>) {
        const SIDE: usize = 14;
        let mut rng = HashRng::new(seed, Stream::default());
        let point = |n: usize| {
            let [around, through] = [n / SIDE, n % SIDE].map(|step| {
                (step as f32 + rng.between(0.0, 0.9)) * std::f32::consts::TAU / SIDE as f32
            });
            Quat::from_rotation_y(around) * (Vec2::X + Vec2::from_angle(through) * 0.3).extend(0.0)
        };
        let at = |n: usize, x: usize, y: usize| (n / SIDE + x) % SIDE * SIDE + (n + y) % SIDE;
        let corners = (0..SIDE * SIDE)
            .flat_map(|n| [[n, at(n, 1, 0), at(n, 1, 1)], [n, at(n, 1, 1), at(n, 0, 1)]]);
        let triangles = corners.enumerate().map(|(face, corners)| Triangle { corners, face });
        ((0..SIDE * SIDE).map(point).collect(), triangles.collect())
    }

    #[test]
    fn every_window_is_closed_and_within_its_error() {
        for seed in 0..8 {
            let (points, whole) = torus(seed);
            let (list, window) = sliding_window(&points, whole.clone(), 0.0..=0.7);
            let mut sizes = Vec::new();
            for tolerance in (0..140).map(|n| n as f32 * 0.005) {
                let (error, range) = window.at(tolerance);
                let shown = &list[range.start as usize / 3..range.end as usize / 3];
                let mut edges = BTreeMap::<_, i32>::new();
                for Triangle { corners, face } in shown {
                    for (n, (now, was)) in corners.iter().zip(whole[*face].corners).enumerate() {
                        assert!(points[*now].distance(points[was]) <= error + 1e-6);
                        let next = corners[(n + 1) % 3];
                        *edges.entry((next.min(*now), next.max(*now))).or_default() +=
                            if next > *now { 1 } else { -1 };
                    }
                }
                assert!(error <= tolerance && edges.values().all(|unmatched| *unmatched == 0));
                sizes.push(shown.len());
            }
            assert!(sizes.is_sorted_by(|a, b| a >= b) && sizes[0] == whole.len());
            sizes.dedup();
            assert!(sizes.len() > 15 && sizes[sizes.len() - 1] < whole.len() / 4, "{sizes:?}");
        }
    }

    #[test]
    fn the_coarse_end_alone_is_shorter_and_draws_the_same() {
        let (points, whole) = torus(0);
        let [(all, fine), (tail, coarse)] =
            [0.0, 0.3].map(|finest| sliding_window(&points, whole.clone(), finest..=0.7));
        let shown = |list: &[Triangle], window: &LodRanges| {
            let range = window.at(0.4).1;
            list[range.start as usize / 3..range.end as usize / 3].to_vec()
        };
        assert!(tail.len() < all.len() / 2 && shown(&all, &fine) == shown(&tail, &coarse));
    }
}
