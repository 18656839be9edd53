//! A strip of ground along a line of points, such as a road or a planned burn.

use std::collections::BTreeSet;

use bevy::math::{DVec2, dvec2};

use crate::fire::Cell;
use crate::world::Metres;
use crate::world::map::{cell_at, nearest_on_segment, place_of};

/// Every cell of a strip is looked at twice a second, so its area is limited.
const MAX_SQUARE_METRES: f64 = 100_000.0;

#[derive(Clone, Copy)]
pub struct Strip<'a> {
    pub points: &'a [[Metres; 2]],
    pub width: f64,
}

impl Strip<'_> {
    /// The ends of each straight part. A single point is one part of no length.
    pub fn segments(&self) -> impl Iterator<Item = [DVec2; 2]> {
        let line = self.points.iter().map(|[x, z]| dvec2(x.0, z.0));
        line.clone().zip(line.skip(usize::from(self.points.len() > 1))).map(Into::into)
    }

    /// Why it cannot be used, if it cannot.
    pub(super) fn flaw(&self) -> Option<String> {
        let area = |[from, to]: [DVec2; 2]| (from.distance(to) + self.width) * self.width;
        if self.points.is_empty() {
            return Some("it needs at least one point, as in `points = [[0, 0], [20, 5]]`".into());
        }
        (self.segments().map(area).sum::<f64>() > MAX_SQUARE_METRES)
            .then(|| format!("this is over the limit of {MAX_SQUARE_METRES} square metres"))
    }

    pub(super) fn cells(&self) -> Vec<Cell> {
        let (radius, mut cells) = (self.width / 2.0, BTreeSet::new());
        for [from, to] in self.segments() {
            // Discs that are a radius apart cover the strip, if each is half as large again.
            let discs = (from.distance(to) / radius).ceil().max(1.0);
            let middles = (0..=discs as u32).map(|n| cell_at(from.lerp(to, f64::from(n) / discs)));
            let near = middles.flat_map(|middle| middle.disc((radius * 1.5) as i64 + 2));
            let is_on =
                |cell: &Cell| nearest_on_segment([from, to], place_of(*cell) + 0.5).0 <= radius;
            cells.extend(near.filter(is_on));
        }
        cells.into_iter().collect()
    }
}
