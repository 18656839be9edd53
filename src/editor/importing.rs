//! Importing a landscape in the background, and then editing it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use bevy::prelude::*;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use super::editing;
use crate::files::BadInput;
use crate::import::{Imported, Request, import};
use crate::play::{Mode, Notices};

/// Insert one to start an import.
#[derive(Resource)]
pub struct Importing {
    task: Task<Result<Imported, BadInput>>,
    thousandths: Arc<AtomicU32>,
}

impl Importing {
    pub fn start(request: Request) -> Self {
        let thousandths = Arc::new(AtomicU32::new(0));
        let shared = Arc::clone(&thousandths);
        let tell = move |share: f32| shared.store((share * 1000.0) as u32, Ordering::Relaxed);
        Self {
            task: AsyncComputeTaskPool::get().spawn(async move { import(&request, tell) }),
            thousandths,
        }
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f32 {
        self.thousandths.load(Ordering::Relaxed) as f32 / 1000.0
    }
}

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, finish.run_if(resource_exists::<Importing>));
}

fn finish(
    mut commands: Commands,
    mode: Res<State<Mode>>,
    mut importing: ResMut<Importing>,
    mut notices: ResMut<Notices>,
) {
    let Some(outcome) = check_ready(&mut importing.task) else { return };
    commands.remove_resource::<Importing>();
    match outcome {
        // One who has gone on to something else is not taken from it.
        Ok(Imported { notes, .. }) if *mode != Mode::Backdrop => {
            notes.into_iter().for_each(|note| notices.info(note));
            notices.info("The landscape is ready, under Level editor")
        }
        Ok(Imported { scenario, notes, .. }) => {
            notes.into_iter().for_each(|note| notices.info(note));
            commands.queue(editing::open(scenario));
        }
        Err(error) => notices.warn(error),
    }
}
