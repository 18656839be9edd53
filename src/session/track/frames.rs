//! Stores every frame of a session as key frames and deltas, with fast seeking.
//!
//! The frames are cut into segments of ten seconds, each a key frame and the deltas that follow it.
//! Most key frames are stored as changes too, each against the one before. If the disk loses a
//! segment that was moved there, the track is made again, from the session's own file or from its inputs.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use super::archive::{Archive, Compressed};
use super::decoding::{CHECKED, DecodedSegment};
use super::events::{EchoSpan, Events, Mark};
use crate::frame::{Frame, Status};
use crate::session::codec::{
    Against, Cursor, KEY_TICKS, Malformed, OverLimit, PackedFrame, Reading,
};
use crate::session::codec::{key_changes, put_frame, put_input, take_frame, take_input};
use crate::sim::TickInput;

/// The segment being shown, and those on either side.
const DECODED_SEGMENTS: usize = 3;
/// One key frame in this many is kept whole, and a seek starts from that one.
const KEYS_PER_WHOLE: usize = 12;

/// Makes a track again, given the input of each tick.
pub(in crate::session) type Remake =
    Box<dyn FnMut(&mut dyn Iterator<Item = TickInput>) -> Option<Track> + Send + Sync>;

struct Segment {
    /// The last segment always has it.
    key: Option<Arc<PackedFrame>>,
    /// From the key frame before, unless this one is to stay whole.
    key_changes: Option<Compressed>,
    deltas: Compressed,
    /// They never go to disk, since lost frames are made again from them.
    inputs: Vec<u8>,
}

impl Segment {
    fn new(key: Arc<PackedFrame>, key_changes: Option<Compressed>) -> Self {
        Self { key: Some(key), key_changes, deltas: Compressed::default(), inputs: Vec::new() }
    }

    fn inputs(&self) -> impl Iterator<Item = TickInput> {
        let mut bytes = Cursor(&self.inputs);
        std::iter::from_fn(move || take_input(&mut bytes).ok())
    }
}

pub struct Track {
    segments: Vec<Segment>,
    /// The last segment's deltas, not yet packed.
    open: Vec<u8>,
    last: Arc<PackedFrame>,
    /// The status of the last frame, which every tick needs. The rest is unpacked only if it is asked for.
    status: Status,
    last_unpacked: OnceLock<Arc<Frame>>,
    events: Events,
    decoded: VecDeque<DecodedSegment>,
    archive: Archive,
    remake: Option<Remake>,
    has_lost_frames: bool,
}

impl Track {
    pub(in crate::session) fn new(first: PackedFrame, archive: Archive) -> Self {
        let last = Arc::new(first);
        Self {
            segments: vec![Segment::new(Arc::clone(&last), None)],
            open: Vec::new(),
            status: last.status(),
            last,
            last_unpacked: OnceLock::new(),
            events: Events::default(),
            decoded: VecDeque::new(),
            archive,
            remake: None,
            has_lost_frames: false,
        }
    }

    /// Says how it is made again if the disk loses its frames.
    pub(in crate::session) fn remade_by(self, remake: Remake) -> Self {
        Self { remake: Some(remake), ..self }
    }

    /// Whether the disk lost frames that could not be made again. An earlier one stands in for each.
    pub fn has_lost_frames(&self) -> bool {
        self.has_lost_frames
    }

    pub fn last(&self) -> &Arc<Frame> {
        self.last_unpacked.get_or_init(|| Arc::new(self.last.unpack()))
    }

    /// That of the last frame.
    pub fn status(&self) -> &Status {
        &self.status
    }

    pub fn marks(&self) -> &[Mark] {
        &self.events.marks
    }

    pub fn echoes(&self) -> &[EchoSpan] {
        &self.events.echoes
    }

    pub(in crate::session) fn last_key(&self) -> &Arc<PackedFrame> {
        self.segments.last().and_then(|last| last.key.as_ref()).expect("the last key is whole")
    }

    /// Adds the next tick's frame, and gives its delta if a file can hold that.
    pub(in crate::session) fn push(
        &mut self,
        input: &TickInput,
        frame: &Frame,
    ) -> Result<&[u8], OverLimit> {
        let (start, packed) = (self.open.len(), PackedFrame::new(frame, &self.last));
        let fits = put_frame(&mut self.open, &self.last, &packed, Against::LastTick);
        self.last = Arc::new(packed);
        self.note_tick(input, Some(frame));
        fits.map(|()| &self.open[start..])
    }

    /// Adds the next tick from its delta. After an error, only [`cut`](Self::cut) mends the last frame.
    pub(in crate::session) fn push_delta(
        &mut self,
        input: &TickInput,
        bytes: &mut Cursor,
    ) -> Result<(), Malformed> {
        let (all, frame) = (bytes.0, Arc::make_mut(&mut self.last));
        frame.tick += 1;
        take_frame(bytes, frame, Against::LastTick, Reading::File)?;
        self.open.extend(&all[..all.len() - bytes.0.len()]);
        self.note_tick(input, None);
        Ok(())
    }

    /// Makes the last frame a key frame if one is due. It gives that as changes from the key frame
    /// before, if a file can hold them.
    pub(in crate::session) fn push_key_if_due(&mut self) -> Option<Result<Vec<u8>, OverLimit>> {
        (self.last.tick == self.last_key().tick + KEY_TICKS).then(|| {
            let (changes, fits) = key_changes(self.last_key(), &self.last);
            self.push_key(Arc::clone(&self.last), changes.clone());
            fits.map(|()| changes)
        })
    }

    /// `frame` is the new last frame, where the caller has it unpacked.
    fn note_tick(&mut self, input: &TickInput, frame: Option<&Frame>) {
        if let Some(open) = self.segments.last_mut() {
            put_input(&mut open.inputs, input);
        }
        let before = std::mem::replace(&mut self.status, self.last.status());
        self.last_unpacked.take();
        self.events.note_changes(self.last.tick, &before, &self.status);
        if before.echoes.is_any_taken() || self.status.echoes.is_any_taken() {
            match frame {
                Some(frame) => self.events.note_echoes(frame),
                None => self.events.note_echoes(&self.last.unpack()),
            }
        }
    }

    fn set_last(&mut self, last: Arc<PackedFrame>) {
        (self.status, self.last, self.last_unpacked) = (last.status(), last, OnceLock::new());
    }

    /// `changes` make it from the last key frame.
    pub(in crate::session) fn push_key(&mut self, key: Arc<PackedFrame>, changes: Vec<u8>) {
        let stays_whole = self.segments.len().is_multiple_of(KEYS_PER_WHOLE);
        let key_changes = (!stays_whole).then(|| self.archive.keep(changes));
        if let Some(closed) = self.segments.last_mut() {
            closed.deltas = self.archive.keep(self.open.clone());
            closed.inputs.shrink_to_fit();
            closed.key.take_if(|_| closed.key_changes.is_some());
        }
        self.decoded.retain(|decoded| decoded.segment + 1 != self.segments.len());
        self.open.clear();
        self.set_last(Arc::clone(&key));
        self.segments.push(Segment::new(key, key_changes));
    }

    /// Forgets everything after `tick`.
    pub(in crate::session) fn cut(&mut self, tick: u64) {
        if tick >= self.last.tick {
            return;
        }
        let (frame, offset) =
            self.find(tick).expect("a session being played can be simulated again");
        let is_closed = |decoded: &DecodedSegment| decoded.segment + 1 < self.segments.len();
        if let Some(decoded) = self.decoded.pop_front().filter(is_closed) {
            self.segments.truncate(decoded.segment + 1);
            self.segments[decoded.segment].key = Some(Arc::clone(decoded.key()));
            self.open = decoded.bytes;
        }
        self.open.truncate(offset);
        if let Some(open) = self.segments.last_mut() {
            let kept: Vec<TickInput> = open.inputs().take((tick % KEY_TICKS) as usize).collect();
            open.inputs.clear();
            kept.iter().for_each(|input| put_input(&mut open.inputs, input));
        }
        self.decoded.clear();
        self.events.cut(&frame.unpack());
        self.set_last(frame);
    }

    /// The frame after `tick` ticks, or the last one.
    pub fn frame(&mut self, tick: u64) -> Arc<Frame> {
        if tick >= self.last.tick {
            return Arc::clone(self.last());
        }
        Arc::new(self.packed_frame(tick).unpack())
    }

    pub(in crate::session) fn packed_frame(&mut self, tick: u64) -> Arc<PackedFrame> {
        if tick >= self.last.tick {
            return Arc::clone(&self.last);
        }
        self.find(tick).map(|(frame, _)| frame).unwrap_or_else(|| {
            self.has_lost_frames = true;
            let earlier = self.segments.iter().take((tick / KEY_TICKS) as usize + 1);
            let key = earlier.rev().find_map(|segment| segment.key.as_deref());
            Arc::new(PackedFrame { tick, ..key.cloned().unwrap_or_default() })
        })
    }

    fn key(&self, segment: usize) -> Option<Arc<PackedFrame>> {
        let Segment { key, key_changes, .. } = &self.segments[segment];
        if key.is_some() {
            return key.clone();
        }
        let changes = key_changes.as_ref()?.bytes()?;
        let mut key = Arc::unwrap_or_clone(self.key(segment - 1)?);
        take_frame(&mut Cursor(&changes), &mut key, Against::LastKey, Reading::Own).expect(CHECKED);
        Some(Arc::new(PackedFrame { tick: segment as u64 * KEY_TICKS, ..key }))
    }

    /// The frame, and the offset of the next delta. It leaves the tick's segment at the front of `decoded`.
    fn find(&mut self, tick: u64) -> Option<(Arc<PackedFrame>, usize)> {
        self.decode(tick).or_else(|| {
            self.make_again()?;
            self.decode(tick)
        })
    }

    /// `None` if the disk has lost it.
    fn decode(&mut self, tick: u64) -> Option<(Arc<PackedFrame>, usize)> {
        let segment = ((tick / KEY_TICKS) as usize).min(self.segments.len() - 1);
        let is_open = segment + 1 == self.segments.len();
        let known = self.decoded.iter().position(|decoded| decoded.segment == segment);
        let mut decoded = match known.and_then(|index| self.decoded.remove(index)) {
            Some(decoded) => decoded,
            None if is_open => DecodedSegment::new(segment, self.key(segment)?, Vec::new()),
            None => DecodedSegment::new(
                segment,
                self.key(segment)?,
                self.segments[segment].deltas.bytes()?,
            ),
        };
        let found = decoded.frame(tick, is_open.then_some(&self.open[..]));
        self.decoded.push_front(decoded);
        self.decoded.truncate(DECODED_SEGMENTS);
        Some(found)
    }

    /// The new track does not use the disk, so this is tried only once.
    fn make_again(&mut self) -> Option<()> {
        let mut remake = self.remake.take()?;
        bevy::log::warn!(
            "the temporary file of frames cannot be read, so they are being made again"
        );
        let again = remake(&mut self.segments.iter().flat_map(Segment::inputs))?;
        (again.last == self.last).then(|| *self = again)
    }

    /// Moves all that is packed to disk, and gives that file.
    #[cfg(test)]
    pub(in crate::session) fn spill(&mut self) -> std::fs::File {
        self.decoded.clear();
        let all = self.segments.iter().flat_map(|it| it.key_changes.iter().chain([&it.deltas]));
        self.archive.spill(all)
    }
}
