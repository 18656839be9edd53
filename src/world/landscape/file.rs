//! The baked file, which `docs/landscapes.md` describes.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use super::layout::{Survey, TileId};
use super::packing::{Grids, MAX_TILE_BYTES, packed_tiles};

const SIGNATURE: [u8; 8] = *b"BBLAND\r\n";
const VERSION: u32 = 1;
const MAX_SURVEY_BYTES: u32 = 1 << 16;
const MAX_PACKED_BYTES: u32 = 2 * MAX_TILE_BYTES as u32;

/// The whole file. `progress` is told the share done.
pub fn write(survey: &Survey, grids: Grids, mut progress: impl FnMut(f32)) -> Vec<u8> {
    let json = serde_json::to_vec(survey).expect("a survey is plain data");
    let mut head =
        [&SIGNATURE[..], &VERSION.to_le_bytes(), &(json.len() as u32).to_le_bytes(), &json]
            .concat();
    let mut body = Vec::new();
    for (done, packed) in (1u32..).zip(packed_tiles(survey, grids)) {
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
