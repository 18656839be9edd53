//! A chunk's trees, bushes, boulders and lamp posts, as one mesh.

use bevy::math::Affine3A;
use bevy::prelude::*;

use super::builder::{BuiltMesh, BurnEffect, MeshBuilder};
use super::terrain::LEVEL_STRIDES;
use crate::rng::{HashRng, Stream};
use crate::view::palette::{self, Rgb};
use crate::world::{CHUNK_METRES, Chunk, ChunkKey, Cover, ThingKind};

/// Radii and heights, in shares of a thing's size.
const PINE_TIERS: [[(f32, f32); 3]; 3] = [
    [(0.0, 0.22), (0.5, 0.18), (0.0, 0.62)],
    [(0.0, 0.46), (0.39, 0.42), (0.0, 0.82)],
    [(0.0, 0.68), (0.26, 0.65), (0.0, 1.0)],
];
const PLAIN_PINE: [(f32, f32); 2] = [(0.47, 0.18), (0.0, 1.0)];
const OAK: [(f32, f32); 5] = [(0.0, 0.28), (0.4, 0.38), (0.5, 0.62), (0.32, 0.9), (0.0, 1.0)];
const FLAT_PINE: [(f32, f32); 3] = [(-0.48, 0.08), (0.48, 0.08), (0.0, 1.0)];
const FLAT_OAK: [(f32, f32); 5] =
    [(0.0, 0.0), (0.5, 0.52), (0.3, 0.95), (-0.3, 0.95), (-0.5, 0.52)];
const PLAIN_OAK: [(f32, f32); 3] = [(0.0, 0.24), (0.52, 0.6), (0.0, 1.0)];
const MOUND: [(f32, f32); 4] = [(0.42, -0.3), (0.5, 0.4), (0.3, 0.88), (0.0, 1.0)];
const PLAIN_MOUND: [(f32, f32); 2] = [(0.6, -0.2), (0.0, 1.1)];

pub(in crate::view) fn plants(key: ChunkKey, chunk: &Chunk, level: usize) -> Option<BuiltMesh> {
    let mut builder = MeshBuilder::default();
    for thing in &chunk.things {
        let foot =
            chunk.foot(thing).with_y(chunk.coarse_height(thing.centre(), LEVEL_STRIDES[level]));
        let turn =
            if level == 0 { Quat::IDENTITY } else { Quat::from_rotation_y(thing.variant.into()) };
        let tint = |color: Rgb| palette::shade(color, 0.82 + f32::from(thing.variant % 16) / 44.0);
        builder.transform = Affine3A::from_scale_rotation_translation(thing.metres(), turn, foot);
        builder.role = if level == 0 { BurnEffect::Impostor } else { BurnEffect::Canopy };
        let (flat, pine) = (|(x, y)| vec3(x, y, 0.0), tint(palette::PINE));
        match (thing.kind, level) {
            (ThingKind::Pine, 0) => builder.face(&FLAT_PINE.map(flat), pine),
            (ThingKind::Pine, 1) => builder.lathe(Vec3::ZERO, &PLAIN_PINE, 5, pine),
            (ThingKind::Pine, _) => _ = PINE_TIERS.map(|t| builder.lathe(Vec3::ZERO, &t, 6, pine)),
            (ThingKind::Oak, 0) => builder.face(&FLAT_OAK.map(flat), tint(palette::OAK)),
            (ThingKind::Oak, 1) => builder.lathe(Vec3::ZERO, &PLAIN_OAK, 5, tint(palette::OAK)),
            (ThingKind::Oak, _) => builder.lathe(Vec3::ZERO, &OAK, 6, tint(palette::OAK)),
            (ThingKind::Bush, 1) => builder.lathe(Vec3::ZERO, &PLAIN_MOUND, 4, tint(palette::BUSH)),
            (ThingKind::Bush, 2) => builder.lathe(Vec3::ZERO, &MOUND, 5, tint(palette::BUSH)),
            (ThingKind::Boulder, 1..) => {
                builder.role = BurnEffect::Inert;
                builder.lathe(Vec3::ZERO, &MOUND, 5, tint(palette::STONE));
            }
            (ThingKind::Lantern, 1..) => lantern(&mut builder, foot),
            _ => {}
        }
        if level > 0 && matches!(thing.kind, ThingKind::Pine | ThingKind::Oak) {
            builder.role = BurnEffect::Burns;
            builder.lathe(Vec3::ZERO, &[(0.06, -0.1), (0.0, 0.85)], 2 + level as u8, palette::BEAM);
        }
    }
    if level == 2 {
        tufts(&mut builder, key, chunk);
    }
    builder.finish()
}

fn lantern(builder: &mut MeshBuilder, foot: Vec3) {
    (builder.transform, builder.role) = (Affine3A::from_translation(foot), BurnEffect::Inert);
    builder.lathe(Vec3::ZERO, &[(0.1, 0.0), (0.05, 2.6)], 4, palette::IRON);
    builder.lathe(Vec3::ZERO, &[(0.0, 3.0), (0.3, 3.0), (0.0, 3.25)], 4, palette::IRON);
    builder.shines = true;
    builder.lathe(Vec3::ZERO, &[(0.0, 2.58), (0.13, 2.6), (0.21, 3.0)], 4, palette::LAMPLIGHT);
    builder.shines = false;
}

/// Standing grass, which shows at a glance what can still burn.
fn tufts(builder: &mut MeshBuilder, key: ChunkKey, chunk: &Chunk) {
    let mut rng = HashRng::new(0, Stream::named("tufts").at(key.x, key.z));
    builder.role = BurnEffect::Impostor;
    for _ in 0..330 {
        let at = vec2(rng.unit_f32(), rng.unit_f32()) * CHUNK_METRES;
        let cover = chunk.cover[at.y as usize / 2][at.x as usize / 2];
        let height = match cover {
            Cover::Wheat => rng.between(0.6, 0.9),
            Cover::Grass | Cover::Scrub => rng.between(0.25, 0.5),
            _ => continue,
        };
        builder.transform = Affine3A::from_translation(at.extend(chunk.height(at)).xzy());
        let color = palette::shade(palette::ground(cover), rng.between(1.0, 1.25));
        for lean in [-1.0, 1.0] {
            let tip = vec3(lean * rng.between(0.06, 0.25), height * rng.between(0.7, 1.0), 0.0);
            builder.face(&[vec3(-0.0625, -0.03, 0.0), vec3(0.0625, -0.03, 0.0), tip], color);
        }
    }
}
