//! Isochrones: the lines along which the fire arrived at the same time. They are traced by marching squares, at
//! round times that are far enough apart to leave only a few lines.

use bevy::math::{DVec2, uvec2};

use super::relief::SampleGrid;
use crate::world::map::cells;

/// The time between lines is the least of these minutes that gives few enough, or else whole days.
const MINUTES: [u32; 10] = [1, 2, 5, 10, 15, 30, 60, 120, 240, 480];
const MAX_LINES: u32 = 8;
const DAY_SECONDS: u32 = 86_400;

pub struct Isochrone {
    pub second: u32,
    /// Its line segments, in no order.
    pub pieces: Vec<[DVec2; 2]>,
}

/// `seconds` are from [`SampleGrid::seconds`], and `now` is the fire's time.
pub fn isochrones(grid: SampleGrid, seconds: &[Option<u32>], now: u32) -> Vec<Isochrone> {
    let mut intervals = MINUTES.iter().map(|minutes| minutes * 60);
    let interval = intervals.find(|interval| now / interval <= MAX_LINES);
    let interval = interval.unwrap_or((now / DAY_SECONDS).div_ceil(MAX_LINES).max(1) * DAY_SECONDS);
    let mut lines: Vec<Isochrone> = (1..=now / interval)
        .map(|n| Isochrone { second: n * interval, pieces: Vec::new() })
        .collect();
    for least in cells(grid.size - 1) {
        let corners =
            [uvec2(0, 0), uvec2(1, 0), uvec2(1, 1), uvec2(0, 1)].map(|corner| least + corner);
        let [Some(a), Some(b), Some(c), Some(d)] =
            corners.map(|corner| seconds[grid.index(corner)])
        else {
            continue;
        };
        let (times, first, last) = ([a, b, c, d], a.min(b).min(c.min(d)), a.max(b).max(c.max(d)));
        for line in
            lines.iter_mut().take((last / interval) as usize).skip((first / interval) as usize)
        {
            let second = line.second;
            let crossing = |(from, to): (usize, usize)| {
                let [start, end, wanted] = [times[from], times[to], second].map(f64::from);
                let [from, to] = [from, to].map(|n| corners[n].as_dvec2());
                let crosses = (start < wanted) != (end < wanted);
                crosses.then(|| grid.place(from.lerp(to, (wanted - start) / (end - start))))
            };
            let mut crossings = [(0, 1), (1, 2), (2, 3), (3, 0)].into_iter().filter_map(crossing);
            while let Some(ends) = crossings.next().zip(crossings.next()) {
                line.pieces.push(ends.into());
            }
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_round_fire_gives_a_few_circles_at_round_times() {
        let grid = SampleGrid::over(DVec2::splat(-500.0), DVec2::splat(500.0), 200.0);
        // It spreads a metre in ten seconds, for 70 minutes.
        let second =
            |place: DVec2| Some((place.length() * 10.0) as u32).filter(|second| *second <= 4200);
        let seconds: Vec<_> =
            cells(grid.size).map(|point| second(grid.place(point.as_dvec2()))).collect();
        let lines = isochrones(grid, &seconds, 4200);
        assert!(lines.iter().map(|line| line.second).eq((1..=7).map(|n| n * 600)));
        for Isochrone { second, pieces } in &lines[..6] {
            let radius = f64::from(*second) / 10.0;
            let length: f64 = pieces.iter().map(|[from, to]| from.distance(*to)).sum();
            assert!(pieces.iter().flatten().all(|end| (end.length() - radius).abs() < 1.0));
            assert!((length / radius / std::f64::consts::TAU - 1.0).abs() < 0.02, "{length}");
        }
    }
}
