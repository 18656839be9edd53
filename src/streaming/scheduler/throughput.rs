//! Measuring how fast the loader is, to limit the bytes in flight.
//!
//! Twenty large loads on a slow disk would make an urgent one wait for seconds. So the queue is
//! held to what the loader finishes in a short time, going by a moving average of its bytes per
//! second.

/// How long the loads in flight should take, which is the longest that an urgent one waits.
const QUEUE_SECONDS: f64 = 0.25;
/// At a low frame rate the queue must still last from one refill to the next.
const QUEUE_FRAMES: f64 = 3.0;
/// The time constant of the moving average.
const SMOOTHING_SECONDS: f64 = 0.5;

#[derive(Debug)]
pub(super) struct Throughput {
    bytes_per_second: f64,
    frame_seconds: f64,
    finished_bytes: u64,
}

impl Default for Throughput {
    fn default() -> Self {
        // Until it has been measured, the disk is taken to be slow.
        Self { bytes_per_second: 16e6, frame_seconds: 0.0, finished_bytes: 0 }
    }
}

impl Throughput {
    pub fn count(&mut self, bytes: u64) {
        self.finished_bytes += bytes;
    }

    /// A loader that `is_busy` did all that it could, so its rate counts. An idle one may be faster
    /// than it looked, so its rate can only raise the average.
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
