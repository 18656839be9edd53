//! Shapes the ground of one chunk for a level's buildings and its brush strokes, which are roads,
//! water, painted cover and changes of height.
//!
//! Strokes change the heights and the cover first. Then each building gets a pad: the ground under
//! it is brought to one height, and blends back to the land around. Plants that would stand too
//! near a placed thing are dropped.

use bevy::math::{Vec2, vec2};

use super::segments::{self, Segment};
use crate::world::chunk::HEIGHT_STEPS_PER_METRE;
use crate::world::map::{place_of, smoothstep};
use crate::world::{Chunk, ChunkKey, Cover, QUAD_METRES, Thing, ThingKind};

/// The ground is flat out to this distance from a building. It is most of a quad's diagonal, so
/// that no quad under a wall slopes much.
const PAD_METRES: f64 = 2.0;
/// Beyond this distance from a building, the ground is unchanged.
pub(super) const PAD_REACH_METRES: f32 = 7.0;
/// No plant grows this near a placed thing.
pub(super) const CLEARING_METRES: f32 = 2.0;

/// Changes a chunk's heights and cover. `pad_height` gives the height of the ground under a thing.
pub(super) fn shape_ground(
    chunk: &mut Chunk,
    key: ChunkKey,
    segments: &[Segment],
    things: &[Thing],
    pad_height: impl Fn(&Thing) -> f64,
) {
    let pads = things.iter().filter(|thing| thing.traits.levels_ground);
    let pads: Vec<(&Thing, f64)> = pads.map(|thing| (thing, pad_height(thing))).collect();
    let (corner, steps) = (place_of(key.cell(0)), f64::from(HEIGHT_STEPS_PER_METRE));
    let vertex = |x: usize, z: usize| vec2(x as f32, z as f32) * QUAD_METRES;
    for (z, row) in chunk.heights.iter_mut().enumerate() {
        for (x, height) in row.iter_mut().enumerate() {
            let (at, natural) = (corner + vertex(x, z).as_dvec2(), f64::from(*height) / steps);
            let sculpted = segments::apply_to_height(segments, at, natural);
            let wanted = (flattened(&pads, vertex(x, z), sculpted) * steps).round() as i32;
            *height = wanted.clamp(-Chunk::MAX_HEIGHT, Chunk::MAX_HEIGHT);
        }
    }
    for (z, row) in chunk.cover.iter_mut().enumerate() {
        for (x, cover) in row.iter_mut().enumerate() {
            let middle = vertex(x, z) + QUAD_METRES / 2.0;
            let is_paved = |thing: &Thing| {
                thing.kind == ThingKind::SafeGround && thing.metres_to(middle) == 0.0
            };
            let painted =
                segments::cover_at(segments, corner + middle.as_dvec2()).unwrap_or(*cover);
            *cover = if things.iter().any(is_paved) { Cover::Cobbles } else { painted };
        }
    }
}

/// Blends `height` toward the pads near a point. Where pads overlap, each is weighted by the
/// inverse cube of its distance, so the nearest has by far the most effect.
fn flattened(pads: &[(&Thing, f64)], at: Vec2, height: f64) -> f64 {
    let (mut strength, mut sum, mut weights) = (0.0f64, 0.0, 0.0);
    for (thing, pad_height) in pads {
        let metres = f64::from(thing.metres_to(at));
        let share = smoothstep(PAD_REACH_METRES.into(), PAD_METRES, metres);
        let weight = share / ((metres + 0.5) * (metres + 0.5) * (metres + 0.5));
        (strength, sum, weights) =
            (strength.max(share), sum + pad_height * weight, weights + weight);
    }
    if weights > 0.0 { height + (sum / weights - height) * strength } else { height }
}

/// Whether a plant is clear of all the placed things other than trees.
pub(super) fn has_room(plant: &Thing, placed: &[Thing]) -> bool {
    let is_in_the_way = |thing: &Thing| thing.metres_to(plant.centre()) < CLEARING_METRES;
    !placed.iter().filter(|thing| !thing.kind.is_tree()).any(is_in_the_way)
}
