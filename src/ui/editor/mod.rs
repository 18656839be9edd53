//! The editor's interface: bars round the edge, and the pointer and keys in the world between them.

mod fields;
mod inspector;
mod labels;
mod level;
mod menu_bar;
mod status;
mod toolbox;
mod viewport;

use bevy::prelude::*;

use super::context::{UiPass, UiSystems};
use crate::play::Screen;

pub(super) fn plugin(app: &mut App) {
    let cards = (
        menu_bar::show,
        toolbox::show,
        inspector::show,
        level::show,
        status::show,
        status::show_conflict,
    );
    let systems = (viewport::take_input, labels::show, cards.chain(), viewport::end_step).chain();
    app.init_resource::<menu_bar::OpenForm>()
        .add_systems(UiPass, systems.run_if(in_state(Screen::Editor)).in_set(UiSystems::Screens));
}
