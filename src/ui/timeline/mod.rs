//! The controls of a replay: a seek bar with a mark for each event, the echoes' lanes, and buttons
//! for direction, speed, the free camera and taking over. They only change the `Replay` resource,
//! whose playhead `play` then follows.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, Key, Ui};

use super::context::{Egui, UiPass, UiSystems};
use super::echoes::lanes;
use super::map::markers::cross;
use super::widgets::*;
use crate::play::replay::SPEEDS;
use crate::play::{ButtonNames, Mode, Replay, playing};
use crate::session::MarkKind;
use crate::view::ViewState;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(UiPass, show.run_if(in_state(Mode::Replay)).in_set(UiSystems::Game));
}

fn describe(kind: MarkKind) -> (&'static str, Color32) {
    match kind {
        MarkKind::Outbreak => ("A fire starts", EMBER),
        MarkKind::Torch => ("The torch is lit", Color32::GOLD),
        MarkKind::Burst => ("A barrel bursts", Color32::YELLOW),
        MarkKind::HouseLost => ("A house is lost", DANGER),
        MarkKind::VillagerLost => ("A villager dies", DANGER),
        MarkKind::Travel => ("Travel", WATER),
        MarkKind::Switch => ("A plugin is switched", FAINT),
        MarkKind::Won => ("Won", SAFE),
        MarkKind::Lost => ("Lost", DANGER),
    }
}

fn seek_bar(ui: &mut Ui, replay: &mut Replay) {
    let size = egui::vec2(ui.available_width(), 18.0);
    let (area, response) = ui.allocate_exact_size(size, egui::Sense::click_and_drag());
    let length = replay.recording.length().max(1) as f64;
    let x = |tick: f64| area.left() + area.width() * (tick / length) as f32;
    let tick_at =
        |pointer: egui::Pos2| f64::from((pointer.x - area.left()) / area.width()) * length;
    if let Some(pointer) = response.interact_pointer_pos() {
        replay.seek(tick_at(pointer));
    }
    if response.has_focus() {
        let arrows = egui::EventFilter { horizontal_arrows: true, ..default() };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
        let presses = |key| ui.input(|all| all.num_presses(key)) as f64;
        let steps = presses(Key::ArrowRight) - presses(Key::ArrowLeft);
        replay.seek(replay.tick + steps * length / 50.0);
        ui.painter().rect_stroke(area, 3, (1.0, TEXT), egui::StrokeKind::Outside);
    }
    let painter = ui.painter();
    painter.rect_filled(area.shrink2(egui::vec2(0.0, 5.0)), 3, Color32::from_gray(60));
    painter.rect_filled(area.shrink2(egui::vec2(0.0, 5.0)).with_max_x(x(replay.tick)), 3, FAINT);
    let marks = replay.recording.track.marks();
    for mark in marks.iter().step_by(1 + marks.len() / 1000) {
        painter.vline(x(mark.tick as f64), area.y_range(), (2.0, describe(mark.kind).1));
        if matches!(mark.kind, MarkKind::HouseLost | MarkKind::VillagerLost | MarkKind::Lost) {
            cross(painter, egui::pos2(x(mark.tick as f64), area.top()));
        }
    }
    painter.circle_filled(egui::pos2(x(replay.tick), area.center().y), 7.0, TEXT);
    if let Some(pointer) = response.hover_pos() {
        let mark = marks.iter().find(|mark| (x(mark.tick as f64) - pointer.x).abs() < 5.0);
        let event = mark.map_or("", |mark| describe(mark.kind).0);
        response.on_hover_text_at_pointer(format!("{} {event}", clock(tick_at(pointer) as u64)));
    }
}

/// The buttons and keys that play, pause, step and set the speed.
fn transport(ui: &mut Ui, replay: &mut Replay) {
    let context = ui.ctx().clone();
    // Space and the arrows also work a control that a gamepad has given the focus.
    let pressed =
        |key| !context.egui_wants_keyboard_input() && context.input(|all| all.key_pressed(key));
    ui.monospace(format!("{} / {}", clock(replay.tick as u64), clock(replay.recording.length())));
    for (name, is_backward) in [("Backward", true), ("Play", false)] {
        if toggle(ui, name, !replay.is_paused && replay.is_backward == is_backward) {
            replay.play(is_backward);
        }
    }
    match toggle(ui, "Pause", replay.is_paused) || pressed(Key::Space) {
        true if replay.is_paused => replay.play(replay.is_backward),
        is_asked => replay.is_paused |= is_asked,
    }
    for (name, key, ticks) in [("-1", Key::ArrowLeft, -1.0), ("+1", Key::ArrowRight, 1.0)] {
        if ui.button(name).on_hover_text("One tick").clicked() || pressed(key) {
            replay.step(ticks);
        }
    }
    ui.separator();
    let change = isize::from(pressed(Key::ArrowUp)) - isize::from(pressed(Key::ArrowDown));
    replay.speed = replay.speed.saturating_add_signed(change).min(SPEEDS.len() - 1);
    for (index, speed) in SPEEDS.iter().enumerate() {
        ui.selectable_value(&mut replay.speed, index, format!("{speed}x"));
    }
}

fn show(
    mut commands: Commands,
    egui: Res<Egui>,
    view: Res<ViewState>,
    names: ButtonNames,
    mut replay: ResMut<Replay>,
) {
    const FLYING: &str = "Fly with the walking keys, and drag with the right button to look.   ";
    const KEYS: &str = "Space pause   Left, Right step   Up, Down speed   Enter to the buttons   {panel} plugins   {menu} menu   Point at a mark to read it";
    Card::menu("timeline", Align2::CENTER_BOTTOM, [0.0, 8.0], 880.0).show(&egui, |ui| {
        seek_bar(ui, &mut replay);
        lanes(ui, replay.recording.track.echoes(), replay.recording.length(), replay.tick);
        ui.horizontal_wrapped(|ui| {
            transport(ui, &mut replay);
            ui.separator();
            if toggle(ui, "Free camera", replay.free_camera.is_some()) {
                replay.free_camera = replay.free_camera.is_none().then_some(view.eye);
            }
            let button = egui::Button::new("Take over here");
            let obstacle = replay.recording.header.other_rules();
            let button = ui.add_enabled(obstacle.is_none(), button);
            let why =
                obstacle.map(|how| format!("This can only be watched. It was recorded {how}"));
            if button.on_disabled_hover_text(why.unwrap_or_default()).clicked() {
                commands.queue(playing::take_over);
            }
        });
        note(ui, replay.free_camera.map_or("", |_| FLYING).to_owned() + &names.fill(KEYS));
    });
}
