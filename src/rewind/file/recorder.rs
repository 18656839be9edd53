//! Writes a recording as it grows. Each record goes to the system at once, so a crash of the game loses none.

use std::io::{self, Write};

use serde::Serialize;

use super::framing::Framing;
use super::recording::{
    CUT, HEADER, MAGIC, MAX_RECORD_BYTES, Recording, RewindInput, TICK, VERSION,
};

pub struct Recorder<W> {
    sink: W,
    framing: Framing,
}

impl<W: Write> Recorder<W> {
    /// Writes all that the recording has so far.
    pub fn begin<I: RewindInput>(mut sink: W, recording: &Recording<I>) -> io::Result<Self> {
        let mut framing = Framing::default();
        sink.write_all(&framing.preamble(MAGIC, VERSION))?;
        let mut recorder = Self { sink, framing };
        recorder.write(HEADER, &recording.header)?;
        recording.ticks.iter().try_for_each(|tick| recorder.tick(tick))?;
        Ok(recorder)
    }

    pub fn tick<I: RewindInput>(&mut self, tick: &(I, Vec<u32>)) -> io::Result<()> {
        self.write(TICK, tick)
    }

    pub fn cut(&mut self, length: u64) -> io::Result<()> {
        self.write(CUT, &length)
    }

    fn write(&mut self, kind: u8, value: &impl Serialize) -> io::Result<()> {
        let payload = postcard::to_extend(value, Vec::new()).map_err(io::Error::other)?;
        if payload.len() > MAX_RECORD_BYTES {
            return Err(io::Error::other("one tick's input takes more than the limit of 1 MiB"));
        }
        self.sink.write_all(&self.framing.record(kind, &payload))
    }
}

impl<I: RewindInput> Recording<I> {
    /// Writes all of it, as [`read`](Self::read) takes it. This is how to save one where there are no files,
    /// as in a browser.
    pub fn write(&self, sink: impl Write) -> io::Result<()> {
        Recorder::begin(sink, self)?.sink.flush()
    }
}
