//! The compression methods of TIFF, each as a reader that unpacks a strip or a tile as it goes.

use std::io::{self, BufRead, Read};

use flate2::bufread::ZlibDecoder;
use ruzstd::decoding::StreamingDecoder;
use weezl::decode::{Configuration, Decoder};
use weezl::{BitOrder, LzwStatus};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Compression {
    None,
    Lzw,
    Deflate,
    PackBits,
    Zstd,
}

impl Compression {
    /// For a method that is not supported, the error is its name.
    pub fn from_code(code: u32) -> Result<Self, String> {
        match code {
            1 => Ok(Self::None),
            5 => Ok(Self::Lzw),
            8 | 32_946 => Ok(Self::Deflate),
            32_773 => Ok(Self::PackBits),
            50_000 => Ok(Self::Zstd),
            2..=4 => Err("CCITT".into()),
            6 | 7 => Err("JPEG".into()),
            34_887 => Err("LERC".into()),
            34_925 => Err("LZMA".into()),
            50_001 => Err("WebP".into()),
            50_002 | 52_546 => Err("JPEG XL".into()),
            _ => Err(format!("method {code}")),
        }
    }

    /// The most bytes that one packed byte can stand for.
    pub fn max_expansion(self) -> u64 {
        match self {
            Self::None => 1,
            Self::PackBits => 64,
            Self::Lzw | Self::Deflate => 3000,
            Self::Zstd => 1 << 15,
        }
    }

    /// Whether a predictor applies. The other methods ignore that tag.
    pub fn has_predictor(self) -> bool {
        matches!(self, Self::Lzw | Self::Deflate | Self::Zstd)
    }

    pub fn unpack<'a>(self, packed: impl BufRead + 'a) -> io::Result<Box<dyn Read + 'a>> {
        Ok(match self {
            Self::None => Box::new(packed),
            Self::Deflate => Box::new(ZlibDecoder::new(packed)),
            Self::Zstd => Box::new(StreamingDecoder::new(packed).map_err(io::Error::other)?),
            Self::PackBits => Box::new(PackBits { packed, run: io::Cursor::default() }),
            Self::Lzw => {
                let tiff = Configuration::with_tiff_size_switch(BitOrder::Msb, 8);
                Box::new(Lzw { packed, decoder: tiff.with_yield_on_full_buffer(true).build() })
            }
        })
    }
}

struct Lzw<R> {
    packed: R,
    decoder: Decoder,
}

impl<R: BufRead> Read for Lzw<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        loop {
            let step = self.decoder.decode_bytes(self.packed.fill_buf()?, bytes);
            self.packed.consume(step.consumed_in);
            let is_going = matches!(step.status.map_err(io::Error::other)?, LzwStatus::Ok);
            if step.consumed_out > 0 || !is_going {
                return Ok(step.consumed_out);
            }
        }
    }
}

/// Run-length decoding. A count `n` of 0 or more is followed by `n + 1` literal bytes, and a
/// negative one by a byte to repeat `1 - n` times.
struct PackBits<R> {
    packed: R,
    run: io::Cursor<Vec<u8>>,
}

impl<R: Read> Read for PackBits<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        while self.run.fill_buf()?.is_empty() {
            let mut byte = [0];
            self.packed.read_exact(&mut byte)?;
            let (count, run) = (byte[0] as i8, self.run.get_mut());
            let length = usize::from(count.unsigned_abs()) + 1;
            run.clear();
            if count >= 0 {
                run.resize(length, 0);
                self.packed.read_exact(run)?;
            } else if count != i8::MIN {
                self.packed.read_exact(&mut byte)?;
                run.resize(length, byte[0]);
            }
            self.run.set_position(0);
        }
        self.run.read(bytes)
    }
}
