//! Adding a screen, and listing it in the title and pause menus.

use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;
use bevy_egui::egui::Ui;

use crate::play::Screen;
use crate::ui::context::{UiPass, UiSystems};
use crate::ui::widgets::choice;

#[derive(Resource, Default)]
pub(super) struct MenuEntries(Vec<(&'static str, Screen)>);

/// `show` draws it. With an `entry`, the menus have a button of that name for it.
pub(super) fn add_screen<M>(
    app: &mut App,
    (screen, entry): (Screen, Option<&'static str>),
    show: impl IntoScheduleConfigs<ScheduleSystem, M>,
) {
    app.world_mut().get_resource_or_init::<MenuEntries>().0.extend(entry.zip(Some(screen)));
    app.add_systems(UiPass, show.run_if(in_state(screen)).in_set(UiSystems::Screens));
}

impl MenuEntries {
    pub fn show(&self, ui: &mut Ui, commands: &mut Commands) {
        for (_, screen) in self.0.iter().filter(|(name, _)| choice(ui, name)) {
            commands.set_state(*screen);
        }
    }
}

/// A button that queues a command.
pub(super) fn button(ui: &mut Ui, commands: &mut Commands, words: &str, command: impl Command) {
    if choice(ui, words) {
        commands.queue(command);
    }
}

pub(super) fn quit(world: &mut World) {
    world.write_message(AppExit::Success);
}
