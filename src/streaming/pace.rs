//! How fast the loader is. Twenty large loads on a slow disk would make anything urgent wait seconds.

const QUEUE_SECONDS: f64 = 0.25;
/// At a low frame rate the queue must still last from one refill to the next.
const QUEUE_FRAMES: f64 = 3.0;
const SMOOTHING_SECONDS: f64 = 0.5;

#[derive(Debug)]
pub(super) struct Pace {
    bytes_per_second: f64,
    frame_seconds: f64,
    finished_bytes: u64,
}

impl Default for Pace {
    fn default() -> Self {
        Self { bytes_per_second: 16e6, frame_seconds: 0.0, finished_bytes: 0 }
    }
}

impl Pace {
    pub fn count(&mut self, bytes: u64) {
        self.finished_bytes += bytes;
    }

    /// A loader that `is_busy` did all that it could. An idle one may be faster than it looked.
    pub fn end_frame(&mut self, seconds: f64, is_busy: bool) {
        if seconds > 0.0 {
            let seen = std::mem::take(&mut self.finished_bytes) as f64 / seconds;
            if is_busy || seen > self.bytes_per_second {
                self.bytes_per_second +=
                    (seen - self.bytes_per_second) * (seconds / SMOOTHING_SECONDS).min(1.0);
            }
            self.frame_seconds = seconds;
        }
    }

    pub fn queue_bytes(&self) -> u64 {
        (self.bytes_per_second * QUEUE_SECONDS.max(QUEUE_FRAMES * self.frame_seconds)) as u64
    }
}
