//! What is known of a path without opening it.

use jiff::Timestamp;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryKind {
    File,
    Folder,
    /// A pipe or a device. It has no contents to lose, and cannot be read twice.
    Stream,
}

#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub kind: EntryKind,
    pub length: u64,
    pub modified: Timestamp,
}
