//! Messages that show for a few seconds.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bevy::prelude::*;

const NOTICE_SECONDS: f32 = 9.0;
/// A frame that loads for longer than this does not use up a notice.
const MAX_FRAME_SECONDS: f32 = 0.25;

/// Oldest first, each with the seconds that it has left.
#[derive(Resource, Default)]
pub struct Notices(pub Vec<(String, f32)>, WorkLost);

/// Whether a session or a level's draft could not be written. A clone outlives the app.
#[derive(Clone, Default)]
pub struct WorkLost(Arc<AtomicBool>);

impl WorkLost {
    pub fn has_happened(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

impl Notices {
    pub fn info(&mut self, notice: impl ToString) {
        self.0.push((notice.to_string(), NOTICE_SECONDS));
    }

    /// On the screen and in the terminal.
    pub fn warn(&mut self, problem: impl std::fmt::Display) {
        warn!("{problem}");
        self.info(problem);
    }

    /// Warns of a file that could not be finished, so that the process will not exit with 0.
    pub fn fail(&mut self, problem: impl std::fmt::Display) {
        self.1.0.store(true, Ordering::Relaxed);
        self.warn(problem);
    }

    pub fn work_lost(&self) -> WorkLost {
        self.1.clone()
    }
}

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Notices>().add_systems(Update, expire);
}

fn expire(time: Res<Time<Real>>, mut notices: ResMut<Notices>) {
    notices
        .0
        .iter_mut()
        .for_each(|(_, seconds)| *seconds -= time.delta_secs().min(MAX_FRAME_SECONDS));
    notices.0.retain(|(_, seconds)| *seconds > 0.0);
}
