//! The editor's interface: a menu bar, a toolbox, forms and a status line round the edge of the
//! screen, and the pointer and keys in the world between them.
//!
//! A form edits a copy of what it shows, and passes that to the `Editor` as a change in every
//! frame. The document ignores a change that changes nothing.

mod inspector;
mod labels;
mod lesson_form;
mod level_forms;
mod map;
mod menu_bar;
mod mission_forms;
mod objective_form;
mod odds;
mod status;
mod toolbox;
mod viewport;

use bevy::prelude::*;

use super::context::{UiPass, UiSystems};
use crate::play::Screen;

pub(super) fn plugin(app: &mut App) {
    let input = (viewport::take_input, map::show, labels::show, labels::show_compass);
    let cards = (
        menu_bar::show,
        toolbox::show,
        inspector::show,
        level_forms::show,
        odds::show,
        map::show_locator,
    );
    let status = (status::show, status::show_conflict, viewport::end_step);
    let systems = (input.chain(), cards.chain(), status.chain()).chain();
    app.init_resource::<menu_bar::OpenForm>()
        .init_resource::<map::OddsLayer>()
        .add_systems(UiPass, systems.run_if(in_state(Screen::Editor)).in_set(UiSystems::Screens));
}
