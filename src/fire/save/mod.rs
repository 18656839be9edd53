//! The file format of a saved fire, whose layout is documented on `FireField::save`.
//!
//! A file is a sequence of little-endian 64-bit words and whole arrays, and ends with a checksum.
//! `field` writes and reads the heat automaton, `wild_fuel` the times of arrival, and `checksum`
//! the words themselves. Only the newest version is written, and every version is read. A reader
//! bounds each number, so that no file can make a later step overflow.

mod checksum;
mod field;
mod wild_fuel;

pub use self::checksum::FireLoadError;
