//! The mesh of a chunk's standing grass, which shows at a glance what can still burn.

use bevy::math::Affine3A;
use bevy::prelude::*;

use crate::render::{BuiltMesh, MeshBuilder};
use crate::rng::{HashRng, Stream};
use crate::view::scene::{palette, shading};
use crate::world::{CHUNK_METRES, Chunk, ChunkKey, Cover};

const TUFTS: usize = 330;
const MAX_LEAN_METRES: f32 = 0.25;

/// Each tuft is two blades, built flat in x and y. The shader turns them to face the camera.
pub fn build_grass(key: ChunkKey, chunk: &Chunk) -> Option<BuiltMesh> {
    let mut builder = MeshBuilder::default();
    let mut rng = HashRng::new(0, Stream::named("tufts").at(key.x, key.z));
    builder.shading = shading::CANOPY;
    for _ in 0..TUFTS {
        let at = vec2(rng.unit_f32(), rng.unit_f32()) * CHUNK_METRES;
        let cover = chunk.cover[at.y as usize / 2][at.x as usize / 2];
        let height = match cover {
            Cover::Wheat => rng.between(0.6, 0.9),
            Cover::Grass | Cover::Scrub => rng.between(0.25, 0.5),
            _ => continue,
        };
        builder.transform = Affine3A::from_translation(at.extend(chunk.height(at)).xzy());
        let color = palette::shade(cover.color(), rng.between(1.0, 1.25));
        for lean in [-1.0, 1.0] {
            let aside = lean * rng.between(0.06, MAX_LEAN_METRES);
            let tip = vec3(aside, height * rng.between(0.7, 1.0), 0.0);
            builder.face(&[vec3(-0.0625, -0.03, 0.0), vec3(0.0625, -0.03, 0.0), tip], color);
        }
    }
    builder.finish_padded(Vec3::splat(2.0 * MAX_LEAN_METRES))
}
