//! Giving a parser damaged files. `cargo test` tries a few, and `.ci/fuzz` searches with libFuzzer.

#[cfg(fuzzing)]
mod guided;

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::TestRunner;

const CASES: u32 = 100;
/// An edit puts one of these in place of up to four bytes.
const DAMAGE: &[&[u8]] = &[b"", b"\0", b"\n", b"-", b"9e99", b"0", &[0x7f], &[0xff; 4]];

/// Reads a file and uses what it holds. Says whether it took the file.
pub type Parser = fn(&[u8]) -> bool;

/// `parser` must take each of `samples`, refuse some damaged copies, and panic at none.
pub fn fuzz(samples: &[impl AsRef<[u8]>], parser: Parser) {
    let samples: Vec<&[u8]> = samples.iter().map(AsRef::as_ref).collect();
    #[cfg(fuzzing)]
    guided::search(&samples, parser);
    for (number, sample) in samples.iter().enumerate() {
        assert!(parser(sample), "sample {number} is refused");
    }

    let edits = prop::collection::vec((any::<Index>(), 0..=4usize, select(DAMAGE)), 1..4);
    let refused = Cell::new(0);
    let damage = |(sample, edits): (Index, Vec<(Index, usize, &[u8])>)| {
        let mut file = sample.get(&samples).to_vec();
        for (at, count, bytes) in edits {
            let at = at.index(file.len() + 1);
            file.splice(at..file.len().min(at + count), bytes.iter().copied());
        }
        refused.update(|count| count + u32::from(!parser(&file)));
        Ok(())
    };
    TestRunner::new(crate::seeded(CASES)).run(&(any::<Index>(), edits), damage).unwrap();
    assert!(refused.get() > 0, "no damage was noticed");
}

/// For a parser that takes a path.
#[cfg(feature = "streaming")]
pub fn in_file(bytes: &[u8]) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    file
}
