//! The Bevy plugin, which runs the host's ticks from `FixedUpdate` and records them.

use std::path::PathBuf;

use bevy::prelude::*;

use super::file::{Recording, RewindInput};
use super::history::{History, HistorySettings};
use super::schedules;
use super::state::{HashPart, RewindApp, RewindId, Rewindable};
use super::ticking::{Ticker, run_move, run_tick};
use super::timeline::Timeline;

/// Runs [`RewindUpdate`](super::RewindUpdate) at the fixed timestep, records each tick's input `I`, and gives the app a [`Timeline`].
///
/// Write `ResMut<I>` from outside the tick, and read `Res<I>` inside. Each tick resets it to its default. So set a
/// key that is held in `FixedPreUpdate`, and a single press in `Update`, where it waits for the next tick.
#[derive(Debug)]
#[doc(alias("rollback", "replay", "time travel"))]
pub struct RewindPlugin<I: RewindInput> {
    history: HistorySettings,
    has_checks: bool,
    is_paused: bool,
    path: Option<PathBuf>,
    replay: Option<Recording<I>>,
}

impl<I: RewindInput> Default for RewindPlugin<I> {
    fn default() -> Self {
        Self { history: default(), has_checks: false, is_paused: false, path: None, replay: None }
    }
}

impl<I: RewindInput> RewindPlugin<I> {
    /// Writes each tick to a new file as it happens. If the file exists or cannot be written, the game plays
    /// on, and [`Timeline::problem`] says why.
    pub fn recording_to(self, path: impl Into<PathBuf>) -> Self {
        Self { path: Some(path.into()), ..self }
    }

    /// Plays a recording first. Play goes on live from its end, or from where it is [cut](Timeline::cut).
    pub fn replaying(self, recording: Recording<I>) -> Self {
        Self { replay: Some(recording), ..self }
    }

    /// Waits until the timeline is unpaused, as while a level loads. The state at that moment is tick
    /// zero, and no move is made before it.
    pub fn paused(self) -> Self {
        Self { is_paused: true, ..self }
    }

    /// Looks for state that a rewind would get wrong, and lists it in [`Timeline::findings`]. Every tick then
    /// runs twice, with a snapshot and a restore, so use it only while developing.
    #[doc(alias("SyncTest", "checking mode"))]
    pub fn with_checks(self) -> Self {
        Self { has_checks: true, ..self }
    }

    /// Sets how many snapshots are kept.
    pub fn with_history(self, history: HistorySettings) -> Self {
        Self { history, ..self }
    }
}

/// The set of `FixedUpdate` in which a tick runs.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct RewindSystems;

impl<I: RewindInput> Plugin for RewindPlugin<I> {
    fn build(&self, app: &mut App) {
        app.add_plugins(schedules::plugin);
        #[cfg(feature = "position")]
        app.add_plugins(super::positions::plugin);
        let length = self.replay.as_ref().map_or(0, Recording::length);
        if let Some(recording) = self.replay.clone() {
            app.insert_resource(recording);
        }
        app.init_resource::<I>()
            .insert_resource(Timeline { is_paused: self.is_paused, length, ..default() })
            .insert_resource(Ticker::new(
                History::new(self.history),
                self.has_checks,
                self.path.clone(),
            ))
            .rewind_ignore::<I>()
            .rewind_ignore::<Timeline>()
            .register_type::<Rewindable>()
            .register_type::<RewindId>()
            .register_type::<HashPart>()
            .register_type::<Timeline>()
            .add_systems(
                RunFixedMainLoop,
                run_move::<I>.in_set(RunFixedMainLoopSystems::BeforeFixedMainLoop),
            )
            .add_systems(FixedUpdate, run_tick::<I>.in_set(RewindSystems));
    }
}
