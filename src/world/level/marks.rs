//! Strokes, cut into the segments that shape and cover the ground.
//!
//! Everything is worked out from places in the world, never in a chunk, so neighbours agree.

use std::hash::{Hash, Hasher};

use bevy::math::{DVec2, FloatExt};

use super::entries::{Flaw, Stroke, StrokeKind};
use crate::world::land::ease;
use crate::world::map::{cell_at, nearest_on_segment, place_of};
use crate::world::{CHUNK_METRES, ChunkKey, Cover};

const MAX_SEGMENT_METRES: f64 = 2000.0;
/// Water lies this far below the ground that it replaces.
const WATER_DEPTH_METRES: f64 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Effect {
    Raise(f64),
    Level(f64),
    Cover(Cover),
    /// With its height at each end.
    Water([f64; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mark {
    /// The segments of one stroke share it, and do not add up where they meet.
    stroke: usize,
    ends: [DVec2; 2],
    radius: f64,
    effect: Effect,
}

impl Hash for Mark {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let (kind, values) = match self.effect {
            Effect::Raise(metres) => (0, [metres; 2]),
            Effect::Level(height) => (1, [height; 2]),
            Effect::Cover(cover) => (2, [(cover as u8).into(); 2]),
            Effect::Water(heights) => (3, heights),
        };
        let [from, to] = self.ends.map(Into::into);
        (kind, [from, to, values, [self.radius; 2]].map(|pair| pair.map(f64::to_bits))).hash(state);
    }
}

fn effect(kind: StrokeKind, stroke: &Stroke) -> Result<Effect, &'static str> {
    match (kind, stroke.cover, stroke.raise, stroke.level) {
        (_, Some(Cover::Yard), ..) => Err("only the generator lays `yard`; use `grass`"),
        (StrokeKind::Sculpt, None, Some(raise), None) => Ok(Effect::Raise(raise.0)),
        (StrokeKind::Sculpt, None, None, Some(level)) => Ok(Effect::Level(level.0)),
        (StrokeKind::Sculpt, ..) => {
            Err("sculpting takes one of `raise` and `level`, and no `cover`")
        }
        (StrokeKind::Paint, Some(cover), None, None) => Ok(Effect::Cover(cover)),
        (StrokeKind::Paint, ..) => Err("paint takes a `cover`, and neither `raise` nor `level`"),
        (StrokeKind::Road, cover, None, None) => Ok(Effect::Cover(cover.unwrap_or(Cover::Road))),
        (StrokeKind::Road, ..) => Err("a road takes neither `raise` nor `level`"),
        (StrokeKind::Water, None, None, _) => Ok(Effect::Water([0.0; 2])),
        (StrokeKind::Water, ..) => Err("water takes neither `cover` nor `raise`"),
    }
}

impl Mark {
    /// Whether each is of one stroke with the next. A hash leaves the strokes' numbers out, since
    /// adding one elsewhere changes them.
    pub fn joins(marks: &[Self]) -> Vec<bool> {
        marks.windows(2).map(|pair| pair[0].stroke == pair[1].stroke).collect()
    }

    /// `number` tells the stroke from all others, and `height` is that of the ground so far.
    pub fn all(
        (kind, number): (StrokeKind, usize),
        stroke: &Stroke,
        height: impl Fn(DVec2) -> f64,
    ) -> Result<Vec<Self>, Flaw> {
        let effect = effect(kind, stroke).map_err(|cause| Flaw::new(&[], cause))?;
        let flaw = |cause: String| Err(Flaw::new(&["points"], cause));
        if stroke.points.is_empty() {
            return flaw("it needs at least one point, as in `points = [[0, 0], [20, 5]]`".into());
        } else if stroke.segments().any(|[from, to]| from.distance(to) > MAX_SEGMENT_METRES) {
            return flaw(format!(
                "two points in a row are over the limit of {MAX_SEGMENT_METRES} m apart"
            ));
        }
        let surface =
            |at| stroke.level.map_or_else(|| height(at) - WATER_DEPTH_METRES, |level| level.0);
        let mark = |ends: [DVec2; 2]| {
            let effect = if let Effect::Water(_) = effect {
                Effect::Water(ends.map(surface))
            } else {
                effect
            };
            Self { stroke: number, ends, radius: stroke.width.0 / 2.0, effect }
        };
        Ok(stroke.segments().map(mark).collect())
    }

    /// Beyond this it changes nothing. Water has banks.
    fn reach(&self) -> f64 {
        if let Effect::Water(_) = self.effect {
            self.radius + self.radius.min(8.0) + 4.0
        } else {
            self.radius
        }
    }

    /// Every chunk that it may change.
    pub fn chunks(&self) -> impl Iterator<Item = ChunkKey> {
        let ([from, to], half) = (self.ends, f64::from(CHUNK_METRES) / 2.0);
        let key = |at: DVec2| ChunkKey::locate(cell_at(at)).0;
        let (first, last) =
            (key(from.min(to) - self.reach() - 1.0), key(from.max(to) + self.reach()));
        let all = (first.x..=last.x)
            .flat_map(move |x| (first.z..=last.z).map(move |z| ChunkKey { x, z }));
        all.filter(move |key| {
            nearest_on_segment(self.ends, place_of(key.cell(0)) + half).0
                < self.reach() + 1.5 * half
        })
    }
}

/// The height at a place that was `height` before these marks.
pub(super) fn shape(marks: &[Mark], at: DVec2, height: f64) -> f64 {
    let strokes = marks.chunk_by(|a, b| a.stroke == b.stroke);
    strokes.filter(|marks| !matches!(marks[0].effect, Effect::Cover(_))).fold(
        height,
        |height, marks| {
            let nearest = marks
                .iter()
                .map(|mark| (mark, nearest_on_segment(mark.ends, at)))
                .min_by(|a, b| a.1.0.total_cmp(&b.1.0));
            let Some((mark, (metres, share))) = nearest else { return height };
            let toward = |level: f64, full: f64| {
                height + (level - height) * ease(mark.reach(), full, metres)
            };
            match mark.effect {
                Effect::Raise(rise) => height + rise * ease(mark.radius, 0.0, metres),
                Effect::Level(level) => toward(level, mark.radius / 2.0),
                Effect::Water([from, to]) => toward(from.lerp(to, share), mark.radius + 1.5),
                Effect::Cover(_) => height,
            }
        },
    )
}

/// The cover that the last of these marks lays at a place, if any does.
pub(super) fn cover(marks: &[Mark], at: DVec2) -> Option<Cover> {
    marks.iter().rev().find_map(|mark| {
        let cover = match mark.effect {
            Effect::Cover(cover) => cover,
            Effect::Water(_) => Cover::Water,
            _ => return None,
        };
        // Cover comes in squares of two metres, and a narrow line must not fall between them.
        (nearest_on_segment(mark.ends, at).0 <= mark.radius.max(1.0)).then_some(cover)
    })
}
