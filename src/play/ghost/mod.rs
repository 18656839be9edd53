//! Racing a best run. The view is told where its player was, and the simulation never meets them.

use std::path::PathBuf;

use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use super::playing::PlayingSystems;
use super::states::SHOW;
use super::{Notices, Run, remove_with_session};
use crate::files::BadInput;
use crate::frame::{Actor, Status};
use crate::session::{self, Recording};
use crate::view::{self, ViewState};

/// One tick of the other run.
#[derive(Clone, Copy)]
pub struct Moment {
    body: Actor,
    pub status: Status,
}

/// Insert one to race. It ends with the session.
#[derive(Resource)]
pub struct Ghost {
    pub run: Run,
    reading: Option<Task<Result<Vec<Moment>, BadInput>>>,
    moments: Vec<Moment>,
}

fn moments(mut recording: Recording) -> Vec<Moment> {
    let moment = |tick| {
        let frame = recording.track.frame(tick);
        Some(Moment {
            body: Actor { id: view::Ghost::ID, ..*frame.player_body()? },
            status: frame.status,
        })
    };
    (0..=recording.ticks.len() as u64).map_while(moment).collect()
}

impl Ghost {
    /// Of a run whose session is in this file. Only its frames are read, so its rules and its scenario
    /// may be other than today's.
    pub fn open(path: PathBuf, run: Run) -> Self {
        let read = async move {
            let recording = session::read(&path, |_, _| {})?;
            let is_same = recording.header.seed == run.seed;
            is_same
                .then(|| moments(recording))
                .ok_or(BadInput::new(path.display(), "it is of another seed"))
        };
        Self { run, reading: Some(AsyncComputeTaskPool::get().spawn(read)), moments: Vec::new() }
    }

    pub fn at(&self, tick: u64) -> Option<Moment> {
        self.moments.get(tick as usize).copied()
    }
}

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(remove_with_session::<Ghost>)
        .add_systems(RunFixedMainLoop, show.after(PlayingSystems).in_set(SHOW));
}

fn show(mut ghost: If<ResMut<Ghost>>, mut view: ResMut<ViewState>, mut notices: ResMut<Notices>) {
    if let Some(read) = ghost.reading.as_mut().and_then(check_ready) {
        let warn = |error| notices.warn(format!("{error}. Playing with no ghost"));
        (ghost.reading, ghost.moments) = (None, read.map_err(warn).unwrap_or_default());
    }
    view.ghost = ghost.at(view.frame.tick).map(|now| view::Ghost {
        previous: ghost.at(view.previous.tick).unwrap_or(now).body,
        body: now.body,
        tool: now.status.player.is_using.then_some(now.status.player.tool),
    });
}
