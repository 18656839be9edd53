//! Prepares a replay in the background, and starts it when it is ready.
//!
//! A long session takes seconds to read from its file, or to simulate from a script. Meanwhile the
//! current mode goes on running, and the interface shows the progress of [`Loading`].

mod job;

use std::path::PathBuf;

use bevy::prelude::*;

pub use self::job::Job;
use super::{Notices, Playing, playing, remove_with_session, replay};
use crate::platform::threads::give_way;
use crate::session::{self, LiveSession, Recording, Script, Start};

#[derive(Resource, Deref, DerefMut)]
pub struct Loading(Job<Recording>);

impl Loading {
    /// Simulates a script, to watch the result.
    pub(super) fn script(start: Start, script: Script) -> Self {
        Self(Job::start(|report| async move {
            let (mut live, length) = (LiveSession::new(&start, None), script.length());
            for (done, step) in (0..).zip(script.steps()) {
                if live.limit_reached().is_some() {
                    break;
                }
                live.act(step);
                report.set(share(done, length));
                give_way().await;
            }
            Ok(live.recording)
        }))
    }
}

fn share(done: u64, all: u64) -> f32 {
    done as f32 / all.max(1) as f32
}

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(remove_with_session::<Loading>)
        .add_systems(PreUpdate, watch_when_ready.run_if(resource_exists::<Loading>));
}

/// Watches the session in a file. If that is the one being recorded, it is ended first.
pub fn open(path: PathBuf) -> impl Command {
    move |world: &mut World| {
        let running = world.get_resource::<Playing>().and_then(|game| game.live.recorder.as_ref());
        if running.is_some_and(|recorder| recorder.path() == path) {
            return playing::watch_replay(world);
        }
        let job = Job::start(|report| async move {
            session::read_in_background(&path, |done, all| report.set(share(done, all))).await
        });
        world.insert_resource(Loading(job));
    }
}

fn watch_when_ready(world: &mut World) {
    let Some(outcome) = world.resource_mut::<Loading>().poll() else { return };
    world.remove_resource::<Loading>();
    match outcome {
        Ok(recording) => replay::begin(world, recording),
        Err(error) => world.resource_mut::<Notices>().warn(error),
    }
}
