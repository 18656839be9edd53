//! Tells the player what to try next, in a mission's lessons and on the tour of the plugins.
//!
//! Both show the same card at the top of the screen.

mod card;
mod lesson;
mod tour;

use bevy::prelude::*;

pub(super) use self::tour::Tour;
use super::context::{UiPass, UiSystems};
use crate::play::{Mode, remove_with_session};

pub(super) fn plugin(app: &mut App) {
    let lesson = lesson::show.run_if(in_state(Mode::Playing));
    let tour = tour::show.run_if(resource_exists::<Tour>);
    app.add_plugins(remove_with_session::<Tour>)
        .add_systems(Update, tour::restore_disk.run_if(resource_removed::<Tour>))
        .add_systems(UiPass, (lesson, tour).in_set(UiSystems::Game));
}
