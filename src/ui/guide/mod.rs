//! Tells the player what to try next, in a mission's lessons and on the tour of the plugins.
//!
//! Both show the same card at the top of the screen. `places.rs` also points at the place that a
//! lesson means, and at a fire that has just started.

mod card;
mod lesson;
mod places;
mod tour;

use bevy::prelude::*;

pub(super) use self::places::marked_places;
pub(super) use self::tour::Tour;
use super::context::{UiPass, UiSystems};
use crate::play::{Mode, Panel, remove_with_session, shows_debrief};

pub(super) fn plugin(app: &mut App) {
    let point = places::point.run_if(in_state(Panel::Closed).and_then(not(shows_debrief)));
    let lesson = (lesson::show, point).chain().distributive_run_if(in_state(Mode::Playing));
    let tour = tour::show.run_if(resource_exists::<Tour>);
    app.add_plugins(remove_with_session::<Tour>)
        .add_systems(Update, tour::restore_disk.run_if(resource_removed::<Tour>))
        .add_systems(UiPass, (lesson, tour).in_set(UiSystems::Game));
}
