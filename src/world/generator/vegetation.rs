//! Scatters trees, bushes and boulders over a chunk, according to its cover.
//!
//! The chunk is divided into a grid of sites. Each site draws a random point within itself, and the
//! cover at that point sets the odds of each kind of thing. This jittered grid keeps things apart
//! without comparing them.

use bevy::math::{Vec2, vec2, vec3};

use crate::rng::{HashRng, Stream};
use crate::world::chunk::CoverMap;
use crate::world::{ChunkKey, Cover, Thing, ThingKind};

/// A chunk has eight by eight sites of four metres square, each with at most one thing.
const SITES: u8 = 64;

fn cover_at(covers: &CoverMap, at: Vec2) -> Cover {
    covers[at.y as usize / 2][at.x as usize / 2]
}

/// Draws a point in a site, and the thing that stands there, if any.
fn grow(rng: &mut HashRng, site: u8, covers: &CoverMap) -> (Vec2, Option<Thing>) {
    use Cover::{Forest, Rock, Scrub};
    let corner = vec2(f32::from(site % 8), f32::from(site / 8)) * 4.0;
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

/// The things that grow on a chunk, without their traits. `natural` is its cover before the level
/// paints it, and `painted` after. A painted site draws from a random stream of its own, so that
/// the other sites stay as they were.
pub fn scatter_vegetation(
    seed: u64,
    key: ChunkKey,
    natural: &CoverMap,
    painted: &CoverMap,
) -> Vec<Thing> {
    let mut rng = HashRng::new(seed, Stream::named("things").at(key.x, key.z));
    let thing = |site: u8| match grow(&mut rng, site, natural) {
        (at, thing) if cover_at(natural, at) == cover_at(painted, at) => thing,
        _ => {
            let stream = Stream::named("painted").at(key.x, key.z).with(site.into());
            grow(&mut HashRng::new(seed, stream), site, painted).1
        }
    };
    (0..SITES).filter_map(thing).collect()
}
