//! Fitting a chunk's ground and plants to what a level lays on it.

use bevy::math::{Vec2, vec2};

use super::marks::{self, Mark};
use crate::world::chunk::HEIGHT_STEPS_PER_METRE;
use crate::world::land::ease;
use crate::world::map::place_of;
use crate::world::{Chunk, ChunkKey, Cover, QUAD_METRES, Thing, ThingKind};

/// The ground is level to the first of these metres from a building, and as it was from the second.
/// The first is most of a quad's diagonal, so that no quad under a wall slopes much.
const PAD_METRES: f64 = 2.0;
pub(super) const PAD_REACH_METRES: f32 = 7.0;
/// Nothing grows by itself this near a placed thing.
pub(super) const CLEARING_METRES: f32 = 2.0;

/// `level` gives the height that a thing wants its ground at.
pub(super) fn shape_ground(
    chunk: &mut Chunk,
    key: ChunkKey,
    marks: &[Mark],
    things: &[Thing],
    level: impl Fn(&Thing) -> f64,
) {
    let pads = things.iter().filter(|thing| thing.traits.levels_ground);
    let pads: Vec<(&Thing, f64)> = pads.map(|thing| (thing, level(thing))).collect();
    let (corner, steps) = (place_of(key.cell(0)), f64::from(HEIGHT_STEPS_PER_METRE));
    let vertex = |x: usize, z: usize| vec2(x as f32, z as f32) * QUAD_METRES;
    for (z, row) in chunk.heights.iter_mut().enumerate() {
        for (x, height) in row.iter_mut().enumerate() {
            let sculpted =
                marks::shape(marks, corner + vertex(x, z).as_dvec2(), f64::from(*height) / steps);
            let wanted = (levelled(&pads, vertex(x, z), sculpted) * steps).round() as i32;
            *height = wanted.clamp(-Chunk::MAX_HEIGHT, Chunk::MAX_HEIGHT);
        }
    }
    for (z, row) in chunk.cover.iter_mut().enumerate() {
        for (x, cover) in row.iter_mut().enumerate() {
            let middle = vertex(x, z) + QUAD_METRES / 2.0;
            let is_paved = |thing: &Thing| {
                thing.kind == ThingKind::SafeGround && thing.metres_to(middle) == 0.0
            };
            let painted = marks::cover(marks, corner + middle.as_dvec2()).unwrap_or(*cover);
            *cover = if things.iter().any(is_paved) { Cover::Cobbles } else { painted };
        }
    }
}

/// Where pads overlap, the nearest building has by far the most say.
fn levelled(pads: &[(&Thing, f64)], at: Vec2, height: f64) -> f64 {
    let (mut most, mut sum, mut weights) = (0.0f64, 0.0, 0.0);
    for (thing, level) in pads {
        let metres = f64::from(thing.metres_to(at));
        let share = ease(PAD_REACH_METRES.into(), PAD_METRES, metres);
        let weight = share / ((metres + 0.5) * (metres + 0.5) * (metres + 0.5));
        (most, sum, weights) = (most.max(share), sum + level * weight, weights + weight);
    }
    if weights > 0.0 { height + (sum / weights - height) * most } else { height }
}

pub(super) fn has_room(plant: &Thing, placed: &[Thing]) -> bool {
    let is_in_the_way = |thing: &Thing| thing.metres_to(plant.centre()) < CLEARING_METRES;
    !placed.iter().filter(|thing| !thing.kind.is_tree()).any(is_in_the_way)
}
