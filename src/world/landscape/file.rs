//! Writes and reads a `.bbland` file, whose format is in `docs/landscapes.md`.
//!
//! The whole file is read and checked when it is opened. So a damaged one is refused at once, and
//! the ground cannot change during a session, whatever happens to the file.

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
