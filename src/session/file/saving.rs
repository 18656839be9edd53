//! Saving a session from memory, whether or not it was being recorded.

use std::path::Path;
use std::sync::Arc;

use super::Recorder;
use super::writer::write_all;
use crate::files::BadInput;
use crate::session::Recording;
use crate::session::codec::{Against, KEY_TICKS, key_changes, put_frame};

impl Recording {
    /// Saves it as a complete session, in place of any file at `path`, or else leaves that as it is.
    pub fn save(&mut self, path: &Path) -> Result<(), BadInput> {
        let mut recorder = Recorder::replacing(path);
        self.record(&mut recorder);
        recorder.failure().map_or(Ok(()), Err)
    }

    /// The bytes of the same file. An error is the limit that it is over.
    pub(in crate::session) async fn into_bytes(mut self) -> Result<Vec<u8>, String> {
        let ((mut recorder, messages), mut bytes) = (Recorder::detached(), Vec::new());
        self.record(&mut recorder);
        if let Some(messages) = messages {
            write_all(&mut bytes, messages).await?;
        }
        Ok(bytes)
    }

    fn record(&mut self, recorder: &mut Recorder) {
        let (mut key, mut before) = (self.track.packed_frame(0), self.track.packed_frame(0));
        recorder.begin(&self.header, &self.store, &key);
        for (tick, (input, hashes)) in (1u64..).zip(&self.ticks) {
            let (frame, mut delta) = (self.track.packed_frame(tick), Vec::new());
            let fits = put_frame(&mut delta, &before, &frame, Against::LastTick);
            recorder.tick(input, *hashes, fits.map(|()| &delta[..]), frame.status().player.feet);
            if tick.is_multiple_of(KEY_TICKS) {
                let (changes, fits) = key_changes(&key, &frame);
                recorder.key(fits.map(|()| changes));
                key = Arc::clone(&frame);
            }
            before = frame;
        }
        recorder.finish();
    }
}
