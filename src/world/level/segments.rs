//! Cuts a level's brush strokes, such as roads and water, into straight segments, and works out how
//! each changes the ground's height and cover.
//!
//! A segment affects the points within its radius, so a chunk needs only the segments that come
//! near it. At each point only the nearest segment of a stroke changes the height, so that a stroke
//! does not add to itself where it bends. All distances are in world coordinates, which makes
//! neighbouring chunks agree on their border.

use std::hash::{Hash, Hasher};

use bevy::math::{DVec2, FloatExt};

use super::entries::{LevelError, Stroke, StrokeKind};
use crate::world::coordinates::chunk_under;
use crate::world::map::{nearest_on_segment, place_of, smoothstep};
use crate::world::{CHUNK_METRES, ChunkKey, Cover};

/// Limits how many chunks one segment can touch.
const MAX_SEGMENT_METRES: f64 = 2000.0;
/// Water lies this far below the ground that it replaces.
const WATER_DEPTH_METRES: f64 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Effect {
    Raise(f64),
    Level(f64),
    Cover(Cover),
    /// Holds the height of the water at each end of the segment.
    Water([f64; 2]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Segment {
    /// A number that all the segments of one stroke share.
    pub stroke: usize,
    ends: [DVec2; 2],
    radius: f64,
    effect: Effect,
}

impl Hash for Segment {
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

/// Checks that a stroke has the right keys for its list, and says what it does.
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

impl Segment {
    /// For each segment, whether the next belongs to the same stroke. A chunk's revision hashes
    /// this in place of the strokes' numbers, which change whenever a stroke is added elsewhere.
    pub fn joins(segments: &[Self]) -> Vec<bool> {
        segments.windows(2).map(|pair| pair[0].stroke == pair[1].stroke).collect()
    }

    /// Cuts a stroke into segments. `number` must be unique to the stroke, and `height` gives the
    /// height of the ground before it.
    pub fn of_stroke(
        kind: StrokeKind,
        number: usize,
        stroke: &Stroke,
        height: impl Fn(DVec2) -> f64,
    ) -> Result<Vec<Self>, LevelError> {
        let effect = effect(kind, stroke).map_err(|cause| LevelError::new(&[], cause))?;
        let error = |cause: String| Err(LevelError::new(&["points"], cause));
        if stroke.points.is_empty() {
            return error("it needs at least one point, as in `points = [[0, 0], [20, 5]]`".into());
        } else if stroke.segments().any(|[from, to]| from.distance(to) > MAX_SEGMENT_METRES) {
            let limit = MAX_SEGMENT_METRES;
            return error(format!("two points in a row are over the limit of {limit} m apart"));
        }
        let surface =
            |at| stroke.level.map_or_else(|| height(at) - WATER_DEPTH_METRES, |level| level.0);
        let segment = |ends: [DVec2; 2]| {
            let effect = match effect {
                Effect::Water(_) => Effect::Water(ends.map(surface)),
                other => other,
            };
            Self { stroke: number, ends, radius: stroke.width.0 / 2.0, effect }
        };
        Ok(stroke.segments().map(segment).collect())
    }

    /// The distance beyond which the segment changes nothing. Water has banks outside its radius.
    fn reach(&self) -> f64 {
        match self.effect {
            Effect::Water(_) => self.radius + self.radius.min(8.0) + 4.0,
            _ => self.radius,
        }
    }

    /// Every chunk that it may change.
    pub fn chunks(&self) -> impl Iterator<Item = ChunkKey> {
        let ([from, to], half) = (self.ends, f64::from(CHUNK_METRES) / 2.0);
        let first = chunk_under(from.min(to) - self.reach() - 1.0);
        let last = chunk_under(from.max(to) + self.reach());
        let column = move |x| (first.z..=last.z).map(move |z| ChunkKey { x, z });
        (first.x..=last.x).flat_map(column).filter(move |key| {
            let (metres, _) = nearest_on_segment(self.ends, place_of(key.cell(0)) + half);
            // No point of a chunk is further than this from its centre.
            metres < self.reach() + 1.5 * half
        })
    }
}

/// The most that these segments can raise or lower the ground by, all together.
pub(super) fn total_rise(segments: &[Segment]) -> f64 {
    let rise = |stroke: &[Segment]| match stroke[0].effect {
        Effect::Raise(metres) => metres.abs(),
        _ => 0.0,
    };
    segments.chunk_by(|a, b| a.stroke == b.stroke).map(rise).sum()
}

/// The height at a point after these segments, given the height before them.
pub(super) fn apply_to_height(segments: &[Segment], at: DVec2, mut height: f64) -> f64 {
    let strokes = segments.chunk_by(|a, b| a.stroke == b.stroke);
    for stroke in strokes.filter(|stroke| !matches!(stroke[0].effect, Effect::Cover(_))) {
        let measured = stroke.iter().map(|segment| (segment, nearest_on_segment(segment.ends, at)));
        let nearest = measured.min_by(|(_, a), (_, b)| a.0.total_cmp(&b.0));
        let Some((segment, (metres, share))) = nearest else { continue };
        // The change that brings the ground to `level` within `full` metres of the segment.
        let toward =
            |level: f64, full| (level - height) * smoothstep(segment.reach(), full, metres);
        height += match segment.effect {
            Effect::Raise(rise) => rise * smoothstep(segment.radius, 0.0, metres),
            Effect::Level(level) => toward(level, segment.radius / 2.0),
            Effect::Water([from, to]) => toward(from.lerp(to, share), segment.radius + 1.5),
            Effect::Cover(_) => 0.0,
        };
    }
    height
}

/// The cover that the last of these segments paints at a point, if any does.
pub(super) fn cover_at(segments: &[Segment], at: DVec2) -> Option<Cover> {
    segments.iter().rev().find_map(|segment| {
        let cover = match segment.effect {
            Effect::Cover(cover) => cover,
            Effect::Water(_) => Cover::Water,
            _ => return None,
        };
        // Cover comes in squares of two metres, and a narrow line must not fall between them.
        (nearest_on_segment(segment.ends, at).0 <= segment.radius.max(1.0)).then_some(cover)
    })
}
