//! Racing a best run. Its player is added to the frames that are shown, and the simulation never meets it.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use super::playing::PlayingSystems;
use super::states::SHOW;
use super::{Notices, Run, remove_with_session};
use crate::files::BadInput;
use crate::session::{self, Recording};
use crate::sim::{Actor, ActorKind, Gauges};
use crate::view::ViewState;

/// It comes after every other actor.
const GHOST_ID: i64 = i64::MAX;

/// One tick of the other run.
#[derive(Clone, Copy)]
pub struct Moment {
    actor: Actor,
    pub houses: i64,
    pub cells_burnt: i64,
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
        let (player, Gauges { houses, cells_burnt, tool, .. }) =
            (frame.all(ActorKind::Player).next()?, frame.gauges);
        let size = if frame.gauges.is_using == 0 { [0; 3] } else { frame.gauges.aim };
        let actor =
            Actor { id: GHOST_ID, kind: ActorKind::Ghost as i64, task: tool, size, ..*player };
        Some(Moment { actor, houses, cells_burnt })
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

fn show(mut ghost: If<ResMut<Ghost>>, view: ResMut<ViewState>, mut notices: ResMut<Notices>) {
    if let Some(read) = ghost.reading.as_mut().and_then(check_ready) {
        let warn = |error| notices.warn(format!("{error}. Playing with no ghost"));
        (ghost.reading, ghost.moments) = (None, read.map_err(warn).unwrap_or_default());
    }
    let view = view.into_inner();
    for frame in [&mut view.previous, &mut view.frame] {
        if let Some(moment) = ghost.at(frame.tick) {
            Arc::make_mut(frame).actors.push(moment.actor);
        }
    }
}
