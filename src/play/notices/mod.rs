//! Short messages for the player, such as "The replay is saved", which show for a few seconds.
//!
//! Any system can add one to [`Notices`], and `ui/status` draws them. A warning also goes to the
//! terminal, and a failure to save work also sets the process's exit code.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bevy::prelude::*;

use crate::files::printable;
use crate::platform::window::PlatformWarning;
use crate::render::Stages;

const NOTICE_SECONDS: f32 = 9.0;
/// A frame that loads for longer than this does not use up a notice.
const MAX_FRAME_SECONDS: f32 = 0.25;

#[derive(Resource, Default)]
pub struct Notices {
    /// Oldest first, each with the seconds that it has left.
    pub showing: Vec<(String, f32)>,
    pub work_lost: WorkLost,
}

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
        self.showing.push((notice.to_string(), NOTICE_SECONDS));
    }

    /// Shows the message on the screen, and logs it to the terminal.
    pub fn warn(&mut self, problem: impl std::fmt::Display) {
        warn!("{problem}");
        self.info(problem);
    }

    /// Warns of a file that could not be finished, so that the process will not exit with 0.
    pub fn fail(&mut self, problem: impl std::fmt::Display) {
        self.work_lost.0.store(true, Ordering::Relaxed);
        self.warn(problem);
    }

    /// Warns of the error, if there is one.
    pub fn report(&mut self, outcome: Result<(), impl std::fmt::Display>) {
        outcome.unwrap_or_else(|error| self.warn(error));
    }
}

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Notices>()
        .add_systems(Update, (pass_on_warnings, expire.run_if(Stages::have_loaded)));
}

fn pass_on_warnings(mut warnings: MessageReader<PlatformWarning>, mut notices: ResMut<Notices>) {
    warnings.read().for_each(|warning| notices.warn(printable(&warning.0)));
}

fn expire(time: Res<Time<Real>>, mut notices: ResMut<Notices>) {
    for (_, seconds) in &mut notices.showing {
        *seconds -= time.delta_secs().min(MAX_FRAME_SECONDS);
    }
    notices.showing.retain(|(_, seconds)| *seconds > 0.0);
}
