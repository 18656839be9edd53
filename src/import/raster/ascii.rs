//! Reads Esri's ASCII grid: a header of keys and values, and then a number for each cell.
//!
//! The file may be larger than memory, so it is decoded in pieces and handled one word at a time.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Seek};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use bevy::math::{URect, UVec2, dvec2};
use encoding_rs::Encoding;

use super::band::Band;
use super::dataset::{BandReader, Raster};
use super::grid::Grid;
use crate::files::BadInput;
use crate::files::text::{self, quote};
use crate::import::projection::SpatialReference;

const KEYS: [&str; 10] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "cellsize",
    "dx",
    "dy",
    "nodata_value",
];
/// The value that marks a gap if the header names none.
const DEFAULT_NO_DATA: f64 = -9999.0;
/// The text is decoded in pieces of about this length.
const PIECE_BYTES: u64 = 1 << 16;
const NOT_ALL_TEXT: &str = "it starts as an ASCII grid, but is not all text";

/// Splits at white space, and at the semicolons that a spreadsheet may write.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| letter.is_whitespace() || letter == ';')
        .filter(|word| !word.is_empty())
}

/// Whether the text starts with one of the header's keys.
pub(super) fn is_grid(text: &str) -> bool {
    words(text).next().is_some_and(|word| text::choose("", word, &KEYS).is_ok())
}

/// Parses a number, with a point or a comma. The ways that programs spell "not a number" give NaN.
fn number(word: &str) -> Option<f64> {
    let is_gap = || {
        ["1.#qnan", "1.#ind", "null", "*"].contains(&&*word.trim_start_matches('-').to_lowercase())
    };
    let parsed = word.parse().or_else(|_| word.replace(',', ".").parse());
    parsed.ok().or_else(|| is_gap().then_some(f64::NAN))
}

struct WordReader {
    path: PathBuf,
    file: File,
}

impl WordReader {
    /// Calls `take` with each word from the start of the file, until it breaks. An error from it is
    /// reported with the word's line.
    fn for_each_word(
        &self,
        mut take: impl FnMut(&str) -> Result<ControlFlow<()>, String>,
    ) -> Result<(), BadInput> {
        let unreadable = |error| BadInput::unreadable(&self.path, error);
        let (mut file, mut bytes, mut line) = (&self.file, Vec::new(), 1u64);
        file.rewind().map_err(unreadable)?;
        loop {
            let is_last = file.take(PIECE_BYTES).read_to_end(&mut bytes).map_err(unreadable)? == 0;
            let length = if is_last { bytes.len() } else { last_word_boundary(&bytes) };
            let piece =
                text::decode(&bytes[..length]).filter(|_| bytes.len() as u64 <= 2 * PIECE_BYTES);
            let piece = piece.ok_or_else(|| self.error(NOT_ALL_TEXT.into()))?;
            for text in piece.split_inclusive('\n') {
                for word in words(text) {
                    let place = || format!("{}:{line}", self.path.display());
                    if take(word).map_err(|cause| BadInput::new(place(), cause))?.is_break() {
                        return Ok(());
                    }
                }
                line += u64::from(text.ends_with('\n'));
            }
            if is_last {
                return Ok(());
            }
            // A byte-order mark stays at the front, so that each piece is decoded as the first was.
            let mark = Encoding::for_bom(&bytes).map_or(0, |(_, mark)| mark);
            bytes.drain(mark.min(length)..length);
        }
    }

    fn error(&self, cause: String) -> BadInput {
        BadInput::in_file(&self.path, cause)
    }
}

/// The length up to and including the last separator, which in UTF-16 may end in a zero byte.
fn last_word_boundary(bytes: &[u8]) -> usize {
    let searched = &bytes[..bytes.len().saturating_sub(1)];
    let end = searched.iter().rposition(|byte| b" \t\n;".contains(byte)).map_or(0, |at| at + 1);
    end + usize::from(end % 2 == 1 && bytes[end] == 0)
}

fn value(word: &str) -> Result<f64, String> {
    number(word).ok_or_else(|| format!("{} is not a number", quote(word)))
}

struct AsciiReader {
    text: WordReader,
    header_words: u64,
    size: UVec2,
    default_no_data: Option<f32>,
}

pub(super) fn open(path: &Path, file: File) -> Result<Raster, BadInput> {
    let text = WordReader { path: path.into(), file };
    let (mut header, mut key, mut header_words) = (BTreeMap::new(), None, 0);
    text.for_each_word(|word| {
        match key.take() {
            Some(key) => _ = header.insert(key, value(word)?),
            None if word.starts_with(char::is_alphabetic) && number(word).is_none() => {
                key = Some(KEYS[text::choose("key", word, &KEYS)?]);
            }
            None => return Ok(ControlFlow::Break(())),
        }
        header_words += 1;
        Ok(ControlFlow::Continue(()))
    })?;
    if let Some(key) = key {
        return Err(text.error(format!("`{key}` has no value")));
    }
    let get = |key: &str| header.get(key).copied();
    let needed = |value: Option<f64>, key: &str| {
        value.ok_or_else(|| text.error(format!("its header has no `{key}`")))
    };
    let size = dvec2(needed(get("ncols"), "ncols")?, needed(get("nrows"), "nrows")?);
    let cell = dvec2(
        needed(get("cellsize").or(get("dx")), "cellsize")?,
        needed(get("cellsize").or(get("dy")), "cellsize")?,
    );
    let west = get("xllcorner").or(get("xllcenter").map(|x| x - cell.x / 2.0)).unwrap_or(0.0);
    let south = get("yllcorner").or(get("yllcenter").map(|y| y - cell.y / 2.0)).unwrap_or(0.0);
    let corner = dvec2(west, south + size.y * cell.y);
    let grid = Grid::upright(size, corner, cell).map_err(|cause| text.error(cause))?;

    let no_data = get("nodata_value");
    let default_no_data = no_data.is_none().then_some(DEFAULT_NO_DATA as f32);
    Ok(Raster {
        path: path.into(),
        grid,
        reference: SpatialReference::default(),
        bands: vec![Band { no_data, ..Band::default() }],
        pixels: Box::new(AsciiReader { text, header_words, size: grid.size, default_no_data }),
        mask: None,
    })
}

impl BandReader for AsciiReader {
    /// Counts the words outside the window too, since a missing one would shift all the rest.
    fn read(&self, _: usize, window: URect) -> Result<Vec<f32>, BadInput> {
        const MIXED: &str = "its cells have both points and commas; part them with spaces, and leave out marks for thousands";
        let (mut header_words, mut cell, mut values) = (self.header_words, UVec2::ZERO, Vec::new());
        let (mut has_points, mut has_commas, mut has_more) = (false, false, false);
        self.text.for_each_word(|word| {
            if header_words > 0 {
                header_words -= 1;
                return Ok(ControlFlow::Continue(()));
            } else if cell.y == self.size.y {
                has_more = true;
                return Ok(ControlFlow::Break(()));
            } else if cell.cmpge(window.min).all() && cell.cmplt(window.max).all() {
                has_points |= word.contains('.') && !word.contains('#');
                has_commas |= word.contains(',');
                if has_points && has_commas {
                    return Err(MIXED.into());
                }
                let value = value(word)? as f32;
                values.push(if Some(value) == self.default_no_data { f32::NAN } else { value });
            }
            cell =
                if cell.x + 1 < self.size.x { cell + UVec2::X } else { cell.with_x(0) + UVec2::Y };
            Ok(ControlFlow::Continue(()))
        })?;
        if has_more || cell.y < self.size.y {
            let read = u64::from(cell.y) * u64::from(self.size.x) + u64::from(cell.x);
            let count = if has_more { "more".into() } else { format!("only {read}") };
            let UVec2 { x, y } = self.size;
            let cause = format!("its header promises {x} by {y} numbers, and it has {count}");
            return Err(self.text.error(cause));
        }
        Ok(values)
    }
}
