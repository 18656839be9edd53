//! Writes and reads a `.bbland` file.
//!
//! The whole file is read and checked when it is opened. So a damaged one is refused at once, and
//! the ground cannot change during a session, whatever happens to the file.
//!
//! # The format
//!
//! Tiles stay packed in memory, and each is unpacked when it is wanted. Numbers are little-endian.
//!
//! ```text
//! "BBLAND\r\n"  u32 version (2)  u32 length  the survey as JSON  u32 packed length of each tile  the tiles  u32 CRC-32 of all before it
//! ```
//!
//! | Key of the survey | Holds |
//! |---|---|
//! | `columns`, `rows`, `cell_metres` | The grid, and a cell's sides on the ground, across and down |
//! | `lowest_metres`, `highest_metres` | The range of heights |
//! | `source_corner`, `source_cell` | The top left corner and a cell's sides, in the source's coordinates |
//! | `north_degrees` | How far true north is to the right of the top, at the middle. It is 0 if absent. |
//! | `projection` | The source's coordinate system as well-known text, if it has one |
//! | `degrees` | The longitude and latitude at 5 by 5 points spread evenly over the land, if it has a projection |
//!
//! Keys that are not known are passed over. Tiles are numbered in rows from the top left: first the fine layer,
//! with every cell, and then the coarse one, with every nth. There n is 120 m over a cell's longer side, rounded, and at least 1.
//!
//! A sample is at the middle of its cell. A tile is 64 by 64 samples, and repeats the last cell past an edge. It is planes of 4,096 bytes, packed together with zlib. The first four are the bytes of a zigzag
//! number, lowest first. It is the height in 16ths of a metre, less that of the sample to the left, or at the start of a row
//! the one above, or at the start of the tile 0. Zigzag is `(n << 1) ^ (n >> 31)`. The fifth is the fuel code, with 0 for none.
//!
//! Further layers may follow, up to 256 KiB in all. Each is a byte that says which it is, a byte that counts its planes, and the planes. One that is not known is passed over.
//! Layer 1 is the canopy in LANDFIRE's units, with six planes: the cover, or 255 where it is not known; the height and the base height, each with its low
//! byte first; and the bulk density.
//!
//! Version 1 has no CRC-32, no further layers, and none of the last three keys.

use std::io::Read;
use std::sync::Arc;

use super::survey::Survey;
use super::tile::{Grids, MAX_TILE_BYTES, Tile, packed_tiles};

const SIGNATURE: [u8; 8] = *b"BBLAND\r\n";
const VERSION: u32 = 2;
/// A file of this version has no CRC.
const FIRST_VERSION: u32 = 1;
const MAX_SURVEY_BYTES: u32 = 1 << 16;
const MAX_PACKED_BYTES: u32 = 2 * MAX_TILE_BYTES as u32;

/// Returns the bytes of the file. `progress` is called with the share that is done.
pub fn write(survey: &Survey, grids: Grids, mut progress: impl FnMut(f32)) -> Vec<u8> {
    let json = serde_json::to_vec(survey).expect("a survey is plain data");
    let mut file =
        [&SIGNATURE[..], &VERSION.to_le_bytes(), &(json.len() as u32).to_le_bytes(), &json]
            .concat();
    let (lengths, count) = (file.len(), survey.tile_count() as usize);
    file.resize(lengths + 4 * count, 0);
    for (id, packed) in packed_tiles(survey, grids).enumerate() {
        file[lengths + 4 * id..][..4].copy_from_slice(&(packed.len() as u32).to_le_bytes());
        file.extend(packed);
        progress((id + 1) as f32 / count as f32);
    }
    file.extend(crc32fast::hash(&file).to_le_bytes());
    file
}

/// Reads a file and computes its CRC. Each method returns `None` if it is short or damaged.
struct Reader<R> {
    file: R,
    checksum: crc32fast::Hasher,
}

impl<R: Read> Reader<R> {
    fn bytes(&mut self, length: u32) -> Option<Vec<u8>> {
        let mut bytes = vec![0; length as usize];
        self.file.read_exact(&mut bytes).ok()?;
        self.checksum.update(&bytes);
        Some(bytes)
    }

    fn u32_up_to(&mut self, max: u32) -> Option<u32> {
        Some(u32::from_le_bytes(*self.bytes(4)?.first_chunk()?)).filter(|value| *value <= max)
    }

    fn landscape(&mut self, version: u32) -> Option<Contents> {
        let length = self.u32_up_to(MAX_SURVEY_BYTES)?;
        let survey: Survey =
            serde_json::from_slice(&self.bytes(length)?).ok().filter(Survey::is_sound)?;
        let lengths = (0..survey.tile_count()).map(|_| self.u32_up_to(MAX_PACKED_BYTES));
        let lengths: Vec<u32> = lengths.collect::<Option<_>>()?;
        let tiles = lengths.into_iter().map(|length| self.bytes(length).map(Arc::from));
        let tiles: Vec<Arc<[u8]>> = tiles.collect::<Option<_>>()?;
        let checksum = self.checksum.clone().finalize();
        // A checksum vouches only for the bytes, and not for the program that wrote them.
        let is_intact = (version == FIRST_VERSION || self.u32_up_to(u32::MAX) == Some(checksum))
            && tiles.iter().all(|packed| Tile::unpack(packed).is_some());
        (is_intact && self.bytes(1).is_none()).then_some(Contents { survey, tiles })
    }
}

pub(super) struct Contents {
    pub survey: Survey,
    /// The packed tiles, in the order of their ids.
    pub tiles: Vec<Arc<[u8]>>,
}

pub(super) fn read(file: impl Read) -> Result<Contents, String> {
    const DAMAGED: &str = "it is damaged or cut short; import the landscape again";
    let mut reader = Reader { file, checksum: crc32fast::Hasher::new() };
    if reader.bytes(SIGNATURE.len() as u32).as_deref() != Some(&SIGNATURE) {
        return Err("it is not a baked landscape; make one with `backburn import`".into());
    }
    match reader.u32_up_to(u32::MAX) {
        Some(version @ FIRST_VERSION..=VERSION) => reader.landscape(version).ok_or(DAMAGED.into()),
        Some(0) | None => Err(DAMAGED.into()),
        Some(_) => {
            Err("it was baked by a newer Backburn; update it, or import the landscape again".into())
        }
    }
}
