//! Checks of a TIFF's header, and changes to it in memory that let the `tiff` crate read what surveys publish.

const WIDTH: u64 = 256;
const HEIGHT: u64 = 257;
const PHOTOMETRIC: u64 = 262;
const WHITE_IS_ZERO: u64 = 0;
const GREY: u32 = 1;
const PALETTE: u64 = 3;
const SHORT: u32 = 3;
const LONG: u32 = 4;

/// The first picture's entries.
pub(super) struct Header<'a>(pub &'a mut [u8]);

impl Header<'_> {
    fn number(&self, at: usize, bytes: usize) -> Option<u64> {
        let bytes = self.0.get(at..)?.get(..bytes)?.iter();
        let push = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        Some(if self.0.starts_with(b"II") {
            bytes.rev().fold(0, push)
        } else {
            bytes.fold(0, push)
        })
    }

    fn put(&mut self, at: usize, bytes: usize, number: u32) -> Option<()> {
        let is_little = self.0.starts_with(b"II");
        let field = self.0.get_mut(at..)?.get_mut(..bytes)?;
        field.copy_from_slice(&number.to_le_bytes()[..bytes]);
        (!is_little).then(|| field.reverse());
        Some(())
    }

    /// The bytes of an offset or a count, which in BigTIFF are more.
    fn word(&self) -> usize {
        if self.number(2, 2) == Some(43) { 8 } else { 4 }
    }

    /// Where each starts, as far as the file goes.
    fn entries(&self) -> Option<impl Iterator<Item = usize>> {
        let word = self.word();
        let (directory, count_bytes) =
            (usize::try_from(self.number(word, word)?).ok()?, if word == 8 { 8 } else { 2 });
        let count = usize::try_from(self.number(directory, count_bytes)?).ok()?;
        Some((directory + count_bytes..self.0.len()).step_by(4 + 2 * word).take(count))
    }

    /// Where a tag's type is, and where its value is.
    fn find(&self, tag: u64) -> Option<(usize, usize)> {
        let entry = self.entries()?.find(|entry| self.number(*entry, 2) == Some(tag))?;
        Some((entry + 2, entry + 4 + self.word()))
    }

    /// Whether a tag claims more values than the file has bytes. The crate would make room for them all.
    pub fn has_overlong_tag(&self) -> bool {
        let count = |entry: usize| self.number(entry + 4, self.word());
        self.entries().into_iter().flatten().any(|entry| count(entry) > Some(self.0.len() as u64))
    }

    fn set(&mut self, tag: u64, number: u32) -> Option<()> {
        let (kind, value) = self.find(tag)?;
        let (code, bytes) = if number > u16::MAX.into() { (LONG, 4) } else { (SHORT, 2) };
        self.put(kind, 2, code).and(self.put(value, bytes, number))
    }

    /// Only the numbers are wanted. The crate refuses a table of colours, which fuel maps often have,
    /// and inverts a picture whose zero is white.
    pub fn drop_colors(&mut self) {
        let kind = self.find(PHOTOMETRIC).and_then(|(_, value)| self.number(value, 2));
        if matches!(kind, Some(PALETTE | WHITE_IS_ZERO)) {
            self.set(PHOTOMETRIC, GREY);
        }
    }

    /// The tiles at the edges are stored whole. When it trims them, version 0.11 of the crate panics
    /// on separate planes and fails on some LZW, so this says that they need no trimming.
    pub fn resize(&mut self, [columns, rows]: [u32; 2]) {
        self.set(WIDTH, columns);
        self.set(HEIGHT, rows);
    }
}
