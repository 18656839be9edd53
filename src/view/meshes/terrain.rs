use bevy::prelude::*;

use super::builder::{BuiltMesh, MeshBuilder};
use crate::rng::Stream;
use crate::view::palette;
use crate::world::{Chunk, ChunkKey, Cover, QUAD_METRES, QUADS};

/// At each level of detail, every this many vertices is used.
pub(super) const LEVEL_STRIDES: [usize; 3] = [4, 2, 1];
/// The same for the coarse sheet that occludes.
pub(in crate::view) const SHEET_STRIDE: usize = 8;
/// A wall hangs this far from each border, to close the cracks between levels.
const SKIRT_METRES: f32 = 2.5;

/// How far that sheet may rise above the ground as it is drawn. Every level's triangles nest in the
/// sheet's, so the most is at one of the finest vertices.
pub(in crate::view) fn bulge(chunk: &Chunk) -> f32 {
    let points = (0..=QUADS).flat_map(|z| (0..=QUADS).map(move |x| vec2(x as f32, z as f32)));
    let rise = |at, stride| chunk.coarse_height(at, SHEET_STRIDE) - chunk.coarse_height(at, stride);
    let rises = points.flat_map(|at| LEVEL_STRIDES.map(|stride| rise(at * QUAD_METRES, stride)));
    rises.fold(0.0, f32::max)
}

/// These have no sharp borders.
fn is_wild(cover: Cover) -> bool {
    matches!(cover, Cover::Grass | Cover::Scrub | Cover::Forest | Cover::Rock)
}

/// The colour and the shares of soil and stone, averaged over the quads from `first` to `last`
/// that `counts` accepts.
fn surface(
    chunk: &Chunk,
    [first, last]: [[usize; 2]; 2],
    counts: fn(Cover) -> bool,
) -> (Vec3, Vec2) {
    let span = |axis: usize| first[axis]..=last[axis].min(QUADS - 1);
    let covers = chunk.cover[span(1)].iter().flat_map(|row| &row[span(0)]);
    let (mut color, mut shares, mut count) = (Vec3::ZERO, Vec2::ZERO, 0.0);
    for cover in covers.filter(|cover| counts(**cover)) {
        shares += match cover {
            Cover::Road | Cover::Forest | Cover::Water => Vec2::X,
            Cover::Scrub => Vec2::X * 0.45,
            Cover::Rock | Cover::Cobbles => Vec2::Y,
            Cover::Grass | Cover::Wheat | Cover::Yard => Vec2::ZERO,
        };
        (color, count) = (color + Vec3::from(palette::ground(*cover).map(f32::from)), count + 1.0);
    }
    (color / count, shares / count)
}

pub(in crate::view) fn terrain(key: ChunkKey, chunk: &Chunk, level: usize) -> Option<BuiltMesh> {
    let stride = LEVEL_STRIDES[level];
    let point = |[x, z]: [usize; 2]| {
        vec3(x as f32 * QUAD_METRES, chunk.vertex_height(x, z), z as f32 * QUAD_METRES)
    };
    let mut builder = MeshBuilder::default();
    let starts = || (0..QUADS).step_by(stride);
    for (x, z) in starts().flat_map(|z| starts().map(move |x| (x, z))) {
        let [a, b, c, d] = [[x, z], [x, z + stride], [x + stride, z + stride], [x + stride, z]];
        let own = surface(chunk, [a, c.map(|n| n - 1)], |_| true);
        let blends = stride == 1 && is_wild(chunk.cover[z][x]);
        let dice = Stream::default().at(key.x * 16 + x as i64, key.z * 16 + z as i64).to_bits();
        for (triangle, facet) in [[a, b, d], [b, c, d]].into_iter().zip(dice.to_le_bytes()) {
            let [p, q, r] = triangle.map(point);
            let normal = (q - p).cross(r - p).normalize();
            let add = |builder: &mut MeshBuilder, corner: [usize; 2], drop: f32| {
                let around = [corner.map(|n| n.saturating_sub(1)), corner];
                let (color, shares) = if blends { surface(chunk, around, is_wild) } else { own };
                let color =
                    color.to_array().map(|n| (n * (0.96 + f32::from(facet) / 3200.0)) as u8);
                let [soil, stone] = (shares * 127.0).to_array().map(|share| share as i8);
                builder.vertex(point(corner) - Vec3::Y * drop, normal, color, [soil, stone, 0, 0]);
            };
            triangle.into_iter().for_each(|corner| add(&mut builder, corner, 0.0));
            builder.close(3);
            for (from, to) in (0..3).map(|n| (triangle[n], triangle[(n + 1) % 3])) {
                if (0..2).any(|axis| from[axis] == to[axis] && from[axis] % QUADS == 0) {
                    let skirt = [(to, 0.0), (from, 0.0), (from, SKIRT_METRES), (to, SKIRT_METRES)];
                    skirt.into_iter().for_each(|(corner, drop)| add(&mut builder, corner, drop));
                    builder.close(4);
                }
            }
        }
    }
    builder.finish()
}
