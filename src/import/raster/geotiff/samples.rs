//! Decodes one row of a TIFF into numbers, for each bit depth, byte order and predictor.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Format {
    Unsigned,
    Signed,
    Float,
}

/// The filter that was applied to a row to make it compress better.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Predictor {
    None,
    /// Each number is stored as its difference from the one to its left.
    Horizontal,
    /// The row has the highest byte of every number, then the next highest, and so on. Each byte is
    /// stored as its difference from that of the cell to its left.
    FloatingPoint,
}

/// How the numbers in a row are laid out.
#[derive(Clone, Copy, Debug)]
pub(super) struct SampleLayout {
    pub format: Format,
    pub bits: usize,
    /// How many numbers a row has for each cell.
    pub per_cell: usize,
    pub predictor: Predictor,
    pub is_big_endian: bool,
}

/// Converts an IEEE 754 half-precision number. Infinity becomes NaN, which is a gap.
fn half_float(bits: u16) -> f32 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f32::from(bits & 1023) / 1024.0);
    let size = match exponent {
        0 => fraction * 2f32.powi(-14),
        31 => f32::NAN,
        _ => (1.0 + fraction) * 2f32.powi(exponent - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}

impl SampleLayout {
    pub fn can_be_read(&self) -> bool {
        match (self.format, self.bits) {
            (_, 16 | 32 | 64) | (Format::Signed | Format::Unsigned, 8) => true,
            (Format::Unsigned, 1..32) => self.bits != 24 && self.predictor == Predictor::None,
            _ => false,
        }
    }

    pub fn row_bytes(&self, columns: u32) -> u64 {
        (u64::from(columns) * self.per_cell as u64 * self.bits as u64).div_ceil(8)
    }

    /// The raw bits of the number at `index` in a row.
    fn stored(&self, row: &[u8], index: usize) -> u64 {
        let (bytes, push) =
            (self.bits / 8, |number: u64, byte: &u8| number << 8 | u64::from(*byte));
        if !self.bits.is_multiple_of(8) {
            let (start, end) = (index * self.bits, (index + 1) * self.bits);
            let covering = row[start / 8..end.div_ceil(8)].iter().fold(0, push);
            covering >> (end.next_multiple_of(8) - end) & ((1 << self.bits) - 1)
        } else if self.predictor == Predictor::FloatingPoint {
            row[index..].iter().step_by(row.len() / bytes).fold(0, push)
        } else if self.is_big_endian {
            row[index * bytes..][..bytes].iter().fold(0, push)
        } else {
            row[index * bytes..][..bytes].iter().rev().fold(0, push)
        }
    }

    /// Interprets raw bits. Those above the number's own width are ignored.
    fn number(&self, stored: u64) -> f32 {
        let spare = 64 - self.bits;
        match (self.format, self.bits) {
            (Format::Unsigned, _) => (stored << spare >> spare) as f32,
            (Format::Signed, _) => ((stored << spare) as i64 >> spare) as f32,
            (Format::Float, 16) => half_float(stored as u16),
            (Format::Float, 32) => f32::from_bits(stored as u32),
            (Format::Float, _) => f64::from_bits(stored) as f32,
        }
    }

    /// Fills `numbers` with one band's values, from the column `first` on. This overwrites `row`.
    pub fn read(&self, row: &mut [u8], band: usize, first: usize, numbers: &mut [f32]) {
        if self.predictor == Predictor::FloatingPoint {
            for index in self.per_cell..row.len() {
                row[index] = row[index].wrapping_add(row[index - self.per_cell]);
            }
        }
        let stored = |column: usize| self.stored(row, column * self.per_cell + band);
        let adds_up = self.predictor == Predictor::Horizontal;
        let mut left = if adds_up { (0..first).map(stored).fold(0, u64::wrapping_add) } else { 0 };
        for (column, number) in (first..).zip(numbers) {
            left = stored(column).wrapping_add(if adds_up { left } else { 0 });
            *number = self.number(left);
        }
    }
}
