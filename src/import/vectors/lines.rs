//! Turns a feature's line into strokes that a level can hold, and measures its rings.

use bevy::math::DVec2;

use crate::files::toml_file::Within;
use crate::world::Stroke;
use crate::world::landscape::Survey;
use crate::world::map::{points_along, simplified};

/// A line is cut where it leaves the land, to within this length.
const PIECE_METRES: f64 = 25.0;
/// Each stroke is made of at most this many such pieces, which keeps its segments within a level's limit.
const PIECES_PER_STROKE: usize = 64;
/// A stroke may stray this far from the line.
const SLACK_METRES: f64 = 0.7;

/// Each side of a ring, whether or not it repeats its first point at its end.
pub(super) fn sides(ring: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    ring.iter().copied().zip(ring.iter().copied().cycle().skip(1))
}

/// It is positive if the ring runs in the way that turns +x into +z.
pub(super) fn signed_area(ring: &[DVec2]) -> f64 {
    sides(ring).map(|(from, to)| (from - ring[0]).perp_dot(to - ring[0])).sum::<f64>() / 2.0
}

/// The parts of a line that are on the land.
pub(super) fn strokes_along(line: &[DVec2], width: f64, survey: &Survey) -> Vec<Stroke> {
    let edge = survey.metres() / 2.0 + PIECE_METRES;
    // A point that is very far off would take too many pieces to reach.
    let near: Vec<DVec2> =
        line.iter().map(|point| point.clamp_length_max(5.0 * edge.length())).collect();
    let points: Vec<DVec2> = points_along(&near, PIECE_METRES).collect();
    let runs = points.split(|point| !point.abs().cmple(edge).all());
    let parts = runs.flat_map(|run| {
        let starts = (0..run.len().saturating_sub(1)).step_by(PIECES_PER_STROKE);
        starts.map(move |start| &run[start..run.len().min(start + PIECES_PER_STROKE + 1)])
    });
    let stroke = |part: &[DVec2]| {
        let rounded =
            simplified(part, SLACK_METRES).into_iter().map(|point| (point * 2.0).round() / 2.0);
        Stroke { width: Within::nearest((width * 2.0).round() / 2.0), ..Stroke::new(rounded, 1.0) }
    };
    parts.map(stroke).collect()
}
