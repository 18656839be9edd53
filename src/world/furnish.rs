//! The things that stand on a chunk.

use bevy::math::{Vec2, Vec3, vec2, vec3};

use super::chunk::THING_STEPS_PER_METRE;
use super::village::Village;
use super::{Chunk, ChunkKey, Cover, Thing, ThingKind};
use crate::rng::{HashRng, Stream};

struct Furnisher {
    rng: HashRng,
    things: Vec<Thing>,
}

pub fn things(seed: u64, key: ChunkKey, village: Option<Village>, chunk: &Chunk) -> Vec<Thing> {
    let rng = HashRng::new(seed, Stream::named("things").at(key.x, key.z));
    let mut furnisher = Furnisher { rng, things: Vec::new() };
    match village.filter(|village| village.chunks().any(|own| own == key)) {
        Some(village) if village.square == key => furnisher.square(),
        Some(_) => furnisher.block(),
        None => furnisher.countryside(chunk),
    }
    furnisher.things
}

impl Furnisher {
    fn put(&mut self, kind: ThingKind, centre: Vec2, size: Vec3) {
        let steps = |metres: f32| (metres * THING_STEPS_PER_METRE).round() as u8;
        let variant = self.rng.below(256) as u8;
        let (place, size) = (centre.to_array().map(steps), size.to_array().map(steps));
        self.things.push(Thing { kind, place, size, variant });
    }

    fn lantern(&mut self, at: Vec2) {
        self.put(ThingKind::Lantern, at, vec3(0.25, 3.0, 0.25));
    }

    fn square(&mut self) {
        self.put(ThingKind::Well, vec2(16.0, 12.0), vec3(2.0, 1.0, 2.0));
        for at in [vec2(9.0, 9.0), vec2(23.0, 9.0), vec2(9.0, 23.0), vec2(23.0, 23.0)] {
            self.lantern(at);
        }
        for n in 0..5u8 {
            let kind = if n < 3 { ThingKind::Crate } else { ThingKind::Barrel };
            self.put(kind, vec2(26.0 + f32::from(n % 2) * 1.25, 4.0 + f32::from(n)), Vec3::ONE);
        }
    }

    /// Twelve houses round a yard. Each overlaps its neighbours and stands a little forward or
    /// back of them, so the block has no gap to see through and no two walls in one plane.
    fn block(&mut self) {
        const LOTS: [f32; 4] = [5.5, 12.5, 19.5, 26.5];
        for (column, row) in (0..16).map(|n| (n % 4, n / 4)) {
            let mut centre = vec2(LOTS[column], LOTS[row]);
            let set_back = |lot: usize, along: usize| {
                (if along == 1 { 0.125 } else { -0.25 }) * if lot == 0 { -1.0 } else { 1.0 }
            };
            let footprint = match (column % 3 == 0, row % 3 == 0) {
                (false, false) => continue,
                (true, true) => vec2(7.0, 7.0),
                (true, false) => {
                    centre.x += set_back(column, row);
                    vec2(5.5, 7.75)
                }
                (false, true) => {
                    centre.y += set_back(row, column);
                    vec2(7.75, 5.5)
                }
            };
            let is_thatched = self.rng.chance(3, 5);
            let kind = if is_thatched { ThingKind::ThatchedHouse } else { ThingKind::TimberHouse };
            let storeys = if self.rng.chance(1, 2) { 5.0 } else { 3.125 };
            let eaves = storeys + ((column + 2 * row) % 4) as f32 * 0.125;
            self.put(kind, centre, vec3(footprint.x, eaves, footprint.y));
        }
        self.put(ThingKind::Oak, vec2(16.0, 16.0), vec3(6.0, 9.0, 6.0));
        self.lantern(vec2(1.75, 9.5));
        self.lantern(vec2(22.5, 30.25));
        for at in [vec2(1.75, 20.0), vec2(30.25, 13.0), vec2(13.0, 1.75)] {
            match self.rng.below(5) {
                0 => self.put(ThingKind::Barrel, at, Vec3::ONE),
                1 | 2 => self.put(ThingKind::Crate, at, Vec3::ONE),
                _ => {}
            }
        }
    }

    /// At most one thing in each square of four metres.
    fn countryside(&mut self, chunk: &Chunk) {
        use Cover::{Forest, Rock, Scrub};
        for square in 0..64u8 {
            let corner = vec2(f32::from(square % 8), f32::from(square / 8)) * 4.0;
            let at = corner + vec2(self.rng.between(0.6, 3.4), self.rng.between(0.6, 3.4));
            let cover = chunk.cover[at.y as usize / 2][at.x as usize / 2];
            let (kind, size) = match (cover, self.rng.below(100)) {
                (Forest, 0..38) | (Scrub, 0..3) => (ThingKind::Pine, vec3(4.2, 9.5, 4.2)),
                (Forest, 38..50) => (ThingKind::Oak, vec3(5.5, 7.0, 5.5)),
                (Scrub, 3..45) => (ThingKind::Bush, vec3(2.2, 1.3, 2.2)),
                (Rock, 0..25) | (Forest | Scrub, 99) => (ThingKind::Boulder, vec3(2.6, 1.8, 2.6)),
                _ => continue,
            };
            let scale = self.rng.between(0.7, 1.25);
            self.put(kind, at, size * scale);
        }
    }
}
