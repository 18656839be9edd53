//! Reads a window of one image in a TIFF. The image is stored in blocks, which are either tiles or
//! strips as wide as the image. Only the blocks that overlap the window are unpacked.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use bevy::math::{URect, UVec2, uvec2};
use tiff::tags::Tag;

use super::compression::Compression;
use super::samples::{Format, Predictor, SampleLayout};
use super::tags::{CUT_SHORT, TOO_SHORT, Tiff};
use crate::files::{BadInput, shell_word};
use crate::import::raster::dataset::BandReader;
use crate::world::map::{cells, grid_index};

/// The limit for one row of a block, which is held in memory whole.
const MAX_ROW_BYTES: u64 = 64 << 20;

pub(super) struct Image {
    path: PathBuf,
    file: File,
    pub size: UVec2,
    pub bands: usize,
    block_size: UVec2,
    /// The offset and length in bytes of each block. If bands are stored apart, the first band's
    /// blocks come first.
    blocks: Vec<(u64, u64)>,
    compression: Compression,
    samples: SampleLayout,
    /// The value of every cell in a block that a sparse file leaves out.
    pub sparse_value: f32,
}

impl Image {
    pub fn new(path: &Path, file: &File, tiff: &mut Tiff, index: usize) -> Result<Self, String> {
        let convert = |options: &str| {
            let (from, to) = (shell_word(path), shell_word(&path.with_extension("deflate.tif")));
            format!("convert it with: gdal_translate {options}-co COMPRESS=DEFLATE {from} {to}")
        };
        let is_big_endian = tiff.is_big_endian();
        let mut tag =
            |tag, default: u32| tiff.integer(index, tag).map(|value| value.unwrap_or(default));
        let size = uvec2(tag(Tag::ImageWidth, 0)?, tag(Tag::ImageLength, 0)?);
        let bands = tag(Tag::SamplesPerPixel, 1)?.min(u16::MAX.into()) as usize;
        let planes = if tag(Tag::PlanarConfiguration, 1)? == 2 { bands } else { 1 };
        let compression = Compression::from_code(tag(Tag::Compression, 1)?).map_err(|name| {
            format!("it is packed with {name}, which is not read; {}", convert(""))
        })?;
        let tile = uvec2(tag(Tag::TileWidth, 0)?, tag(Tag::TileLength, 0)?);
        let strip = size.with_y(tag(Tag::RowsPerStrip, size.y)?.min(size.y));
        let (block_size, starts, lengths) = match tile {
            UVec2::ZERO => (strip, Tag::StripOffsets, Tag::StripByteCounts),
            _ => (tile, Tag::TileOffsets, Tag::TileByteCounts),
        };
        if size.min(block_size).min_element() == 0 || bands == 0 {
            return Err(CUT_SHORT.into());
        }
        let format = match tag(Tag::SampleFormat, 1)? {
            1 | 4 => Some(Format::Unsigned),
            2 => Some(Format::Signed),
            3 => Some(Format::Float),
            _ => None,
        };
        let predictor = match tag(Tag::Predictor, 1)? {
            2 if compression.has_predictor() => Predictor::Horizontal,
            3 if compression.has_predictor() => Predictor::FloatingPoint,
            _ => Predictor::None,
        };
        let (bits, per_cell) = (tag(Tag::BitsPerSample, 1)? as usize, bands / planes);
        let is_readable =
            |it: &SampleLayout| it.can_be_read() && it.row_bytes(block_size.x) <= MAX_ROW_BYTES;
        let samples =
            format.map(|format| SampleLayout { format, bits, per_cell, predictor, is_big_endian });
        let samples = samples.filter(is_readable).ok_or_else(|| {
            let command = convert("-ot Float32 -co NBITS=32 -co TILED=YES ");
            format!("its rows of {bits}-bit numbers are of a kind that is not read; {command}")
        })?;

        let blocks = tiff.integers(index, starts)?.into_iter().zip(tiff.integers(index, lengths)?);
        let file = file.try_clone().map_err(|error| format!("cannot read it: {error}"))?;
        let (path, blocks) = (path.into(), blocks.collect());
        let image = Self {
            path,
            file,
            size,
            bands,
            block_size,
            blocks,
            compression,
            samples,
            sparse_value: 0.0,
        };
        image.check(planes, tiff.length).map(|()| image)
    }

    fn blocks_in_plane(&self) -> UVec2 {
        uvec2(self.size.x.div_ceil(self.block_size.x), self.size.y.div_ceil(self.block_size.y))
    }

    /// The part of the image that a block holds. A tile at an edge is stored with padding too.
    fn area(&self, block: UVec2) -> URect {
        let min = block * self.block_size;
        URect { min, max: min.saturating_add(self.block_size).min(self.size) }
    }

    /// Refuses a file that is too short for the size that it claims, before allocating memory.
    fn check(&self, planes: usize, file_length: u64) -> Result<(), String> {
        let count = self.blocks_in_plane().as_u64vec2().element_product();
        if count.checked_mul(planes as u64) != Some(self.blocks.len() as u64) {
            return Err(CUT_SHORT.into());
        }
        let places = (0..planes).flat_map(|_| cells(self.blocks_in_plane()));
        for (block, &(start, length)) in places.zip(&self.blocks).filter(|(_, block)| block.1 > 0) {
            let bytes =
                self.samples.row_bytes(self.block_size.x) * u64::from(self.area(block).height());
            if start == 0 || start.saturating_add(length) > file_length {
                return Err(CUT_SHORT.into());
            } else if bytes > length.saturating_mul(self.compression.max_expansion()) {
                return Err(TOO_SHORT.into());
            }
        }
        Ok(())
    }

    /// Reads the part of `window` that is in one block into `values`, which cover the whole window.
    fn read_block(
        &self,
        block: UVec2,
        band: usize,
        window: URect,
        values: &mut [f32],
    ) -> io::Result<()> {
        let (plane, band) = (band / self.samples.per_cell, band % self.samples.per_cell);
        let [across, down] = self.blocks_in_plane().to_array().map(|count| count as usize);
        let (mut start, mut length) =
            self.blocks[(plane * down + block.y as usize) * across + block.x as usize];
        let area = self.area(block);
        let wanted = area.intersect(window);
        let span = |row: u32| {
            let first = grid_index(wanted.min.with_y(row) - window.min, window.size());
            first..first + wanted.width() as usize
        };
        if length == 0 {
            (wanted.min.y..wanted.max.y).for_each(|row| values[span(row)].fill(self.sparse_value));
            return Ok(());
        }

        let mut line = vec![0; self.samples.row_bytes(self.block_size.x) as usize];
        let mut first_row = area.min.y;
        if self.compression == Compression::None {
            let skipped = u64::from(wanted.min.y - first_row) * line.len() as u64;
            (start, length, first_row) = (start + skipped, length - skipped, wanted.min.y);
        }
        (&self.file).seek(SeekFrom::Start(start))?;
        let mut stream = self.compression.unpack(BufReader::new((&self.file).take(length)))?;
        for row in first_row..wanted.max.y {
            stream.read_exact(&mut line)?;
            if row >= wanted.min.y {
                let first = (wanted.min.x - area.min.x) as usize;
                self.samples.read(&mut line, band, first, &mut values[span(row)]);
            }
        }
        // Deflate's checksum is at its end, and is all that shows damage to the rows that were read.
        if self.compression == Compression::Deflate {
            io::copy(&mut stream, &mut io::sink())?;
        }
        Ok(())
    }
}

impl BandReader for Image {
    /// A mask may have a single band, which then serves for all.
    fn read(&self, band: usize, window: URect) -> Result<Vec<f32>, BadInput> {
        let mut values = vec![0.0; window.width() as usize * window.height() as usize];
        let (first, last) = (window.min / self.block_size, (window.max - 1) / self.block_size);
        for block in cells(last - first + 1) {
            self.read_block(first + block, band.min(self.bands - 1), window, &mut values)
                .map_err(|_| BadInput::in_file(&self.path, CUT_SHORT))?;
        }
        Ok(values)
    }
}
