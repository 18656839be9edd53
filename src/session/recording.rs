//! A session in memory: its inputs, its frames and its land.

use std::sync::Arc;

use super::codec::Hashes;
use super::{Header, MarkKind, Origin, Track};
use crate::fire::Cell;
use crate::sim::TickInput;
use crate::world::ChunkStore;

/// A session in memory, with every rewind applied.
pub struct Recording {
    pub header: Header,
    pub store: Arc<ChunkStore>,
    /// The input of each tick, and the hashes of the state after it.
    pub ticks: Vec<(TickInput, Hashes)>,
    pub track: Track,
    /// Why it ends early, if it does.
    pub damage: Option<String>,
}

impl Recording {
    pub fn length(&self) -> u64 {
        self.ticks.len() as u64
    }

    /// Where the player began, and each place that they travelled to.
    pub(super) fn places(&mut self) -> Vec<Cell> {
        let travels = self.track.marks().iter().filter(|mark| mark.kind == MarkKind::Travel);
        let ticks: Vec<u64> = travels.map(|mark| mark.tick).chain([0]).collect();
        ticks.iter().map(|tick| Cell::containing(self.track.frame(*tick).player.feet)).collect()
    }

    /// Sets its world down elsewhere, if everywhere that the player goes is then in range.
    pub fn move_to(&mut self, origin: Origin) -> Result<(), &'static str> {
        if !self.places().into_iter().all(|cell| origin.reaches(cell)) {
            return Err(Origin::TOO_FAR);
        }
        self.header.origin = origin;
        Ok(())
    }

    pub(super) fn cut(&mut self, tick: u64) {
        self.ticks.truncate(tick as usize);
        self.track.cut(tick);
    }
}
