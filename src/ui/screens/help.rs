//! The "How to play" screen: the goal, the controls as they are bound now, the tools, and how to
//! read the HUD.

use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, Ui};

use super::menu::{add_screen, button};
use crate::frame::Tool;
use crate::play::{ButtonNames, Device, InputAction, Screen, go_back};
use crate::ui::context::Egui;
use crate::ui::widgets::*;

const GOAL: &str = "Keep enough houses standing, and everyone alive, and do what the briefing asks. A wide fire cannot be put out, so starve it: \
    dig a line, or torch the grass on its side of a road. That is a backburn. The wind drops embers, so quench their fires while they are small. \
    If you are too late, rewind and be there first. If you are needed in two places, leave an echo.";

const SCREEN: [(&str, &str); 6] = [
    ("Top", "Time until the rain; houses standing, and how many must; villagers alive; land burnt"),
    (
        "Map",
        "N marks true north. You are the arrow, villagers are dots and echoes are diamonds. Yellow is alight, black is burnt, blue is water. With the shovel, red dots are the fire's shortest way to the houses",
    ),
    (
        "Under the map",
        "The wind, and its next change. Fire runs the way the arrow points, and uphill",
    ),
    ("Bottom left", "Your water and your health"),
    ("Bottom", "Your tool, which acts in the dashed circle"),
    ("Bottom right", "Every session is recorded; find it under Replays"),
];

const WORLD: [(&str, &str); 5] = [
    (
        "Echo",
        "It does again what you did in the time that you rewound, while you do something else",
    ),
    (
        "Hose",
        "Endless water and twice the reach, within 40 m of its well. Keep it out of the flames",
    ),
    ("Water", "It runs downhill and fills trenches. Mud slows you, and the cart sinks in it"),
    ("Houses", "A burnt one falls. Its walls carry fire and block the lane"),
    ("Crew", "Up to four villagers. They refuse what would kill them"),
];

pub(super) fn plugin(app: &mut App) {
    add_screen(app, Screen::Help, Some("Help"), show);
}

fn show(mut commands: Commands, egui: Res<Egui>, names: ButtonNames) {
    let tools = Tool::ALL.map(|tool| (tool.spec().name, tool.spec().help));
    Card::dialog(&egui, "How to play", 900.0, |ui| {
        ui.label(GOAL);
        ui.columns(2, |columns| {
            table(&mut columns[0], "Controls", WATER, &controls(&names));
            table(&mut columns[0], "Tools", EMBER, &tools);
            table(&mut columns[1], "The screen", SAFE, &SCREEN);
            table(&mut columns[1], "The world", WATER, &WORLD);
        });
        button(ui, &mut commands, &names.fill("Got it ({menu})"), go_back);
    });
}

fn controls(names: &ButtonNames) -> [(String, String); 13] {
    let both = |action| {
        let buttons = [Device::Mouse, Device::Keyboard].map(|device| names.on(device, action));
        buttons.into_iter().flatten().collect::<Vec<_>>().join(", ")
    };
    let keys = Tool::ALL.map(|tool| names.of(InputAction::Tool(tool))).join(" ");
    let tools = Tool::ALL.map(|tool| tool.spec().name).join(", ");
    let look = names.fill("{look_up} {look_left} {look_down} {look_right}");
    let look = look.replace("ArrowUp ArrowLeft ArrowDown ArrowRight", "arrows");
    [
        (names.fill("{forward} {left} {back} {right}"), "Walk"),
        (format!("Mouse, {look}"), "Look"),
        (names.fill("{sprint}, {jump}"), "Sprint, jump"),
        (format!("{keys}, wheel"), &tools),
        (both(InputAction::Use), "Use the tool, while held"),
        (both(InputAction::Throw), "Throw what you carry"),
        (names.fill("{interact}"), "Take up or drop a well's hose, or the cart"),
        (
            names.fill("{follow} {dig} {hose} {shelter}"),
            "Point, and order: follow, dig, hose, shelter",
        ),
        (names.fill("{air}"), "Go up, to order crews, bulldozers and aircraft"),
        (names.fill("{rewind}"), "Hold to rewind, or tap for the timeline"),
        (names.fill("{echo}"), "While rewinding: stop, and leave an echo"),
        (names.fill("Hold {hurry}"), "Let time pass four times as fast"),
        (names.fill("{panel}, {help}, {menu}"), "Plugin panel, this help, menu"),
    ]
    .map(|(keys, meaning): (String, &str)| (keys, meaning.to_owned()))
}

fn table(ui: &mut Ui, title: &str, color: Color32, rows: &[(impl AsRef<str>, impl AsRef<str>)]) {
    ui.add_space(4.0);
    // It can take the focus, so that keys and a pad can scroll to it.
    let heading = egui::Label::new(egui::RichText::new(title).size(15.0).color(color));
    ui.add(heading.sense(egui::Sense::focusable_noninteractive()));
    for (name, meaning) in rows {
        ui.horizontal_top(|ui| {
            ui.allocate_ui(egui::vec2(104.0, 14.0), |ui| {
                ui.set_min_width(104.0);
                ui.colored_label(color, name.as_ref());
            });
            ui.add(egui::Label::new(meaning.as_ref()).wrap());
        });
    }
}
