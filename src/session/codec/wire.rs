//! Numbers as bytes. Unsigned ones are LEB128 varints, and signed ones are zigzag-encoded first.

/// The bytes do not hold what they should.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Malformed;

/// Something that a file cannot hold, as words that say which limit it is over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OverLimit(pub &'static str);

pub trait Put {
    fn put_unsigned(&mut self, value: u64);

    #[inline]
    fn put_signed(&mut self, value: i64) {
        self.put_unsigned((value << 1 ^ value >> 63) as u64);
    }

    /// A mask of the fields that differ, then each difference.
    fn put_changes<const N: usize>(&mut self, old: &[i64; N], new: &[i64; N]) {
        const { assert!(N <= u64::BITS as usize, "the mask has a bit for each field") };
        let differs = old.iter().zip(new).map(|(old, new)| u64::from(old != new));
        self.put_unsigned(differs.rev().fold(0, |mask, bit| mask << 1 | bit));
        for (old, new) in old.iter().zip(new).filter(|(old, new)| old != new) {
            self.put_signed(new.wrapping_sub(*old));
        }
    }
}

impl Put for Vec<u8> {
    #[inline]
    fn put_unsigned(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.push(value as u8);
    }
}

/// The bytes not yet read.
pub struct Cursor<'a>(pub &'a [u8]);

impl<'a> Cursor<'a> {
    pub fn bytes(&mut self, count: usize) -> Result<&'a [u8], Malformed> {
        self.0.split_off(..count).ok_or(Malformed)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        self.bytes(N)?.try_into().map_err(|_| Malformed)
    }

    #[inline]
    pub fn unsigned<T: TryFrom<u64>>(&mut self) -> Result<T, Malformed> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.0.split_off_first().ok_or(Malformed)?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte & 0x80 == 0 {
                return T::try_from(value).map_err(|_| Malformed);
            }
        }
        Err(Malformed)
    }

    #[inline]
    pub fn signed<T: TryFrom<i64>>(&mut self) -> Result<T, Malformed> {
        let value: u64 = self.unsigned()?;
        T::try_from((value >> 1) as i64 ^ -((value & 1) as i64)).map_err(|_| Malformed)
    }

    /// A count that is `max` or less.
    pub fn count(&mut self, max: usize) -> Result<usize, Malformed> {
        Some(self.unsigned()?).filter(|count| *count <= max).ok_or(Malformed)
    }

    /// An entry of `all`, by its index.
    pub fn one_of<T: Copy>(&mut self, all: &[T]) -> Result<T, Malformed> {
        all.get(self.unsigned::<usize>()?).copied().ok_or(Malformed)
    }

    /// The inverse of [`Put::put_changes`]. Fields past the end of `fields` are skipped.
    pub fn changes(&mut self, fields: &mut [i64]) -> Result<(), Malformed> {
        let mut mask: u64 = self.unsigned()?;
        while mask != 0 {
            let change: i64 = self.signed()?;
            if let Some(field) = fields.get_mut(mask.trailing_zeros() as usize) {
                *field = field.wrapping_add(change);
            }
            mask &= mask - 1;
        }
        Ok(())
    }
}
