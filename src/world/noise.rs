//! Perlin noise that neither repeats nor loses precision, however far it is from the origin.
//!
//! Perlin noise blends random gradients at the corners of a square lattice. Here the lattice square
//! is found in integers and its corners are hashed in 64 bits, so only the position within one
//! square is ever a float. The `noise` crate does the blending.

use noise::core::perlin::perlin_2d;
use noise::permutationtable::NoiseHasher;

use crate::fire::Cell;
use crate::rng::{HashRng, Stream};

/// Hashes the corners of one lattice square. The crate's own table would repeat after 256 squares.
struct Lattice {
    stream: Stream,
    square: Cell,
}

impl NoiseHasher for Lattice {
    fn hash(&self, corner: &[isize]) -> usize {
        let corner = self.square.offset(corner[0] as i64, corner[1] as i64);
        (self.stream.at(corner.x, corner.z).to_bits() >> 56) as usize
    }
}

/// One octave of noise. Each `purpose` gives a different pattern for the same seed.
#[derive(Clone, Copy)]
pub struct Noise {
    stream: Stream,
    wavelength: i64,
}

impl Noise {
    pub fn new(seed: u64, purpose: &str, wavelength_metres: i64) -> Self {
        let stream = Stream::from_bits(HashRng::new(seed, Stream::named(purpose)).draw());
        Self { stream, wavelength: wavelength_metres }
    }

    /// The noise at the corner of a cell, from -1 to 1.
    pub fn at(self, place: Cell) -> f64 {
        let square =
            Cell::new(place.x.div_euclid(self.wavelength), place.z.div_euclid(self.wavelength));
        let within = [place.x, place.z]
            .map(|metres| metres.rem_euclid(self.wavelength) as f64 / self.wavelength as f64);
        perlin_2d(within.into(), &Lattice { stream: self.stream, square })
    }
}
