//! A chunk's ground as a tile of texels, and the one grid mesh that every chunk shares.
//!
//! A tile has eight bytes of height and colour for each vertex of each level of detail. `ground.wgsl`
//! reads them to displace and colour the grid. Wild covers, such as grass and forest, blend into each
//! other from vertex to vertex. The others, such as roads, have sharp borders and colour whole quads.

use std::ops::Range;

use bevy::camera::primitives::Aabb;
use bevy::mesh::{Indices, MeshVertexAttribute, VertexAttributeValues, VertexFormat};
use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

use crate::render::gpu_mesh;
use crate::rng::Stream;
use crate::world::{CHUNK_METRES, Chunk, ChunkKey, Cover, QUAD_METRES, QUADS};

/// At each level of detail, from the finest, every this many vertices is used.
const LEVEL_STRIDES: [usize; 3] = [1, 2, 4];
/// Where each level's vertices start within a tile.
const LEVEL_CORNERS: [[usize; 2]; 3] = [[0, 0], [17, 0], [17, 9]];
/// A tile's base is a multiple of this many 64ths of a metre.
const BASE_STEPS: i32 = 256 * 64;
/// The stride of the still coarser mesh that stands for the ground in occlusion culling.
pub const OCCLUDER_STRIDE: usize = 8;

/// A vertex of the grid is its column, its row and its level of detail.
const GRID_VERTEX: MeshVertexAttribute =
    MeshVertexAttribute::new("grid_place", 0x6b62_0004, VertexFormat::Uint8x4);

/// It describes a vertex, and the quad whose north-west corner that is.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub struct GroundTexel {
    /// In 64ths of a metre, above the tile's base.
    height: i16,
    /// In the low four bits, the quad's commonest cover that has a sharp border. In the high four, the
    /// share of the quad that such covers have, in 15ths.
    sharp: u8,
    /// The random shades of the quad's two triangles, in four bits each.
    tints: u8,
    /// The wild covers round the vertex: their colour, and their shares of soil and stone in 15ths.
    wild: [u8; 4],
}

pub struct GroundTile {
    /// In rows of [`Self::SIZE`].
    pub texels: Vec<GroundTexel>,
    /// How far the occluder's coarse mesh may rise above the ground as it is drawn, in metres.
    pub bulge: f32,
    /// How far each level may be from the finest, in metres.
    pub errors: [f32; 3],
    /// The height that its texels count from, in metres. Sixteen bits do not reach a mountain's top.
    pub base: f32,
    /// The heights of its lowest and highest points.
    heights: [f32; 2],
}

impl GroundTile {
    pub const SIZE: [usize; 2] = [26, 17];

    pub fn new(key: ChunkKey, chunk: &Chunk) -> Self {
        let mut texels = vec![GroundTexel::default(); Self::SIZE[0] * Self::SIZE[1]];
        let base = chunk.heights[QUADS / 2][QUADS / 2] / BASE_STEPS * BASE_STEPS;
        for (stride, [left, top]) in LEVEL_STRIDES.into_iter().zip(LEVEL_CORNERS) {
            for [x, z] in points(QUADS / stride) {
                let texel = texel(key, chunk, base, [x * stride, z * stride], stride);
                texels[(top + z) * Self::SIZE[0] + left + x] = texel;
            }
        }
        // Every level's triangles nest in the next's, so the most is at one of the finest vertices.
        let rises = |upper: usize, lower: usize| {
            let places = points(QUADS).map(|[x, z]| vec2(x as f32, z as f32) * QUAD_METRES);
            places.map(move |at| chunk.coarse_height(at, upper) - chunk.coarse_height(at, lower))
        };
        let bulges = LEVEL_STRIDES.into_iter().flat_map(|stride| rises(OCCLUDER_STRIDE, stride));
        let errors = LEVEL_STRIDES.map(|stride| rises(stride, 1).map(f32::abs).fold(0.0, f32::max));
        let heights = || points(QUADS).map(|[x, z]| chunk.vertex_height(x, z));
        let heights = [heights().fold(f32::MAX, f32::min), heights().fold(f32::MIN, f32::max)];
        let bulge = bulges.fold(0.0, f32::max);
        Self { texels, bulge, errors, base: base as f32 / 64.0, heights }
    }

    /// Its bounding box, from the chunk's corner.
    pub fn bounds(&self) -> Aabb {
        let [low, high] = self.heights;
        Aabb::from_min_max(Vec3::Y * low, vec3(CHUNK_METRES, high, CHUNK_METRES))
    }
}

/// The vertices of a grid with this many quads a side, in rows.
fn points(quads: usize) -> impl Iterator<Item = [usize; 2]> {
    (0..=quads).flat_map(move |z| (0..=quads).map(move |x| [x, z]))
}

/// Whether a cover blends into its neighbours, with no sharp border.
fn is_wild(cover: Cover) -> bool {
    matches!(cover, Cover::Grass | Cover::Scrub | Cover::Forest | Cover::Rock)
}

/// A cover's colour from 0 to 255, and its shares of soil and stone.
pub fn cover_look(cover: Cover) -> (Vec3, Vec2) {
    let shares = match cover {
        Cover::Road | Cover::Forest | Cover::Water => Vec2::X,
        Cover::Scrub => Vec2::X * 0.45,
        Cover::Rock | Cover::Cobbles => Vec2::Y,
        Cover::Grass | Cover::Wheat | Cover::Yard => Vec2::ZERO,
    };
    (cover.color().map(f32::from).into(), shares)
}

fn texel(
    key: ChunkKey,
    chunk: &Chunk,
    base: i32,
    [x, z]: [usize; 2],
    stride: usize,
) -> GroundTexel {
    let covers = |back: usize| {
        let span = move |n: usize| n.saturating_sub(back)..(n + stride).min(QUADS);
        chunk.cover[span(z)].iter().flat_map(move |row| &row[span(x)]).copied()
    };
    let nibbles = |low: f32, high: f32| low.round() as u8 | (high.round() as u8) << 4;

    let sharp = || covers(0).filter(|cover| !is_wild(*cover));
    let commonest = sharp().max_by_key(|cover| sharp().filter(|other| other == cover).count());
    let share = sharp().count() as f32 / (stride * stride) as f32;

    let wild = || covers(stride).filter(|cover| is_wild(*cover)).map(cover_look);
    let mean = |(color, shares): (Vec3, Vec2)| {
        (color / wild().count() as f32, shares / wild().count() as f32)
    };
    let sum = wild().reduce(|a, b| (a.0 + b.0, a.1 + b.1));
    let (color, shares) = sum.map_or(cover_look(Cover::Grass), mean);
    let [r, g, b] = color.to_array().map(|channel| channel as u8);

    let place =
        [(key.x, x), (key.z, z)].map(|(chunks, quads)| chunks * QUADS as i64 + quads as i64);
    let random = Stream::default().at(place[0], place[1]).to_bits();
    GroundTexel {
        height: (chunk.heights[z][x] - base).clamp(i16::MIN.into(), i16::MAX.into()) as i16,
        sharp: nibbles(commonest.map_or(0.0, |cover| f32::from(cover as u8)), share * 15.0),
        tints: random as u8,
        wild: [r, g, b, nibbles(shares.x * 15.0, shares.y * 15.0)],
    }
}

/// The grid that every chunk shares, and each level's indices in it.
///
/// Both triangles of a quad start at its +x corner, which is the provoking vertex for their flat attributes.
pub fn grid_mesh() -> (Mesh, [Range<u32>; 3]) {
    let (mut vertices, mut indices) = (Vec::new(), Vec::new());
    let levels = std::array::from_fn(|level| {
        let (quads, base, first) = (QUADS / LEVEL_STRIDES[level], vertices.len(), indices.len());
        vertices.extend(points(quads).map(|[x, z]| [x as u8, z as u8, level as u8, 0]));
        let index = |[x, z]: [usize; 2]| (base + z * (quads + 1) + x) as u16;
        for [x, z] in points(quads - 1) {
            let [a, b, c, d] = [[x, z], [x, z + 1], [x + 1, z + 1], [x + 1, z]].map(index);
            indices.extend([d, a, b, d, b, c]);
        }
        first as u32..indices.len() as u32
    });
    let vertices = VertexAttributeValues::Uint8x4(vertices);
    (gpu_mesh(Indices::U16(indices)).with_inserted_attribute(GRID_VERTEX, vertices), levels)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::ChunkStore;

    #[test]
    fn a_vertex_takes_eight_bytes_and_each_level_has_the_chunks_own_heights() {
        let key = ChunkKey { x: 9, z: -4 };
        let chunk = ChunkStore::generated(3).load(key);
        let tile = GroundTile::new(key, &chunk);
        assert_eq!(size_of::<GroundTexel>(), 8);
        for (stride, [left, top]) in LEVEL_STRIDES.into_iter().zip(LEVEL_CORNERS) {
            for [x, z] in points(QUADS / stride) {
                let texel = tile.texels[(top + z) * GroundTile::SIZE[0] + left + x];
                assert_eq!(i32::from(texel.height), chunk.heights[z * stride][x * stride]);
            }
        }
        assert!(tile.errors[0] == 0.0 && tile.errors[2] > 0.0);
    }
}
