//! Summarises a session's file by reading it through, without keeping its frames in memory.

use std::path::Path;

use super::streaming::{Listener, SessionFile, Tiles};
use crate::files::BadInput;
use crate::fire::Cell;
use crate::frame::Status;
use crate::session::codec::{Against, Cursor, Hashes, Malformed, PackedFrame, Reading, take_frame};
use crate::session::{Header, Origin, Recording, Unranked};
use crate::sim::TickInput;

pub struct Summary {
    pub header: Header,
    pub ticks: u64,
    /// Of the last frame.
    pub status: Status,
    /// Why it ends early, if it does.
    pub damage: Option<String>,
    /// Where the player began, and each place that they travelled to.
    places: Vec<Cell>,
    unranked_by_input: Option<Unranked>,
}

impl Summary {
    /// `progress` is told the bytes read and all that there are.
    pub fn read(path: &Path, progress: impl FnMut(u64, u64)) -> Result<Self, BadInput> {
        Ok(Self::of_file(SessionFile::open(path, Tiles::Skip)?, |_, _| {}, progress))
    }

    /// `each_tick` is told every input, with the hashes of the state after it.
    pub(in crate::session) fn of_file(
        mut file: SessionFile,
        each_tick: impl FnMut(&TickInput, Hashes),
        mut progress: impl FnMut(u64, u64),
    ) -> Self {
        let (header, frame) = (file.header.clone(), file.first.clone());
        let status = frame.status();
        let places = vec![Cell::containing(status.player.feet)];
        let summary =
            Self { header, ticks: 0, status, damage: None, places, unranked_by_input: None };
        let mut summariser = Summariser { summary, frame, each_tick };
        file.play(&mut summariser).for_each(|(done, all)| progress(done, all));
        Self { damage: file.damage, ..summariser.summary }
    }

    pub fn of(recording: &mut Recording) -> Self {
        let mut inputs = recording.ticks.iter().map(|(input, _)| input);
        Self {
            unranked_by_input: inputs.find_map(Unranked::by_input),
            header: recording.header.clone(),
            ticks: recording.length(),
            status: *recording.track.status(),
            damage: recording.damage.clone(),
            places: recording.places(),
        }
    }

    pub fn unranked(&self) -> Option<Unranked> {
        Unranked::by_header(&self.header).or(self.unranked_by_input)
    }

    /// Whether everywhere that the player goes is in range, with the world set down there.
    pub fn check_origin(&self, origin: Origin) -> Result<(), &'static str> {
        self.places.iter().all(|cell| origin.reaches(*cell)).then_some(()).ok_or(Origin::TOO_FAR)
    }
}

struct Summariser<F> {
    summary: Summary,
    /// The last one, without its layers.
    frame: PackedFrame,
    each_tick: F,
}

impl<F: FnMut(&TickInput, Hashes)> Listener for Summariser<F> {
    fn key(&mut self, changes: &[u8]) -> Result<(), Malformed> {
        let bytes = &mut Cursor(changes);
        take_frame(bytes, &mut self.frame, Against::LastKey, Reading::FileWithoutLayers)?;
        self.summary.status = self.frame.status();
        Ok(())
    }

    fn tick(
        &mut self,
        input: TickInput,
        hashes: Hashes,
        rest: &mut Cursor,
    ) -> Result<(), Malformed> {
        take_frame(rest, &mut self.frame, Against::LastTick, Reading::FileWithoutLayers)?;
        let (summary, now) = (&mut self.summary, self.frame.status());
        if now.player.travels > summary.status.player.travels {
            summary.places.push(Cell::containing(now.player.feet));
        }
        (summary.ticks, summary.status) = (summary.ticks + 1, now);
        summary.unranked_by_input = summary.unranked_by_input.or(Unranked::by_input(&input));
        (self.each_tick)(&input, hashes);
        Ok(())
    }
}
