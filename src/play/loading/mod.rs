//! Opening a session in the background, and then watching it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use super::{Notices, Playing, playing, remove_with_session, replay};
use crate::files::BadInput;
use crate::session::{self, LiveSession, Recording, Script, Start};

/// It is told the work done and all that there is, and says whether that is still wanted.
type Progress<'a> = &'a dyn Fn(u64, u64) -> bool;

#[derive(Resource)]
pub struct Loading {
    task: Task<Result<Recording, BadInput>>,
    thousandths: Arc<AtomicU64>,
}

impl Loading {
    fn start(work: impl FnOnce(Progress) -> Result<Recording, BadInput> + Send + 'static) -> Self {
        let thousandths = Arc::new(AtomicU64::new(0));
        let shared = Arc::clone(&thousandths);
        let report = move |done, all: u64| {
            shared.store(done * 1000 / all.max(1), Ordering::Relaxed);
            Arc::strong_count(&shared) > 1
        };
        Self { task: AsyncComputeTaskPool::get().spawn(async move { work(&report) }), thousandths }
    }

    pub(super) fn script(start: Start, script: Script) -> Self {
        let play = move |report: Progress| script.play(LiveSession::new(&start, None), report);
        Self::start(move |report| Ok(play(report).recording))
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f32 {
        self.thousandths.load(Ordering::Relaxed) as f32 / 1000.0
    }
}

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(remove_with_session::<Loading>)
        .add_systems(PreUpdate, watch_when_ready.run_if(resource_exists::<Loading>));
}

pub fn open(path: PathBuf) -> impl Command {
    move |world: &mut World| {
        let running = world.get_resource::<Playing>().and_then(|game| game.live.recorder.as_ref());
        if running.is_some_and(|recorder| recorder.path() == path) {
            return playing::watch_this(world);
        }
        let read = move |report: Progress| session::read(&path, |done, all| _ = report(done, all));
        world.insert_resource(Loading::start(read));
    }
}

fn watch_when_ready(world: &mut World) {
    let Some(outcome) = check_ready(&mut world.resource_mut::<Loading>().task) else { return };
    world.remove_resource::<Loading>();
    match outcome {
        Ok(recording) => replay::begin(world, recording),
        Err(error) => world.resource_mut::<Notices>().warn(error),
    }
}
