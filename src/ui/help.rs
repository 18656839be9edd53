use bevy::prelude::{ResMut, Result};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{self, Align2, Color32, Ui};

use super::style::{Card, EMBER, SAFE, WATER, choice, heading};
use crate::play::{Deed, Director, Settings};

fn table(ui: &mut Ui, title: &str, color: Color32, rows: &[(&str, &str)]) {
    ui.add_space(4.0);
    ui.label(egui::RichText::new(title).size(15.0).color(color));
    for (name, meaning) in rows {
        ui.horizontal_top(|ui| {
            ui.allocate_ui(egui::vec2(104.0, 14.0), |ui| {
                ui.set_min_width(104.0);
                ui.colored_label(color, *name);
            });
            ui.add(egui::Label::new(*meaning).wrap());
        });
    }
}

fn controls(ui: &mut Ui, settings: &Settings) {
    let keys = |deeds: &[Deed]| settings.key_names(deeds, " ");
    let rows = [
        (keys(&[Deed::Forward, Deed::Left, Deed::Back, Deed::Right]), "Walk"),
        ("Mouse, arrows".to_owned(), "Look"),
        (settings.key_names(&[Deed::Sprint, Deed::Jump], ", "), "Sprint, jump"),
        (format!("{}, wheel", keys(&Deed::TOOLS)), "Water, shovel, torch, hand"),
        (format!("Left button, {}", keys(&[Deed::Use])), "Use the tool, while held"),
        (format!("Right button, {}", keys(&[Deed::Throw])), "Throw what you carry"),
        (
            format!("Hold {}", keys(&[Deed::Rewind])),
            "Rewind. It speeds up, and sprint makes it faster still",
        ),
        (
            format!("{}, Esc", settings.key_names(&[Deed::Panel, Deed::Help], ", ")),
            "Plugin panel, this help, menu",
        ),
    ];
    table(ui, "Controls", WATER, &rows.each_ref().map(|(keys, meaning)| (keys.as_str(), *meaning)));
}

const TOOLS: [(&str, &str); 4] = [
    ("Water", "Quenches and soaks. Refill by the well in the square, or in a pond"),
    ("Shovel", "Slow and sure: fire does not cross the strip, though embers may"),
    ("Torch", "Burns fuel before the fire can. Lit on the wrong side, it burns the village"),
    ("Hand", "Carries crates, and oil barrels, which burst in a fire"),
];

const SCREEN: [(&str, &str); 6] = [
    ("Top", "Time until the rain; houses standing, and how many must; villagers alive"),
    (
        "Map",
        "North is up. You are the white arrow and villagers are green. Orange is alight, black is burnt, blue is water",
    ),
    ("Under the map", "The wind. Fire runs the way the arrow points, and uphill"),
    ("Bottom left", "Water left, and health, which heat takes and rest gives back"),
    ("Bottom", "Your tool. The dotted ring on the ground is where it acts"),
    ("Bottom right", "Every session is recorded; find it under Replays"),
];

pub(super) fn show(
    mut contexts: EguiContexts,
    mut director: ResMut<Director>,
    mut settings: ResMut<Settings>,
) -> Result {
    settings.has_seen_help = true;
    let context = &*contexts.ctx_mut()?;
    Card::menu("help", Align2::CENTER_CENTER, [0.0; 2], 820.0).show(context, |ui| {
        heading(ui, "How to play");
        egui::ScrollArea::vertical().max_height(context.content_rect().height() - 120.0).show(ui, |ui| {
            ui.label(
                "Keep enough houses standing, and every villager alive, until the rain. The fire is too wide to put out, so starve it. \
                 Run north to the road, and while the wind is light, torch the grass along its far side: that is a backburn. \
                 When the wind rises, watch the map for sparks on the village's side. If you are too late, rewind and be there first.",
            );
            ui.columns(2, |columns| {
                controls(&mut columns[0], &settings);
                table(&mut columns[0], "Tools", EMBER, &TOOLS);
                table(&mut columns[1], "The screen", SAFE, &SCREEN);
            });
        });
        if choice(ui, "Got it (Esc)") {
            director.back();
        }
    });
    Ok(())
}
