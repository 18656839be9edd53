//! Handles requests to stop the program: Ctrl+C, SIGTERM, or a closed terminal.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::{consts, flag, low_level};

#[cfg(unix)]
const SIGNALS: [i32; 3] = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP];
#[cfg(not(unix))]
const SIGNALS: [i32; 2] = [consts::SIGINT, consts::SIGTERM];

/// The signal that came, or zero.
#[derive(Default)]
pub struct StopSignal(Arc<AtomicUsize>);

impl StopSignal {
    /// From now on a signal is only noted, so that the session file can be finished. A second
    /// Ctrl+C still ends the process; the others often come twice.
    pub fn listen() -> Self {
        let (stop, was_asked) = (Self::default(), Arc::new(AtomicBool::new(false)));
        flag::register_conditional_default(consts::SIGINT, Arc::clone(&was_asked)).ok();
        flag::register(consts::SIGINT, was_asked).ok();
        for signal in SIGNALS.into_iter().filter(|n| *n == consts::SIGINT || !is_ignored(*n)) {
            flag::register_usize(signal, Arc::clone(&stop.0), signal as usize).ok();
        }
        stop
    }

    pub fn is_received(&self) -> bool {
        self.0.load(Ordering::Relaxed) != 0
    }

    /// Ends the process as the signal would have, if one came.
    pub fn reraise(&self) {
        if self.is_received() {
            low_level::emulate_default_handler(self.0.load(Ordering::Relaxed) as i32).ok();
        }
    }
}

/// As `nohup` leaves SIGHUP. Only Linux tells without unsafe code.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap_or_default();
    u64::from_str_radix(mask.trim(), 16).is_ok_and(|mask| mask >> (signal - 1) & 1 == 1)
}
