//! Registers a screen, lists it in the title and pause menus, and has the buttons that those menus
//! share.

use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;
use bevy_egui::egui::Ui;

use crate::editor;
use crate::platform::IS_BROWSER;
use crate::play::{Screen, launcher};
use crate::ui::context::{UiPass, UiSystems};
use crate::ui::widgets::wide_button;

#[derive(Resource, Default)]
pub(super) struct MenuEntries(Vec<(&'static str, Screen)>);

/// `show` draws the screen. With an `entry`, the title and pause menus get a button of that name
/// for it.
pub(super) fn add_screen<M>(
    app: &mut App,
    screen: Screen,
    entry: Option<&'static str>,
    show: impl IntoScheduleConfigs<ScheduleSystem, M>,
) {
    app.world_mut().get_resource_or_init::<MenuEntries>().0.extend(entry.zip(Some(screen)));
    app.add_systems(UiPass, show.run_if(in_state(screen)).in_set(UiSystems::Screens));
}

impl MenuEntries {
    pub fn show(&self, ui: &mut Ui, commands: &mut Commands) {
        for (_, screen) in self.0.iter().filter(|(name, _)| wide_button(ui, name)) {
            commands.set_state(*screen);
        }
    }
}

/// A button that queues a command.
pub fn button(ui: &mut Ui, commands: &mut Commands, words: &str, command: impl Command) {
    if wide_button(ui, words) {
        commands.queue(command);
    }
}

/// A page has none, since it is left by closing its tab.
pub(super) fn quit_button(ui: &mut Ui, commands: &mut Commands) {
    if !IS_BROWSER && wide_button(ui, "Quit") {
        commands.write_message(AppExit::Success);
    }
}

/// The way out of a session: to the editor if it was begun there, and otherwise to the title.
pub fn leave(ui: &mut Ui, commands: &mut Commands, is_editing: bool) {
    match is_editing {
        true => button(ui, commands, "Back to the editor (F5)", editor::resume),
        false => button(ui, commands, "Back to the title", launcher::title()),
    }
}
