//! The meshes of the smaller structures: walls, fences, wells, pumps, lanterns, poles and safe ground.
//! Each reaches below its foot, since it may stand on a slope.

use std::f32::consts::TAU;

use bevy::prelude::*;

use crate::occlusion::{Bounds, OccluderMesh};
use crate::render::{FLOOR_CORNERS, MeshBuilder};
use crate::view::scene::{palette, shading};
use crate::world::{Thing, ThingKind};

const FOOTING_METRES: f32 = 1.0;
const POST_SPACING_METRES: f32 = 2.0;
const FLAG: palette::Rgb = [70, 190, 110];

pub fn build(builder: &mut MeshBuilder, thing: &Thing) {
    builder.shading = shading::of(thing);
    builder.footprint = (thing.metres().xz() / 2.0 - 0.5).max(Vec2::ZERO);
    match thing.kind {
        ThingKind::Fence => fence(builder, thing.metres()),
        ThingKind::SafeGround => safe_ground(builder, thing.metres()),
        ThingKind::Pump => pump(builder, thing.metres()),
        ThingKind::Flag => pole(builder, Vec3::ZERO, thing.metres().y),
        ThingKind::Washing => washing_line(builder, thing.metres()),
        _ => wall(builder, thing.metres()),
    }
}

/// Of these, only a wall hides anything.
pub fn occluder(thing: &Thing) -> Option<OccluderMesh> {
    let top = thing.metres() * vec3(0.49, 0.98, 0.45);
    let solid = OccluderMesh::cuboid(Bounds::new((-top).with_y(0.0), top));
    solid.ok().filter(|_| thing.kind == ThingKind::Wall)
}

fn wall(builder: &mut MeshBuilder, size: Vec3) {
    let level = |y: f32| FLOOR_CORNERS.map(|at| vec3(at.x * size.x / 2.0, y, at.y * size.z / 2.0));
    let (bottom, top) = (level(-FOOTING_METRES), level(size.y));
    for (n, next) in (0..4).map(|n| (n, (n + 1) % 4)) {
        builder.panel(&[bottom[n], bottom[next], top[next], top[n]], palette::STONE);
    }
    builder.panel(&top, palette::STONE);
    let stones = (size.x / 0.8).round().clamp(1.0, 24.0);
    for n in 0..stones as u8 {
        let (width, rise) = (size.x / stones, 0.16 + 0.05 * f32::from(n % 3));
        let centre = vec3((f32::from(n) + 0.5) * width - size.x / 2.0, size.y + rise / 2.0, 0.0);
        let color = palette::shade(palette::STONE, 0.74 + 0.07 * f32::from(n * 3 % 4));
        builder.cuboid(centre, vec3(width * 0.94, rise, size.z + 0.12), color);
    }
}

fn fence(builder: &mut MeshBuilder, size: Vec3) {
    let bays = (size.x / POST_SPACING_METRES).round().clamp(1.0, 24.0);
    for n in 0..=bays as u8 {
        let x = (f32::from(n) / bays - 0.5) * (size.x - 0.16);
        let post = vec3(0.16, size.y + FOOTING_METRES, size.z + 0.05);
        builder.cuboid(vec3(x, (size.y - FOOTING_METRES) / 2.0, 0.0), post, palette::BEAM);
    }
    let rail = vec3(size.x - 0.02, size.y * 0.13, size.z);
    for share in [0.25, 0.55, 0.85] {
        builder.cuboid(Vec3::Y * size.y * share, rail, palette::PLANK);
    }
}

fn pole(builder: &mut MeshBuilder, foot: Vec3, metres: f32) {
    let profile = [(0.07, -FOOTING_METRES), (0.045, metres), (0.0, metres + 0.08)];
    builder.lathe(foot, &profile, 4, palette::PLANK);
}

fn washing_line(builder: &mut MeshBuilder, size: Vec3) {
    [-0.5, 0.5].into_iter().for_each(|end| pole(builder, Vec3::X * size.x * end, size.y));
    builder.cuboid(Vec3::Y * size.y * 0.95, vec3(size.x, 0.02, 0.02), palette::PLASTERS[0]);
}

fn pump(builder: &mut MeshBuilder, size: Vec3) {
    let (radius, paint) = (size.x / 2.0, [50, 110, 180]);
    let plinth = [(radius * 1.3, -FOOTING_METRES), (radius * 1.3, 0.15), (0.0, 0.15)];
    builder.lathe(Vec3::ZERO, &plinth, 6, palette::STONE);
    let barrel = [(radius * 0.6, 0.1), (radius * 0.6, size.y * 0.9), (0.0, size.y)];
    builder.lathe(Vec3::ZERO, &barrel, 6, paint);
    builder.cuboid(vec3(0.0, size.y * 0.55, -radius), vec3(0.1, 0.1, size.z), palette::BRASS);
    let handle = vec3(0.05, 0.05, size.z * 1.4);
    builder.cuboid(vec3(0.0, size.y * 0.88, size.z * 0.7), handle, palette::IRON);
}

pub fn well(builder: &mut MeshBuilder) {
    let wall = [(1.1, -0.2), (1.1, 0.95), (0.85, 0.95), (0.85, 0.7)];
    builder.lathe(Vec3::ZERO, &wall, 8, palette::STONE);
    builder.lathe(Vec3::ZERO, &[(0.85, 0.75), (0.0, 0.75)], 8, [60, 130, 210]);
    builder.lathe(Vec3::ZERO, &[(0.0, 2.45), (1.6, 2.4), (0.0, 3.3)], 4, palette::SHUTTERS[3]);
    for x in [-0.95, 0.95] {
        builder.cuboid(vec3(x, 1.7, 0.0), vec3(0.14, 1.6, 0.14), palette::BEAM);
    }
    builder.cuboid(vec3(0.0, 1.9, 0.0), vec3(1.9, 0.1, 0.1), palette::BEAM);
    builder.cuboid(vec3(0.0, 1.8, 0.0), vec3(0.025, 0.2, 0.025), palette::THATCH);
    let bucket = [(0.0, 0.0), (0.14, 0.0), (0.18, 0.32), (0.0, 0.3)];
    builder.lathe(Vec3::Y * 1.45, &bucket, 6, palette::PLANK);
}

pub fn lantern(builder: &mut MeshBuilder) {
    builder.lathe(Vec3::ZERO, &[(0.1, 0.0), (0.05, 2.6)], 4, palette::IRON);
    builder.lathe(Vec3::ZERO, &[(0.0, 3.0), (0.3, 3.0), (0.0, 3.25)], 4, palette::IRON);
    builder.is_emissive = true;
    builder.lathe(Vec3::ZERO, &[(0.0, 2.58), (0.13, 2.6), (0.21, 3.0)], 4, palette::LAMPLIGHT);
}

/// A ring of white stones, and a green flag with a lamp on its pole.
fn safe_ground(builder: &mut MeshBuilder, size: Vec3) {
    const STONES: u8 = 12;
    for n in 0..STONES {
        let at = Vec2::from_angle(f32::from(n) / f32::from(STONES) * TAU) * size.xz() * 0.46;
        let stone = [(0.34, -0.3), (0.3, 0.15), (0.0, 0.3)];
        builder.lathe(at.extend(0.0).xzy(), &stone, 5, palette::shade(palette::PLASTERS[3], 0.85));
    }
    builder.lathe(Vec3::ZERO, &[(0.09, -0.3), (0.05, size.y)], 4, palette::BEAM);
    builder.cuboid(vec3(0.75, size.y - 0.65, 0.0), vec3(1.4, 0.9, 0.04), FLAG);
    builder.is_emissive = true;
    builder.lathe(Vec3::Y * size.y, &[(0.0, 0.0), (0.18, 0.15), (0.0, 0.4)], 4, palette::LAMPLIGHT);
}
