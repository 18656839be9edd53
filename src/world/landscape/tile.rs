//! Compresses and decompresses one tile of a landscape, for a `.bbland` file or a session.
//!
//! A tile is planes of one byte for each sample, compressed together with zlib. Heights come first,
//! each as a zigzag-encoded difference from its neighbour, which compresses well. Fuel codes
//! follow. Each further layer starts with its id and its number of planes, so a tile needs no
//! version: a missing layer is left empty, and an unknown one is skipped.

use bevy::math::{UVec2, uvec2};
use miniz_oxide::{deflate, inflate};
use strum::VariantArray;

use super::canopy::Canopy;
use super::survey::{HEIGHT_STEPS_PER_METRE, Layer, Survey, TILE_SAMPLES, TILE_SIDE};
use crate::world::map::{cells, grid_index};

/// Four planes of the bytes of heights, and one of fuels.
const GROUND_BYTES: usize = 5 * TILE_SAMPLES;
/// The limit of an unpacked tile, which leaves room for layers that may be added.
pub(super) const MAX_TILE_BYTES: usize = 64 * TILE_SAMPLES;
const CANOPY_LAYER: u8 = 1;

/// The input for baking a landscape: a value for each cell, in row-major order from the north-west.
#[derive(Clone, Copy, Debug, Default)]
pub struct Grids<'a> {
    pub heights: &'a [f32],
    pub fuels: &'a [u8],
    /// Empty if the source has no canopy.
    pub canopies: &'a [Option<Canopy>],
}

pub(super) struct Tile {
    pub heights: [f32; TILE_SAMPLES],
    pub fuels: [u8; TILE_SAMPLES],
    /// Empty if the landscape has no canopy.
    pub canopies: Vec<Option<Canopy>>,
}

/// The sample that a height is stored relative to: the one to the west, or at the start of a row
/// the one to the north.
fn predecessor(index: usize) -> Option<usize> {
    index.checked_sub(if index.is_multiple_of(TILE_SIDE as usize) { TILE_SIDE as usize } else { 1 })
}

fn put_sample(planes: &mut [u8], index: usize, bytes: impl IntoIterator<Item = u8>) {
    for (plane, byte) in bytes.into_iter().enumerate() {
        planes[plane * TILE_SAMPLES + index] = byte;
    }
}

fn take_sample<const BYTES: usize>(planes: &[u8], index: usize) -> [u8; BYTES] {
    std::array::from_fn(|plane| planes[plane * TILE_SAMPLES + index])
}

/// Packs one tile. `source` gives the index in `grids` of each of its samples.
fn pack(grids: Grids, source: impl Fn(UVec2) -> usize) -> Vec<u8> {
    let sources = (0..TILE_SAMPLES as u32).map(|n| source(uvec2(n % TILE_SIDE, n / TILE_SIDE)));
    let (mut bytes, mut steps) = (vec![0; GROUND_BYTES], [0i32; TILE_SAMPLES]);
    for (index, cell) in sources.clone().enumerate() {
        steps[index] = (f64::from(grids.heights[cell]) * HEIGHT_STEPS_PER_METRE).round() as i32;
        let change = steps[index] - predecessor(index).map_or(0, |before| steps[before]);
        let zigzag = (change << 1 ^ change >> 31).to_le_bytes();
        put_sample(&mut bytes, index, zigzag.into_iter().chain([grids.fuels[cell]]));
    }
    if !grids.canopies.is_empty() {
        let mut planes = vec![0; Canopy::BYTES * TILE_SAMPLES];
        for (index, cell) in sources.enumerate() {
            put_sample(&mut planes, index, Canopy::to_bytes(grids.canopies[cell]));
        }
        bytes.extend([CANOPY_LAYER, Canopy::BYTES as u8]);
        bytes.extend(planes);
    }
    deflate::compress_to_vec_zlib(&bytes, 3)
}

impl Tile {
    /// Returns `None` if the tile is damaged, which zlib's checksum shows.
    pub fn unpack(packed: &[u8]) -> Option<Self> {
        let bytes = inflate::decompress_to_vec_zlib_with_limit(packed, MAX_TILE_BYTES).ok()?;
        let (ground, mut layers) = bytes.split_at_checked(GROUND_BYTES)?;
        let mut steps = [0i32; TILE_SAMPLES];
        for index in 0..TILE_SAMPLES {
            let zigzag = u32::from_le_bytes(take_sample(ground, index));
            let change = (zigzag >> 1) as i32 ^ -((zigzag & 1) as i32);
            steps[index] =
                predecessor(index).map_or(0, |before| steps[before]).wrapping_add(change);
        }
        let heights = steps.map(|steps| (f64::from(steps) / HEIGHT_STEPS_PER_METRE) as f32);
        let mut canopies = Vec::new();
        while let [layer, count, rest @ ..] = layers {
            let (planes, later) = rest.split_at_checked(usize::from(*count) * TILE_SAMPLES)?;
            if (*layer, usize::from(*count)) == (CANOPY_LAYER, Canopy::BYTES) {
                let canopy = |index| Canopy::from_bytes(take_sample(planes, index));
                canopies = (0..TILE_SAMPLES).map(canopy).collect();
            }
            layers = later;
        }
        let is_sound = layers.is_empty()
            && heights.iter().all(|metres| Survey::HEIGHT_METRES.contains(&f64::from(*metres)));
        is_sound.then_some(Self { heights, fuels: *ground.last_chunk()?, canopies })
    }
}

/// Packs every tile, in the order of their ids.
pub(super) fn packed_tiles(survey: &Survey, grids: Grids) -> impl Iterator<Item = Vec<u8>> {
    let of_layer = |layer| cells(survey.tiles(layer)).map(move |tile| (layer, tile));
    Layer::VARIANTS.iter().copied().flat_map(of_layer).map(move |(layer, tile)| {
        let (stride, last) = (survey.stride(layer), survey.size() - 1);
        let cell = |within: UVec2| ((tile * TILE_SIDE + within) * stride).min(last);
        pack(grids, |within| grid_index(cell(within), survey.size()))
    })
}
