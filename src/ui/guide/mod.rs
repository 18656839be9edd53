//! The card that says what to try next, in the tutorial and on the tour.

mod card;
mod tour;
mod tutorial;

use bevy::prelude::*;

pub(super) use self::tour::Tour;
pub(super) use self::tutorial::{Tutorial, start_mission};
use super::context::{UiPass, UiSystems};
use crate::play::remove_with_session;

pub(super) fn plugin(app: &mut App) {
    let tutorial = tutorial::show.run_if(resource_exists::<Tutorial>);
    let tour = tour::show.run_if(resource_exists::<Tour>);
    app.add_plugins((remove_with_session::<Tutorial>, remove_with_session::<Tour>))
        .add_systems(Update, tour::restore_disk.run_if(resource_removed::<Tour>))
        .add_systems(UiPass, (tutorial, tour).in_set(UiSystems::Game));
}
