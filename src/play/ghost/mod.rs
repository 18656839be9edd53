//! Racing against the ghost of a best run.
//!
//! The stored session is read in the background, and its player's body and status are kept for each
//! tick. The view is then told where that player was at the tick that it shows. The simulation
//! knows nothing of a ghost, so one cannot change a run.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use super::playing::PlayingSystems;
use super::states::WRITE_VIEW;
use super::{Notices, Run, remove_with_session};
use crate::files::BadInput;
use crate::frame::{Actor, Status};
use crate::platform::threads::give_way;
use crate::session::{self, Recording};
use crate::view::{self, ViewState};

/// The stored run at one tick.
#[derive(Clone, Copy)]
pub struct GhostTick {
    body: Actor,
    pub status: Status,
}

/// Insert this to start a race. It is removed when the session ends.
#[derive(Resource)]
pub struct Ghost {
    /// The file that it is read from.
    pub path: PathBuf,
    reading: Option<Task<Result<Vec<GhostTick>, BadInput>>>,
    ticks: Vec<GhostTick>,
}

async fn ticks(mut recording: Recording) -> Vec<GhostTick> {
    let mut ticks = Vec::new();
    for tick in 0..=recording.length() {
        let frame = recording.track.frame(tick);
        let Some(body) = frame.player_body() else { break };
        ticks
            .push(GhostTick { body: Actor { id: view::Ghost::ID, ..*body }, status: frame.status });
        give_way().await;
    }
    ticks
}

impl Ghost {
    /// Starts to read the session of `run` from `path`. Only its frames are used, so its rules and
    /// its scenario may differ from the current ones.
    pub fn open(path: PathBuf, run: Run) -> Self {
        let file = path.clone();
        let read = async move {
            let recording = session::read_in_background(&path, |_, _| {}).await?;
            if recording.header.seed != run.seed {
                return Err(BadInput::new(path.display(), "it is of another seed"));
            }
            // If the best run's own session could not be saved, an earlier one is still there.
            if run.has_these_rules() && recording.track.status().mission.score != run.score {
                return Err(BadInput::new(path.display(), "it is not of your best run"));
            }
            Ok(ticks(recording).await)
        };
        Self {
            path: file,
            reading: Some(AsyncComputeTaskPool::get().spawn(read)),
            ticks: Vec::new(),
        }
    }

    pub fn at(&self, tick: u64) -> Option<GhostTick> {
        self.ticks.get(tick as usize).copied()
    }
}

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(remove_with_session::<Ghost>)
        .add_systems(RunFixedMainLoop, show.after(PlayingSystems).in_set(WRITE_VIEW));
}

fn show(mut ghost: If<ResMut<Ghost>>, mut view: ResMut<ViewState>, mut notices: ResMut<Notices>) {
    if let Some(read) = ghost.reading.as_mut().and_then(check_ready) {
        let warn = |error| notices.warn(format!("{error}. Playing with no ghost"));
        (ghost.reading, ghost.ticks) = (None, read.map_err(warn).unwrap_or_default());
    }
    view.ghost = ghost.at(view.frame.tick).map(|now| view::Ghost {
        previous: ghost.at(view.previous.tick).unwrap_or(now).body,
        body: now.body,
        tool: now.status.player.is_using.then_some(now.status.player.tool),
    });
}
