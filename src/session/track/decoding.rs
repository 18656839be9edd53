//! Decodes frames on demand from one ten-second segment of a session, and caches them for rewinding.
//!
//! Deltas run only forward, and a rewind asks for frames backward. Keeping all 600 would be quick and
//! large, so it keeps the first frame of each short run, and every frame of the runs last used.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use crate::session::codec::{Against, Cursor, PackedFrame, Reading, take_frame};

pub const CHECKED: &str = "every delta was made or checked when it was added";
/// It divides the ticks between key frames.
const RUN_TICKS: u64 = 25;
/// The view asks for the two frames round the moment shown, and for one further ahead.
const WHOLE_RUNS: usize = 3;

pub struct DecodedSegment {
    pub segment: usize,
    /// Its deltas, unless it is the last segment, which is still growing.
    pub bytes: Vec<u8>,
    /// By tick, each with the offset of the next delta. The key frame is always there.
    frames: BTreeMap<u64, (Arc<PackedFrame>, usize)>,
    /// The runs that are kept whole, from the one last used.
    runs: VecDeque<u64>,
}

impl DecodedSegment {
    pub fn new(segment: usize, key: Arc<PackedFrame>, bytes: Vec<u8>) -> Self {
        Self { segment, bytes, frames: [(key.tick, (key, 0))].into(), runs: VecDeque::new() }
    }

    pub fn key(&self) -> &Arc<PackedFrame> {
        &self.frames.values().next().expect("the key frame is kept").0
    }

    /// The frame, and the offset of the next delta. `growing` is the deltas of the last segment.
    pub fn frame(&mut self, tick: u64, growing: Option<&[u8]>) -> (Arc<PackedFrame>, usize) {
        let (bytes, run) = (growing.unwrap_or(&self.bytes), tick / RUN_TICKS);
        let nearest = self.frames.range(..=tick).next_back().expect("the key frame is kept");
        let (mut frame, mut offset) = nearest.1.clone();
        while frame.tick < tick {
            let (next, mut rest) = (Arc::make_mut(&mut frame), Cursor(&bytes[offset..]));
            next.tick += 1;
            take_frame(&mut rest, next, Against::LastTick, Reading::Own).expect(CHECKED);
            offset = bytes.len() - rest.0.len();
            if frame.tick.is_multiple_of(RUN_TICKS) || frame.tick / RUN_TICKS == run {
                self.frames.insert(frame.tick, (Arc::clone(&frame), offset));
            }
        }
        self.runs.retain(|other| *other != run);
        self.runs.push_front(run);
        for stale in self.runs.drain(WHOLE_RUNS.min(self.runs.len())..) {
            self.frames
                .retain(|tick, _| tick / RUN_TICKS != stale || tick.is_multiple_of(RUN_TICKS));
        }
        (frame, offset)
    }
}
