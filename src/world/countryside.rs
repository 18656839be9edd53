//! The trees, bushes and boulders that grow by themselves.

use bevy::math::{Vec2, vec2, vec3};

use super::{ChunkKey, Cover, QUADS, Thing, ThingKind};
use crate::rng::{HashRng, Stream};

type Covers = [[Cover; QUADS]; QUADS];

/// A chunk has this many squares of four metres, with at most one thing in each.
const SQUARES: u8 = 64;

fn cover_at(covers: &Covers, at: Vec2) -> Cover {
    covers[at.y as usize / 2][at.x as usize / 2]
}

/// Where a square's thing would stand, and what does.
fn grow(rng: &mut HashRng, square: u8, covers: &Covers) -> (Vec2, Option<Thing>) {
    use Cover::{Forest, Rock, Scrub};
    let corner = vec2(f32::from(square % 8), f32::from(square / 8)) * 4.0;
    let at = corner + vec2(rng.between(0.6, 3.4), rng.between(0.6, 3.4));
    let (kind, size) = match (cover_at(covers, at), rng.below(100)) {
        (Forest, 0..38) | (Scrub, 0..3) => (ThingKind::Pine, vec3(4.2, 9.5, 4.2)),
        (Forest, 38..50) => (ThingKind::Oak, vec3(5.5, 7.0, 5.5)),
        (Scrub, 3..45) => (ThingKind::Bush, vec3(2.2, 1.3, 2.2)),
        (Rock, 0..25) | (Forest | Scrub, 99) => (ThingKind::Boulder, vec3(2.6, 1.8, 2.6)),
        _ => return (at, None),
    };
    let (size, eighths) =
        (size * rng.between(0.7, 1.25), |metres: f32| (metres * 8.0).round() as u8);
    let (place, size) = (at.to_array().map(eighths), size.to_array().map(eighths));
    (at, Some(Thing::in_eighths(kind, place, size, rng.below(256) as u8)))
}

/// What grows where the generator's cover is `wild`, and a level has left it as `painted`. Paint
/// changes only the squares that it touches. The things have no traits yet.
pub(super) fn things(seed: u64, key: ChunkKey, wild: &Covers, painted: &Covers) -> Vec<Thing> {
    let mut rng = HashRng::new(seed, Stream::named("things").at(key.x, key.z));
    let thing = |square: u8| match grow(&mut rng, square, wild) {
        (at, thing) if cover_at(wild, at) == cover_at(painted, at) => thing,
        _ => {
            let stream = Stream::named("painted").at(key.x, key.z).with(square.into());
            grow(&mut HashRng::new(seed, stream), square, painted).1
        }
    };
    (0..SQUARES).filter_map(thing).collect()
}
