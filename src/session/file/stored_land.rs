//! The chunks that a session's file holds. They stay packed as the file has them, at a tenth of their
//! size, and each is decoded when it is asked for.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use bevy::platform::collections::HashMap;
use miniz_oxide::inflate::decompress_to_vec;

use crate::session::codec::{Cursor, take_chunk};
use crate::world::{Chunk, ChunkKey};

/// Neighbouring chunks were written together, so the records last used are kept unpacked.
const UNPACKED_RECORDS: usize = 8;

#[derive(Default)]
pub struct StoredLand {
    records: Vec<Box<[u8]>>,
    /// The number of each chunk's record, and where it starts in that.
    places: HashMap<ChunkKey, (u32, u32)>,
    unpacked: Mutex<VecDeque<(u32, Arc<[u8]>)>>,
}

impl StoredLand {
    pub fn add(&mut self, packed: Vec<u8>, chunks: Vec<(ChunkKey, usize)>) {
        let record = self.records.len() as u32;
        self.places.extend(chunks.into_iter().map(|(key, start)| (key, (record, start as u32))));
        self.records.push(packed.into());
    }

    pub fn chunk(&self, key: ChunkKey, format_version: u32) -> Option<Chunk> {
        let (record, start) = *self.places.get(&key)?;
        let payload = self.payload(record)?;
        Some(take_chunk(&mut Cursor(&payload[start as usize..]), format_version).ok()?.1)
    }

    fn payload(&self, record: u32) -> Option<Arc<[u8]>> {
        let mut unpacked = self.unpacked.lock().unwrap_or_else(PoisonError::into_inner);
        let known = unpacked.iter().position(|(other, _)| *other == record);
        let payload = match known.and_then(|index| unpacked.remove(index)) {
            Some((_, payload)) => payload,
            None => decompress_to_vec(&self.records[record as usize]).ok()?.into(),
        };
        unpacked.truncate(UNPACKED_RECORDS - 1);
        unpacked.push_front((record, Arc::clone(&payload)));
        Some(payload)
    }
}
