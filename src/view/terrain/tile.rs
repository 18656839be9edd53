//! A chunk's ground as a tile of texels, and the one grid mesh that every chunk shares.
//!
//! A tile has eight bytes of height, normal and colour for each vertex of each level of detail.
//! `ground.wgsl` reads them to displace and colour the grid. The colours are those of wild covers, such as
//! grass and forest, which blend from vertex to vertex. `cover_map.rs` has the others.

use std::ops::Range;

use bevy::camera::primitives::Aabb;
use bevy::mesh::{Indices, MeshVertexAttribute, VertexAttributeValues, VertexFormat};
use bevy::prelude::*;
use bytemuck::{Pod, Zeroable};

use super::colors::GroundColors;
use crate::render::gpu_mesh;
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

#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
pub struct GroundTexel {
    /// In 64ths of a metre, above the tile's base.
    height: i16,
    /// The x and z of the normal, in 127ths.
    normal: [i8; 2],
    /// The colour of the wild covers round the vertex.
    color: [u8; 3],
    /// In the low four bits, [`GroundColors::patch`] in 15ths. In the high four, how tall the grass is.
    patch_and_grass: u8,
}

impl GroundTexel {
    /// Gives both the mean of their looks. They are one vertex, on the border of two chunks.
    pub fn join(&mut self, other: &mut Self) {
        let grass = (self.patch_and_grass >> 4).midpoint(other.patch_and_grass >> 4);
        self.patch_and_grass = self.patch_and_grass & 15 | grass << 4;
        self.normal = [0, 1].map(|n| self.normal[n].midpoint(other.normal[n]));
        self.color = [0, 1, 2].map(|n| self.color[n].midpoint(other.color[n]));
        *other = Self { height: other.height, ..*self };
    }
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
        let colors = GroundColors::default();
        for (stride, [left, top]) in LEVEL_STRIDES.into_iter().zip(LEVEL_CORNERS) {
            for [x, z] in points(QUADS / stride) {
                let texel = texel(key, chunk, &colors, base, [x * stride, z * stride], stride);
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

    /// The vertices of every level along a border. Each is given as its column and row in the tile, on the
    /// side where `axis` is greatest and then on the side where it is least.
    pub fn borders(axis: usize) -> impl Iterator<Item = [[usize; 2]; 2]> {
        LEVEL_STRIDES.into_iter().zip(LEVEL_CORNERS).flat_map(move |(stride, corner)| {
            (0..=QUADS / stride).map(move |along| {
                [QUADS / stride, 0].map(|across| {
                    std::array::from_fn(|n| corner[n] + if n == axis { across } else { along })
                })
            })
        })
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

/// How tall its grass is, in 15ths of a meadow's.
fn grass_height(cover: Cover) -> f32 {
    match cover {
        Cover::Forest => 8.0,
        Cover::Yard => 9.0,
        Cover::Scrub => 13.0,
        _ => 15.0,
    }
}

fn texel(
    key: ChunkKey,
    chunk: &Chunk,
    colors: &GroundColors,
    base: i32,
    [x, z]: [usize; 2],
    stride: usize,
) -> GroundTexel {
    let span = |n: usize| n.saturating_sub(stride)..(n + stride).min(QUADS);
    let covers = chunk.cover[span(z)].iter().flat_map(|row| &row[span(x)]).copied();
    let look = |cover: Cover| Vec3::from(cover.color().map(f32::from)).extend(grass_height(cover));
    let wild = covers.filter(|cover| GroundColors::is_wild(*cover)).map(look);
    let (sum, count) = wild.fold((Vec4::ZERO, 0.0), |(sum, count), one| (sum + one, count + 1.0));
    let mean = if count > 0.0 { sum / count } else { look(Cover::Grass) };

    let (across, down) = (span(x), span(z));
    let rise = vec2(
        chunk.vertex_height(across.end, z) - chunk.vertex_height(across.start, z),
        chunk.vertex_height(x, down.end) - chunk.vertex_height(x, down.start),
    );
    let slope = rise / vec2(across.len() as f32, down.len() as f32) / QUAD_METRES;
    let normal = (-slope).extend(1.0).normalize() * 127.0;
    let [east, south] = [x, z].map(|quads| quads as i64 * QUAD_METRES as i64);
    let place = key.cell(0).offset(east, south);
    GroundTexel {
        height: (chunk.heights[z][x] - base).clamp(i16::MIN.into(), i16::MAX.into()) as i16,
        normal: [normal.x as i8, normal.y as i8],
        color: colors.varied(mean.xyz().to_array().map(|channel| channel as u8), place),
        patch_and_grass: (colors.patch(place) * 15.0).round() as u8 | (mean.w as u8) << 4,
    }
}

/// The grid that every chunk shares, and each level's indices in it.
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
