//! Imports a real landscape in the background, and then opens it in the editor.

use bevy::prelude::*;

use super::mode;
use crate::import::{Imported, Request, import};
use crate::play::loading::Job;
use crate::play::{Mode, Notices};

/// An import in progress. Insert this to start one.
#[derive(Resource, Deref, DerefMut)]
pub struct Importing(Job<Imported>);

impl Importing {
    pub fn start(request: Request) -> Self {
        Self(Job::start(|report| async move { import(&request, |share| report.set(share)) }))
    }
}

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, finish.run_if(resource_exists::<Importing>));
}

fn finish(
    mut commands: Commands,
    current: Res<State<Mode>>,
    mut importing: ResMut<Importing>,
    mut notices: ResMut<Notices>,
) {
    let Some(outcome) = importing.poll() else { return };
    commands.remove_resource::<Importing>();
    let imported = outcome.map_err(|error| notices.warn(error));
    let Ok(Imported { scenario, notes, .. }) = imported else { return };
    notes.into_iter().for_each(|note| notices.info(note));
    // A player who has gone on to something else is not taken away from it.
    match **current {
        Mode::Backdrop => commands.queue(mode::open(scenario)),
        _ => notices.info("The landscape is ready, under Level editor"),
    }
}
