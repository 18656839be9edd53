//! Every frame of a session, kept small and found quickly.
//!
//! It is a key frame each ten seconds with packed deltas between, so a seek unpacks one stretch
//! however long the session is. Most key frames are packed too, each against the one before.

use std::collections::VecDeque;
use std::sync::Arc;

use super::archive::{Archive, Packed};
use super::codec::{Against, put_frame, take_frame};
use super::format::KEY_TICKS;
use super::wire::{Cursor, Malformed};
use crate::sim::{ActorKind, Frame, Gauges, MAX_ECHOES, Outcome, Tool};

/// The stretch being shown, and those on either side.
const UNPACKED_STRETCHES: usize = 3;
/// One key frame in this many is kept whole, and a seek starts from that one.
const KEYS_PER_WHOLE: usize = 12;
/// So is one that differs from the last by more than this, which keeps it within the codec's limits.
const MAX_PACKED_KEY_BYTES: usize = 4 << 20;
/// Only this many of the latest echoes are looked at for one that is still there.
const RECENT_ECHOES: usize = 256;
const CHECKED: &str = "every delta was made or checked when it was added";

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
}

struct Unpacked {
    stretch: usize,
    bytes: Vec<u8>,
    /// From the key frame on, as far as has been asked for. Each has the offset of the next delta.
    frames: Vec<(Arc<Frame>, usize)>,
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
}

impl Track {
    pub(super) fn new(first: Arc<Frame>) -> Self {
        let stretches = vec![Stretch {
            key: Some(Arc::clone(&first)),
            key_changes: None,
            deltas: Packed::default(),
        }];
        let (open, marks, echoes, unpacked, archive) = Default::default();
        Self { stretches, open, last: first, marks, echoes, unpacked, archive }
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

    /// Adds the next tick's frame, and gives its delta.
    pub(super) fn push(&mut self, frame: &Arc<Frame>) -> &[u8] {
        let (start, before) =
            (self.open.len(), std::mem::replace(&mut self.last, Arc::clone(frame)));
        put_frame(&mut self.open, &before, frame, Against::LastTick);
        self.mark(&before.gauges);
        &self.open[start..]
    }

    /// Adds the next tick from its delta. After an error, only [`cut`](Self::cut) mends the last frame.
    pub(super) fn push_delta(&mut self, bytes: &mut Cursor) -> Result<(), Malformed> {
        let (all, before) = (bytes.0, self.last.gauges);
        let frame = Arc::make_mut(&mut self.last);
        frame.tick += 1;
        take_frame(bytes, frame, Against::LastTick)?;
        self.open.extend(&all[..all.len() - bytes.0.len()]);
        self.mark(&before);
        Ok(())
    }

    /// `changes` make it from the last key frame.
    pub(super) fn push_key(&mut self, key: Arc<Frame>, changes: Vec<u8>) {
        let stays_whole = self.stretches.len().is_multiple_of(KEYS_PER_WHOLE)
            || changes.len() > MAX_PACKED_KEY_BYTES;
        let key_changes = (!stays_whole).then(|| self.archive.keep(changes));
        if let Some(closed) = self.stretches.last_mut() {
            closed.deltas = self.archive.keep(self.open.clone());
            closed.key.take_if(|_| closed.key_changes.is_some());
        }
        self.unpacked.retain(|unpacked| unpacked.stretch + 1 != self.stretches.len());
        self.open.clear();
        self.last = Arc::clone(&key);
        self.stretches.push(Stretch { key: Some(key), key_changes, deltas: Packed::default() });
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
        let (frame, offset) = self.find(tick);
        let is_closed = |unpacked: &Unpacked| unpacked.stretch + 1 < self.stretches.len();
        if let Some(unpacked) = self.unpacked.pop_front().filter(is_closed) {
            self.stretches.truncate(unpacked.stretch + 1);
            self.stretches[unpacked.stretch].key = Some(Arc::clone(&unpacked.frames[0].0));
            self.open = unpacked.bytes;
        }
        self.open.truncate(offset);
        self.unpacked.clear();
        self.marks.retain(|mark| mark.tick <= tick);
        self.echoes.retain(|span| span.first <= tick);
        self.last = frame;
        self.note_echoes();
    }

    /// The frame after `tick` ticks, or the last one.
    pub fn frame(&mut self, tick: u64) -> Arc<Frame> {
        if tick >= self.last.tick { Arc::clone(&self.last) } else { self.find(tick).0 }
    }

    fn key(&self, stretch: usize) -> Arc<Frame> {
        let Stretch { key, key_changes, .. } = &self.stretches[stretch];
        let Some(changes) = key_changes.as_ref().filter(|_| key.is_none()) else {
            return Arc::clone(key.as_ref().expect("a key is whole or packed"));
        };
        let mut key = Arc::unwrap_or_clone(self.key(stretch - 1));
        take_frame(&mut Cursor(&changes.bytes()), &mut key, Against::LastKey).expect(CHECKED);
        Arc::new(Frame { tick: stretch as u64 * KEY_TICKS, ..key })
    }

    /// Leaves the tick's stretch at the front of `unpacked`.
    fn find(&mut self, tick: u64) -> (Arc<Frame>, usize) {
        let stretch = ((tick / KEY_TICKS) as usize).min(self.stretches.len() - 1);
        let is_open = stretch + 1 == self.stretches.len();
        let known = self.unpacked.iter().position(|unpacked| unpacked.stretch == stretch);
        let mut unpacked =
            known.and_then(|index| self.unpacked.remove(index)).unwrap_or_else(|| Unpacked {
                stretch,
                bytes: if is_open { Vec::new() } else { self.stretches[stretch].deltas.bytes() },
                frames: vec![(self.key(stretch), 0)],
            });
        let (bytes, wanted) = (
            if is_open { &self.open } else { &unpacked.bytes },
            (tick - unpacked.frames[0].0.tick) as usize,
        );
        for earlier in unpacked.frames.len() - 1..wanted {
            let (frame, offset) = &unpacked.frames[earlier];
            let (mut frame, mut rest) =
                (Frame { tick: frame.tick + 1, ..Frame::clone(frame) }, Cursor(&bytes[*offset..]));
            take_frame(&mut rest, &mut frame, Against::LastTick).expect(CHECKED);
            unpacked.frames.push((Arc::new(frame), bytes.len() - rest.0.len()));
        }
        let found = unpacked.frames[wanted].clone();
        self.unpacked.push_front(unpacked);
        self.unpacked.truncate(UNPACKED_STRETCHES);
        found
    }
}
