//! Proof that a file is as the game wrote it: its last bytes hold a checksum of all the others.
//!
//! A mere mark would survive an edit in a paint or GIS program, after which the file is somebody's
//! work. Each format has its own place for bytes that its readers pass over.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

/// No export is this long, so a longer file is not read.
const MAX_BYTES: u64 = 2 << 30;

#[derive(Clone, Copy, Debug)]
pub(super) enum Seal {
    /// A text chunk, and then the chunk that ends a PNG.
    Png,
    /// A comment, and then the byte that ends a GIF.
    Gif,
    /// Words that no directory of a TIFF points to.
    Tiff,
    /// Blanks at the end of the last line.
    Text,
}

fn png_chunk(kind_and_data: &[u8]) -> Vec<u8> {
    let (length, checksum) = (kind_and_data.len() as u32 - 4, crc32fast::hash(kind_and_data));
    [&length.to_be_bytes(), kind_and_data, &checksum.to_be_bytes()].concat()
}

/// A space or a tab for each bit.
pub(super) fn blanks(checksum: u32) -> Vec<u8> {
    (0..u32::BITS).map(|bit| if checksum >> bit & 1 == 0 { b' ' } else { b'\t' }).collect()
}

/// Of all but the last `tail_bytes` of a file, and those bytes.
pub(super) fn checksum_of(path: &Path, tail_bytes: usize) -> io::Result<(u32, Vec<u8>)> {
    let (mut file, mut tail) = (File::open(path)?, vec![0; tail_bytes]);
    let length = file.seek(SeekFrom::End(-(tail_bytes as i64)))?;
    if length > MAX_BYTES {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    file.read_exact(&mut tail)?;
    file.rewind()?;
    let (mut body, mut hasher) = (BufReader::new(file.take(length)), crc32fast::Hasher::new());
    while let bytes @ [_, ..] = body.fill_buf()? {
        hasher.update(bytes);
        let count = bytes.len();
        body.consume(count);
    }
    Ok((hasher.finalize(), tail))
}

impl Seal {
    fn tail(self, checksum: u32) -> Vec<u8> {
        let words = format!("Backburn {checksum:08x}");
        match self {
            Self::Png => {
                [png_chunk(format!("tEXtSoftware\0{words}").as_bytes()), png_chunk(b"IEND")]
                    .concat()
            }
            Self::Gif => [&[0x21, 0xfe, words.len() as u8], words.as_bytes(), b"\0;"].concat(),
            Self::Tiff => words.into_bytes(),
            Self::Text => [blanks(checksum), vec![b'\n']].concat(),
        }
    }

    pub fn length(self) -> usize {
        self.tail(0).len()
    }

    pub fn put_on(self, mut file: Vec<u8>) -> Vec<u8> {
        match self {
            Self::Png => file.truncate(file.len() - png_chunk(b"IEND").len()),
            Self::Gif => _ = file.pop(),
            Self::Tiff | Self::Text => {}
        }
        file.extend(self.tail(crc32fast::hash(&file)));
        file
    }

    pub fn is_on(self, path: &Path) -> bool {
        checksum_of(path, self.length()).is_ok_and(|(checksum, tail)| tail == self.tail(checksum))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seal_is_broken_by_any_change_and_is_no_proof_for_another_format() {
        let (file, all) = (
            tempfile::NamedTempFile::new().unwrap(),
            [Seal::Png, Seal::Gif, Seal::Tiff, Seal::Text],
        );
        let seals_on = |bytes: &[u8]| {
            std::fs::write(&file, bytes).unwrap();
            all.iter().filter(|seal| seal.is_on(file.path())).count()
        };
        for seal in all {
            let sealed = seal.put_on(b"a file of more than twelve bytes".to_vec());
            assert!(seals_on(&sealed) == 1 && seal.is_on(file.path()), "{seal:?}");
            for at in 0..sealed.len() {
                let mut changed = sealed.clone();
                changed[at] ^= 1;
                assert_eq!([seals_on(&changed), seals_on(&sealed[..at])], [0, 0], "{seal:?} {at}");
            }
        }
    }
}
