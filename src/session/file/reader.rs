//! Reads a session's file for replay. A damaged file is read up to the damage.

use std::path::Path;
use std::sync::Arc;

use super::stored_land::StoredLand;
use super::streaming::{Listener, SessionFile, Tiles};
use crate::files::BadInput;
use crate::platform::{storage, threads};
use crate::session::codec::{
    Against, Cursor, Hashes, KEY_TICKS, Malformed, PackedFrame, Reading, take_frame,
};
use crate::session::track::{Archive, simulate_track};
use crate::session::{Header, Recording, Track};
use crate::sim::TickInput;
use crate::world::{Blueprint, ChunkKey, ChunkStore};

/// Reads a session. Damage after its first frame is not an error: the recording says where it ends.
///
/// `progress` is told the bytes read and all that there are.
pub fn read(path: &Path, progress: impl FnMut(u64, u64)) -> Result<Recording, BadInput> {
    let mut file = SessionFile::open(path, Tiles::Keep)?;
    let contents = Contents::of(&mut file, Archive::default(), progress);
    Ok(recording_of(file, contents))
}

/// The same, as a task beside a running game.
pub async fn read_in_background(
    path: &Path,
    mut progress: impl FnMut(u64, u64),
) -> Result<Recording, BadInput> {
    let mut file = storage::with_session(path, || SessionFile::open(path, Tiles::Keep)).await?;
    let mut contents = Contents::new(&file, Archive::default());
    for (done, all) in file.play(&mut contents) {
        progress(done, all);
        threads::give_way().await;
    }
    Ok(recording_of(file, contents.finish()))
}

#[cfg(test)]
pub fn read_from(bytes: &[u8], mut progress: impl FnMut(u64)) -> Result<Recording, String> {
    let source = Box::new(std::io::Cursor::new(bytes.to_vec()));
    let mut file = SessionFile::from_source(source, Tiles::Keep)?;
    let contents = Contents::of(&mut file, Archive::default(), |done, _| progress(done));
    Ok(recording_of(file, contents))
}

fn recording_of(mut file: SessionFile, Contents { track, ticks, land }: Contents) -> Recording {
    let (header, damage) = (file.header.clone(), file.damage.clone());
    let version = header.format_version;
    let store = ChunkStore::with_stored(blueprint(&header), move |key| land.chunk(key, version));
    // The file stays open, so this works even once it has been moved or deleted.
    let length = track.last().tick;
    let track = track.remade_by(Box::new(move |inputs| {
        let again = Contents::of(&mut file, Archive::in_memory(), |_, _| {}).track;
        if again.last().tick == length {
            return Some(again);
        }
        let start = file.header.start().ok().filter(|_| file.header.other_rules().is_none())?;
        Some(simulate_track(&start, inputs))
    }));
    Recording { header, store, ticks, track, damage }
}

/// For the land that the file does not hold. A scenario that cannot be read leaves the generator's.
fn blueprint(header: &Header) -> Blueprint {
    let mut blueprint = header
        .start()
        .map_or_else(|_| Blueprint::generated(header.seed), |start| start.scenario.blueprint());
    (blueprint.models, blueprint.landscape) = (header.models.clone(), header.ground.clone());
    blueprint
}

struct Contents {
    track: Track,
    ticks: Vec<(TickInput, Hashes)>,
    land: StoredLand,
}

impl Contents {
    fn new(file: &SessionFile, archive: Archive) -> Self {
        let track = Track::new(file.first.clone(), archive);
        Self { track, ticks: Vec::new(), land: StoredLand::default() }
    }

    fn of(file: &mut SessionFile, archive: Archive, mut progress: impl FnMut(u64, u64)) -> Self {
        let mut contents = Self::new(file, archive);
        file.play(&mut contents).for_each(|(done, all)| progress(done, all));
        contents.finish()
    }

    /// A delta that failed halfway has spoilt the last frame, so that is made again.
    fn finish(mut self) -> Self {
        self.track.cut(self.ticks.len() as u64);
        self
    }
}

impl Listener for Contents {
    fn land(&mut self, packed: Vec<u8>, chunks: Vec<(ChunkKey, usize)>) {
        self.land.add(packed, chunks);
    }

    fn key(&mut self, changes: &[u8]) -> Result<(), Malformed> {
        let mut key = PackedFrame::clone(self.track.last_key());
        let tick = key.tick + KEY_TICKS;
        take_frame(&mut Cursor(changes), &mut key, Against::LastKey, Reading::File)?;
        self.track.push_key(Arc::new(PackedFrame { tick, ..key }), changes.to_vec());
        Ok(())
    }

    fn tick(
        &mut self,
        input: TickInput,
        hashes: Hashes,
        rest: &mut Cursor,
    ) -> Result<(), Malformed> {
        self.track.push_delta(&input, rest)?;
        self.ticks.push((input, hashes));
        Ok(())
    }
}
