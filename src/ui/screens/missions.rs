//! The Missions screen, which shows the missions on a map, and lists them with the medals and the best scores of each.

use bevy::prelude::*;
use bevy_egui::egui::{Button, Grid, RichText, TextureHandle, Ui};

use super::menu::{add_screen, button};
use super::valley;
use crate::frame::Medal;
use crate::platform::storage;
use crate::platform::window::FileTransfer;
use crate::play::{
    PackedLevel, Progress, Screen, Settings, Slot, go_back, launcher, packed_levels,
};
use crate::session::bundled;
use crate::ui::context::Egui;
use crate::ui::map::markers::medal;
use crate::ui::widgets::*;

/// Each mission's name and title.
#[derive(Resource)]
pub(super) struct Missions([(&'static str, String); bundled::MISSIONS.len()]);

#[derive(Resource)]
struct Packs(Vec<PackedLevel>);

impl Missions {
    /// The first that has not been won, or else the first that has a medal left to earn.
    pub fn next(&self, progress: &Progress) -> &(&'static str, String) {
        let with_fewer =
            |most| self.0.iter().find(|(name, _)| progress.of(name).medals.len() < most);
        with_fewer(1).or(with_fewer(Medal::ALL.len())).unwrap_or(&self.0[0])
    }
}

pub(super) fn plugin(app: &mut App) {
    let title = |name| Some(bundled::outline(name)?.objectives.mission?.title);
    let missions = bundled::MISSIONS.map(|name| (name, title(name).unwrap_or_default()));
    app.insert_resource(Missions(missions)).add_systems(OnEnter(Screen::Missions), list_packs);
    add_screen(app, Screen::Missions, Some("Missions"), show);
}

fn list_packs(mut commands: Commands) {
    commands.insert_resource(Packs(packed_levels()));
}

/// A row of the list: the button that starts a level, its medals, and its best scores.
fn row(
    ui: &mut Ui,
    commands: &mut Commands,
    progress: &Progress,
    key: &str,
    words: String,
    scenario: &str,
) {
    let record = progress.of(key);
    let entry = Button::new(RichText::new(words).size(15.0)).right_text("").truncate();
    if ui.add_sized([250.0, 22.0], entry).clicked() {
        commands.queue(launcher::mission(scenario, None));
    }
    Medal::ALL.iter().for_each(|one| medal(ui, record.medals.contains(one)));
    let [best, earlier] = record.bests(|run| run.slot == Slot::Usual);
    let earlier = earlier.filter(|old| best.is_none_or(|best| best.score < old.score));
    let [day, _] = record.bests(|run| run.seed == bundled::seed_of_today());
    let scores = [("Best", best), ("Earlier rules", earlier), ("Today", day)];
    let scores = scores.map(|(what, run)| Some(format!("{what} {}", run?.score)));
    ui.label(Vec::from_iter(scores.into_iter().flatten()).join("    "));
}

fn show(
    mut commands: Commands,
    egui: Res<Egui>,
    missions: Res<Missions>,
    packs: Res<Packs>,
    progress: Res<Progress>,
    settings: Res<Settings>,
    mut land: Local<Option<TextureHandle>>,
) {
    Card::dialog(&egui, "Missions", 600.0, |ui| {
        let is_won = bundled::MISSIONS.map(|name| !progress.of(name).medals.is_empty());
        let next = missions.0.iter().position(|mission| mission == missions.next(&progress));
        if let Some(number) = valley::show(ui, &mut land, is_won, next.unwrap_or(0)) {
            commands.queue(launcher::mission(bundled::MISSIONS[number], None));
        }
        Grid::new("missions").min_col_width(16.0).spacing([8.0, 2.0]).show(ui, |ui| {
            for (number, (name, title)) in (1..).zip(&missions.0) {
                row(ui, &mut commands, &progress, name, format!("{number}.  {title}"), name);
                ui.end_row();
            }
            for PackedLevel { path, label, title } in &packs.0 {
                row(
                    ui,
                    &mut commands,
                    &progress,
                    &label.key(),
                    title.clone(),
                    &path.display().to_string(),
                );
                ui.menu_button("Remove", |ui| {
                    if ui.button("Yes, delete the game's copy, and keep its medals").clicked() {
                        storage::remove_file(path).ok();
                        commands.run_system_cached(list_packs);
                    }
                });
                ui.end_row();
            }
        });
        if let best @ 1.. = settings.best_score {
            note(ui, format!("Your best in the village from before there were medals: {best}"));
        }
        note(
            ui,
            "Each has a seed of the day too. To add a friend's level, drop its .bblevel file on this window.",
        );
        if let Some(transfer) = FileTransfer::AVAILABLE
            && wide_button(ui, "Open a packed level")
        {
            transfer.pick();
        }
        button(ui, &mut commands, "Back", go_back);
    });
}
