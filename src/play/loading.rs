//! Opening a session on another thread.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::JoinHandle;

use crate::files::BadInput;
use crate::files::assets::AssetFolder;
use crate::session::{self, Live, Recording, Script};

pub(super) struct Loading {
    thread: JoinHandle<Result<Recording, BadInput>>,
    thousandths: Arc<AtomicU64>,
}

impl Loading {
    /// Reads a file, or plays the bundled `demo`.
    pub fn start(path: PathBuf, assets: AssetFolder) -> Self {
        let thousandths = Arc::new(AtomicU64::new(0));
        let shared = Arc::clone(&thousandths);
        let progress =
            move |done: u64, all: u64| shared.store(done * 1000 / all.max(1), Ordering::Relaxed);
        let thread = std::thread::spawn(move || {
            if !session::is_demo(&path) {
                return session::read(&path, progress);
            }
            let script = Script::load(&path, &assets)?;
            Ok(script.play(Live::new(&script.start(&assets)?, None), progress).recording)
        });
        Self { thread, thousandths }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f32 {
        self.thousandths.load(Ordering::Relaxed) as f32 / 1000.0
    }

    pub fn is_finished(&self) -> bool {
        self.thread.is_finished()
    }

    pub fn finish(self) -> Result<Recording, BadInput> {
        let crashed = |_| Err(BadInput::plain("the session could not be opened".into()));
        self.thread.join().unwrap_or_else(crashed)
    }
}
