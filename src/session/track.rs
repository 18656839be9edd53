//! Every frame of a session, kept small and found quickly.
//!
//! It is a key frame each ten seconds with packed deltas between, so a seek unpacks one stretch
//! however long the session is. Most key frames are packed too, each against the one before.
//!
//! A long session's packed bytes are on disk. If the disk loses them, the track is made again, from
//! the session's own file or from its inputs.

use std::collections::VecDeque;
use std::sync::Arc;

use super::archive::{Archive, Packed};
use super::codec::{Against, Reading, put_frame, put_input, take_frame, take_input};
use super::format::{KEY_TICKS, OverLimit};
use super::unpacked::{CHECKED, Unpacked};
use super::wire::{Cursor, Malformed};
use crate::sim::{ActorKind, Frame, Gauges, MAX_ECHOES, Outcome, TickInput, Tool};

/// The stretch being shown, and those on either side.
const UNPACKED_STRETCHES: usize = 3;
/// One key frame in this many is kept whole, and a seek starts from that one.
const KEYS_PER_WHOLE: usize = 12;
/// Only this many of the latest echoes are looked at for one that is still there.
const RECENT_ECHOES: usize = 256;

/// Makes a track again, given the input of each tick.
pub(super) type Remake =
    Box<dyn FnMut(&mut dyn Iterator<Item = TickInput>) -> Option<Track> + Send + Sync>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MarkKind {
    Outbreak,
    Torch,
    Burst,
    HouseLost,
    VillagerLost,
    Travel,
    Switch,
    Won,
    Lost,
}

/// An event worth showing on a timeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    pub tick: u64,
    pub kind: MarkKind,
}

/// The time for which an echo was there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EchoSpan {
    pub lane: u8,
    /// The first frame to have it, and the last, or the tick at which it is due to fade.
    pub first: u64,
    pub last: u64,
    id: i64,
}

struct Stretch {
    /// The last stretch always has it.
    key: Option<Arc<Frame>>,
    /// From the key frame before, unless this one is to stay whole.
    key_changes: Option<Packed>,
    deltas: Packed,
    /// They never go to disk, since lost frames are made again from them.
    inputs: Vec<u8>,
}

impl Stretch {
    fn new(key: Arc<Frame>, key_changes: Option<Packed>) -> Self {
        Self { key: Some(key), key_changes, deltas: Packed::default(), inputs: Vec::new() }
    }

    fn inputs(&self) -> impl Iterator<Item = TickInput> {
        let mut bytes = Cursor(&self.inputs);
        std::iter::from_fn(move || take_input(&mut bytes).ok())
    }
}

pub struct Track {
    stretches: Vec<Stretch>,
    /// The last stretch's deltas, not yet packed.
    open: Vec<u8>,
    last: Arc<Frame>,
    marks: Vec<Mark>,
    echoes: Vec<EchoSpan>,
    unpacked: VecDeque<Unpacked>,
    archive: Archive,
    remake: Option<Remake>,
    has_lost_frames: bool,
}

impl Track {
    pub(super) fn new(first: Arc<Frame>, archive: Archive) -> Self {
        let stretches = vec![Stretch::new(Arc::clone(&first), None)];
        let (open, marks, echoes, unpacked, remake, has_lost_frames) = Default::default();
        let last = first;
        Self { stretches, open, last, marks, echoes, unpacked, archive, remake, has_lost_frames }
    }

    /// Says how it is made again if the disk loses its frames.
    pub(super) fn remade_by(self, remake: Remake) -> Self {
        Self { remake: Some(remake), ..self }
    }

    /// Whether the disk lost frames that could not be made again. An earlier one stands in for each.
    pub fn has_lost_frames(&self) -> bool {
        self.has_lost_frames
    }

    pub fn last(&self) -> &Arc<Frame> {
        &self.last
    }

    pub fn marks(&self) -> &[Mark] {
        &self.marks
    }

    pub fn echoes(&self) -> &[EchoSpan] {
        &self.echoes
    }

    pub(super) fn last_key(&self) -> &Arc<Frame> {
        self.stretches.last().and_then(|last| last.key.as_ref()).expect("the last key is whole")
    }

    /// Whether a key frame must come before the next tick.
    pub(super) fn needs_key(&self) -> bool {
        self.last.tick == self.last_key().tick + KEY_TICKS
    }

    /// Adds the next tick's frame, and gives its delta if a file can hold that.
    pub(super) fn push(
        &mut self,
        input: &TickInput,
        frame: &Arc<Frame>,
    ) -> Result<&[u8], OverLimit> {
        let (start, before) =
            (self.open.len(), std::mem::replace(&mut self.last, Arc::clone(frame)));
        let fits = put_frame(&mut self.open, &before, frame, Against::LastTick);
        self.keep_input(input);
        self.mark(&before.gauges);
        fits.map(|()| &self.open[start..])
    }

    /// Adds the next tick from its delta. After an error, only [`cut`](Self::cut) mends the last frame.
    pub(super) fn push_delta(
        &mut self,
        input: &TickInput,
        bytes: &mut Cursor,
    ) -> Result<(), Malformed> {
        let (all, before) = (bytes.0, self.last.gauges);
        let frame = Arc::make_mut(&mut self.last);
        frame.tick += 1;
        take_frame(bytes, frame, Against::LastTick, Reading::File)?;
        self.open.extend(&all[..all.len() - bytes.0.len()]);
        self.keep_input(input);
        self.mark(&before);
        Ok(())
    }

    fn keep_input(&mut self, input: &TickInput) {
        if let Some(open) = self.stretches.last_mut() {
            put_input(&mut open.inputs, input);
        }
    }

    /// `changes` make it from the last key frame.
    pub(super) fn push_key(&mut self, key: Arc<Frame>, changes: Vec<u8>) {
        let stays_whole = self.stretches.len().is_multiple_of(KEYS_PER_WHOLE);
        let key_changes = (!stays_whole).then(|| self.archive.keep(changes));
        if let Some(closed) = self.stretches.last_mut() {
            closed.deltas = self.archive.keep(self.open.clone());
            closed.inputs.shrink_to_fit();
            closed.key.take_if(|_| closed.key_changes.is_some());
        }
        self.unpacked.retain(|unpacked| unpacked.stretch + 1 != self.stretches.len());
        self.open.clear();
        self.last = Arc::clone(&key);
        self.stretches.push(Stretch::new(key, key_changes));
    }

    fn mark(&mut self, before: &Gauges) {
        let now = &self.last.gauges;
        let has_ended = now.outcome != before.outcome;
        let events = [
            (now.outbreaks > before.outbreaks, MarkKind::Outbreak),
            (now.tool() == Tool::Torch && now.is_using > before.is_using, MarkKind::Torch),
            (now.bursts > before.bursts, MarkKind::Burst),
            (now.houses < before.houses, MarkKind::HouseLost),
            (now.villagers < before.villagers, MarkKind::VillagerLost),
            (now.travels > before.travels, MarkKind::Travel),
            (now.switches != before.switches, MarkKind::Switch),
            (has_ended, if now.outcome() == Outcome::Won { MarkKind::Won } else { MarkKind::Lost }),
        ];
        let happened = events.into_iter().filter(|(happened, _)| *happened);
        self.marks.extend(happened.map(|(_, kind)| Mark { tick: self.last.tick, kind }));
        if before.echoes | now.echoes != 0 {
            self.note_echoes();
        }
    }

    /// Brings the spans up to date with the last frame.
    fn note_echoes(&mut self) {
        let (frame, tick) = (&self.last, self.last.tick);
        for span in
            self.echoes.iter_mut().rev().take(RECENT_ECHOES).filter(|span| span.last >= tick)
        {
            if frame.actor(span.id).is_none() {
                span.last = tick - 1;
            }
        }
        for echo in frame.all(ActorKind::Echo).take(MAX_ECHOES.into()) {
            let last = (echo.state as u64).max(tick);
            match self.echoes.iter_mut().rev().take(RECENT_ECHOES).find(|span| span.id == echo.id) {
                Some(span) => span.last = last,
                None => {
                    self.echoes.push(EchoSpan { lane: echo.lane(), first: tick, last, id: echo.id })
                }
            }
        }
    }

    /// Forgets everything after `tick`.
    pub(super) fn cut(&mut self, tick: u64) {
        if tick >= self.last.tick {
            return;
        }
        let (frame, offset) =
            self.find(tick).expect("a session being played can be simulated again");
        let is_closed = |unpacked: &Unpacked| unpacked.stretch + 1 < self.stretches.len();
        if let Some(unpacked) = self.unpacked.pop_front().filter(is_closed) {
            self.stretches.truncate(unpacked.stretch + 1);
            self.stretches[unpacked.stretch].key = Some(Arc::clone(unpacked.key()));
            self.open = unpacked.bytes;
        }
        self.open.truncate(offset);
        if let Some(open) = self.stretches.last_mut() {
            let kept: Vec<TickInput> = open.inputs().take((tick % KEY_TICKS) as usize).collect();
            open.inputs.clear();
            kept.iter().for_each(|input| put_input(&mut open.inputs, input));
        }
        self.unpacked.clear();
        self.marks.retain(|mark| mark.tick <= tick);
        self.echoes.retain(|span| span.first <= tick);
        self.last = frame;
        self.note_echoes();
    }

    /// The frame after `tick` ticks, or the last one.
    pub fn frame(&mut self, tick: u64) -> Arc<Frame> {
        if tick >= self.last.tick {
            return Arc::clone(&self.last);
        }
        self.find(tick).map(|(frame, _)| frame).unwrap_or_else(|| {
            self.has_lost_frames = true;
            let earlier = self.stretches.iter().take((tick / KEY_TICKS) as usize + 1);
            let key = earlier.rev().find_map(|stretch| stretch.key.as_deref());
            Arc::new(Frame { tick, ..key.cloned().unwrap_or_default() })
        })
    }

    fn key(&self, stretch: usize) -> Option<Arc<Frame>> {
        let Stretch { key, key_changes, .. } = &self.stretches[stretch];
        if key.is_some() {
            return key.clone();
        }
        let changes = key_changes.as_ref()?.bytes()?;
        let mut key = Arc::unwrap_or_clone(self.key(stretch - 1)?);
        take_frame(&mut Cursor(&changes), &mut key, Against::LastKey, Reading::Own).expect(CHECKED);
        Some(Arc::new(Frame { tick: stretch as u64 * KEY_TICKS, ..key }))
    }

    /// The frame, and the offset of the next delta. It leaves the tick's stretch at the front of `unpacked`.
    fn find(&mut self, tick: u64) -> Option<(Arc<Frame>, usize)> {
        self.unpack(tick).or_else(|| {
            self.make_again()?;
            self.unpack(tick)
        })
    }

    /// `None` if the disk has lost it.
    fn unpack(&mut self, tick: u64) -> Option<(Arc<Frame>, usize)> {
        let stretch = ((tick / KEY_TICKS) as usize).min(self.stretches.len() - 1);
        let is_open = stretch + 1 == self.stretches.len();
        let known = self.unpacked.iter().position(|unpacked| unpacked.stretch == stretch);
        let mut unpacked = match known.and_then(|index| self.unpacked.remove(index)) {
            Some(unpacked) => unpacked,
            None if is_open => Unpacked::new(stretch, self.key(stretch)?, Vec::new()),
            None => {
                Unpacked::new(stretch, self.key(stretch)?, self.stretches[stretch].deltas.bytes()?)
            }
        };
        let found = unpacked.frame(tick, is_open.then_some(&self.open[..]));
        self.unpacked.push_front(unpacked);
        self.unpacked.truncate(UNPACKED_STRETCHES);
        Some(found)
    }

    /// The new track does not use the disk, so this is tried only once.
    fn make_again(&mut self) -> Option<()> {
        let mut remake = self.remake.take()?;
        bevy::log::warn!(
            "the temporary file of frames cannot be read, so they are being made again"
        );
        let again = remake(&mut self.stretches.iter().flat_map(Stretch::inputs))?;
        (again.last == self.last).then(|| *self = again)
    }

    /// Moves all that is packed to disk, and gives that file.
    #[cfg(test)]
    pub(super) fn spill(&mut self) -> std::fs::File {
        self.unpacked.clear();
        let all = self.stretches.iter().flat_map(|it| it.key_changes.iter().chain([&it.deltas]));
        self.archive.spill(all)
    }
}
