//! Reads the tags of a TIFF. The file has a directory of tags for each of its images: the raster
//! itself, and any smaller overviews and masks.

use std::fs::File;
use std::io::BufReader;

use tiff::decoder::Decoder;
use tiff::decoder::ifd::Value;
use tiff::tags::{ByteOrder, Tag};
use tiff::{Directory, TiffError, TiffResult};

use crate::files::text;

pub(super) const CUT_SHORT: &str = "the TIFF is cut short or damaged; download it again";
pub(super) const TOO_SHORT: &str =
    "the TIFF is far too short for the size that it claims; download it again";
/// A survey has at most a dozen overviews, each with its mask. More may mean that they form a loop.
const MAX_DIRECTORIES: usize = 64;
const MAX_TEXT_BYTES: u64 = 16 << 20;

fn cause(error: TiffError) -> String {
    match error {
        TiffError::UnsupportedError(what) => format!("this kind of TIFF is not read ({what})"),
        TiffError::IoError(_) => CUT_SHORT.into(),
        TiffError::LimitsExceeded => TOO_SHORT.into(),
        other => format!("the TIFF is damaged: {other}"),
    }
}

pub(super) struct Tiff<'a> {
    decoder: Decoder<BufReader<&'a File>>,
    directories: Vec<Directory>,
    pub length: u64,
}

impl<'a> Tiff<'a> {
    pub fn new(file: &'a File) -> Result<Self, String> {
        let length = file.metadata().map_err(|error| format!("cannot read it: {error}"))?.len();
        let mut decoder = Decoder::new(BufReader::new(file)).map_err(cause)?;
        let (mut next, mut directories) = (decoder.ifd_pointer(), Vec::new());
        while let Some(pointer) = next.filter(|_| directories.len() < MAX_DIRECTORIES) {
            let directory = decoder.read_directory(pointer).map_err(cause)?;
            // The crate would allocate memory for as many values as a tag claims.
            if directory.iter().any(|(_, entry)| entry.count() > length) {
                return Err(TOO_SHORT.into());
            }
            next = directory.next();
            directories.push(directory);
        }
        Ok(Self { decoder, directories, length })
    }

    pub fn images(&self) -> usize {
        self.directories.len()
    }

    pub fn is_big_endian(&self) -> bool {
        self.decoder.byte_order() == ByteOrder::BigEndian
    }

    /// The values of a tag, or none if the image lacks it.
    fn list<T>(
        &mut self,
        image: usize,
        tag: Tag,
        convert: fn(Value) -> TiffResult<Vec<T>>,
    ) -> Result<Vec<T>, String> {
        let directory = self.directories.get(image).ok_or(CUT_SHORT)?;
        let value = self.decoder.read_directory_tags(directory).find_tag(tag).map_err(cause)?;
        value.map_or(Ok(Vec::new()), convert).map_err(cause)
    }

    pub fn integers(&mut self, image: usize, tag: Tag) -> Result<Vec<u64>, String> {
        self.list(image, tag, Value::into_u64_vec)
    }

    pub fn integer(&mut self, image: usize, tag: Tag) -> Result<Option<u32>, String> {
        Ok(self.list(image, tag, Value::into_u32_vec)?.first().copied())
    }

    /// The values of a tag of the first image.
    pub fn floats(&mut self, tag: Tag) -> Result<Vec<f64>, String> {
        self.list(0, tag, Value::into_f64_vec)
    }

    /// The text of a tag of the first image. It is read as bytes, since programs write it in their
    /// own code page.
    pub fn text(&mut self, tag: Tag) -> Result<String, String> {
        let mut tags = self.decoder.read_directory_tags(self.directories.first().ok_or(CUT_SHORT)?);
        let length = tags.find_entry(tag).map_or(0, |entry| entry.count().min(MAX_TEXT_BYTES));
        let mut bytes = vec![0; length as usize];
        tags.find_tag_bytes(tag, &mut bytes, 0).map_err(cause)?;
        Ok(bytes.split(|byte| *byte == 0).next().and_then(text::decode).unwrap_or_default())
    }
}
