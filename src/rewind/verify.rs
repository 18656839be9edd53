//! Verifying a recording: its inputs are simulated again, and each tick's hash is compared with the recorded one.

use bevy::app::PluginsState;
use bevy::prelude::*;

use super::file::{Recording, RecordingError, RewindInput};
use super::ticking::Ticker;
use super::timeline::{Divergence, Timeline};

/// Why a recording did not verify.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerifyError {
    /// This app cannot play it.
    #[error(transparent)]
    Refused(#[from] RecordingError),
    /// It gave another state.
    #[error(transparent)]
    Diverged(#[from] Divergence),
}

/// Simulates a whole recording as fast as it can, and returns how many ticks matched.
///
/// `app` has a [`RewindPlugin`](super::RewindPlugin), needs no window, and has not run a tick. It is given one
/// update in which to start up. It is left at the last tick, or at the first that differs.
///
/// # Panics
///
/// If the app has no `RewindPlugin`, or has already run a tick.
pub fn verify<I: RewindInput>(app: &mut App, recording: Recording<I>) -> Result<u64, VerifyError> {
    while app.plugins_state() == PluginsState::Adding {
        std::thread::yield_now();
    }
    if app.plugins_state() == PluginsState::Ready {
        app.finish();
        app.cleanup();
    }
    app.world_mut().resource_mut::<Timeline>().is_paused = true;
    app.update();
    let length = recording.length();
    app.world_mut().resource_mut::<Timeline>().length = length;
    app.insert_resource(recording).world_mut().resource_scope(|world, mut ticker: Mut<Ticker>| {
        assert!(!ticker.has_begun(), "`verify` needs an app that has not run a tick");
        ticker.begin::<I>(world);
        loop {
            let mut timeline = world.resource_mut::<Timeline>();
            if let Some(problem) = timeline.problem.take() {
                return Err(problem.into());
            }
            match timeline.divergence.clone() {
                Some(divergence) => return Err(divergence.into()),
                None if timeline.tick == length => return Ok(length),
                None => ticker.tick::<I>(world),
            }
        }
    })
}
