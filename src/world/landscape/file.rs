//! The baked file, which `docs/landscapes.md` describes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use bevy::math::{UVec2, uvec2};
use miniz_oxide::{deflate, inflate};

use super::layout::{HEIGHT_STEPS_PER_METRE, Layer, Survey, TILE_SAMPLES, TILE_SIDE, TileId};
use crate::world::map::cells;

const SIGNATURE: [u8; 8] = *b"BBLAND\r\n";
const VERSION: u32 = 1;
const MAX_SURVEY_BYTES: u32 = 4096;
/// Four planes of the bytes of heights, and one of fuels.
const TILE_BYTES: usize = 5 * TILE_SAMPLES;
const MAX_PACKED_BYTES: u32 = 2 * TILE_BYTES as u32;

pub(super) struct Tile {
    pub heights: [f32; TILE_SAMPLES],
    pub fuels: [u8; TILE_SAMPLES],
}

/// The sample before: to the west, or at the start of a row to the north.
fn before(index: usize) -> Option<usize> {
    index.checked_sub(if index.is_multiple_of(TILE_SIDE as usize) { TILE_SIDE as usize } else { 1 })
}

fn pack(sample: impl Fn(UVec2) -> (f32, u8)) -> Vec<u8> {
    let (mut bytes, mut steps) = (vec![0; TILE_BYTES], [0i32; TILE_SAMPLES]);
    for index in 0..TILE_SAMPLES {
        let (metres, fuel) = sample(uvec2(index as u32 % TILE_SIDE, index as u32 / TILE_SIDE));
        steps[index] = (f64::from(metres) * HEIGHT_STEPS_PER_METRE).round() as i32;
        let change = steps[index] - before(index).map_or(0, |before| steps[before]);
        let planes = (change << 1 ^ change >> 31).to_le_bytes().into_iter().chain([fuel]);
        planes.enumerate().for_each(|(plane, byte)| bytes[plane * TILE_SAMPLES + index] = byte);
    }
    deflate::compress_to_vec_zlib(&bytes, 3)
}

impl Tile {
    pub fn unpack(packed: &[u8]) -> Option<Self> {
        let bytes = inflate::decompress_to_vec_zlib_with_limit(packed, TILE_BYTES)
            .ok()
            .filter(|bytes| bytes.len() == TILE_BYTES)?;
        let mut steps = [0i32; TILE_SAMPLES];
        for index in 0..TILE_SAMPLES {
            let folded =
                u32::from_le_bytes([0, 1, 2, 3].map(|plane| bytes[plane * TILE_SAMPLES + index]));
            let change = (folded >> 1) as i32 ^ -((folded & 1) as i32);
            steps[index] = before(index).map_or(0, |before| steps[before]).wrapping_add(change);
        }
        let heights = steps.map(|steps| (f64::from(steps) / HEIGHT_STEPS_PER_METRE) as f32);
        let is_sound =
            heights.iter().all(|metres| Survey::HEIGHT_METRES.contains(&f64::from(*metres)));
        Some(Self { heights, fuels: *bytes.last_chunk()? }).filter(|_| is_sound)
    }
}

/// Every tile, in the order of their numbers.
pub(super) fn packed_tiles(
    survey: &Survey,
    heights: &[f32],
    fuels: &[u8],
) -> impl Iterator<Item = Vec<u8>> {
    let of_layer = |layer| cells(survey.tiles(layer)).map(move |tile| (layer, tile));
    Layer::ALL.into_iter().flat_map(of_layer).map(|(layer, tile)| {
        pack(|within| {
            let cell = ((tile * TILE_SIDE + within) * survey.stride(layer)).min(survey.size() - 1);
            let index = cell.y as usize * survey.columns as usize + cell.x as usize;
            (heights[index], fuels[index])
        })
    })
}

/// The whole file, from a height and a fuel for each cell, in rows. `progress` is told the share done.
pub fn write(
    survey: &Survey,
    heights: &[f32],
    fuels: &[u8],
    mut progress: impl FnMut(f32),
) -> Vec<u8> {
    let json = serde_json::to_vec(survey).expect("a survey is plain data");
    let mut head =
        [&SIGNATURE[..], &VERSION.to_le_bytes(), &(json.len() as u32).to_le_bytes(), &json]
            .concat();
    let mut body = Vec::new();
    for (done, packed) in (1u32..).zip(packed_tiles(survey, heights, fuels)) {
        head.extend((packed.len() as u32).to_le_bytes());
        body.extend(packed);
        progress(done as f32 / survey.tile_count() as f32);
    }
    head.extend(body);
    head
}

/// It stays open, so play goes on if its folder is moved.
pub(super) struct BakedFile {
    file: File,
    /// Where each tile starts, and then where the last one ends.
    offsets: Vec<u64>,
}

fn number(file: &mut impl Read) -> io::Result<u32> {
    let mut bytes = [0; 4];
    file.read_exact(&mut bytes).map(|()| u32::from_le_bytes(bytes))
}

impl BakedFile {
    pub fn open(path: &Path) -> Result<(Survey, Self), String> {
        const DAMAGED: &str = "it is damaged or cut short; import the landscape again";
        if !path.is_file() {
            return Err("it is not a file".into());
        }
        let mut file = io::BufReader::new(
            File::open(path).map_err(|error| format!("it cannot be read: {error}"))?,
        );
        let mut signature = [0; SIGNATURE.len()];
        if file.read_exact(&mut signature).is_err() || signature != SIGNATURE {
            return Err("it is not a baked landscape; make one with `backburn import`".into());
        } else if number(&mut file).map_err(|_| DAMAGED)? != VERSION {
            return Err(
                "it was baked by a newer Backburn; update it, or import the landscape again".into(),
            );
        }
        let mut read = || {
            let length = number(&mut file).ok().filter(|length| *length <= MAX_SURVEY_BYTES)?;
            let survey = serde_json::from_reader((&mut file).take(length.into()))
                .ok()
                .filter(Survey::is_sound)?;
            let mut offsets =
                vec![file.stream_position().ok()? + 4 * u64::from(survey.tile_count())];
            for _ in 0..survey.tile_count() {
                let length = number(&mut file).ok().filter(|length| *length <= MAX_PACKED_BYTES)?;
                offsets.push(offsets.last()? + u64::from(length));
            }
            (offsets.last() == Some(&path.metadata().ok()?.len())).then_some((survey, offsets))
        };
        let (survey, offsets) = read().ok_or(DAMAGED)?;
        Ok((survey, Self { file: file.into_inner(), offsets }))
    }

    pub fn packed(&mut self, id: TileId) -> Option<Vec<u8>> {
        let [start, end] = *self.offsets.get(id as usize..)?.first_chunk()?;
        let mut bytes = vec![0; (end - start) as usize];
        self.file
            .seek(SeekFrom::Start(start))
            .and_then(|_| self.file.read_exact(&mut bytes))
            .ok()?;
        Some(bytes)
    }
}
