//! The replay's controls.

use bevy::prelude::{Res, ResMut, Result};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{self, Align2, Color32, Key, Ui};

use super::style::{self, Card, DANGER, EMBER, FAINT, SAFE, TEXT, WATER, note};
use crate::play::{Deed, Director, Mode, SPEEDS, Settings, Watching};
use crate::session::MarkKind;
use crate::view::Shown;

fn describe(kind: MarkKind) -> (&'static str, Color32) {
    match kind {
        MarkKind::Outbreak => ("A fire starts", EMBER),
        MarkKind::Torch => ("The torch is lit", Color32::GOLD),
        MarkKind::Burst => ("A barrel bursts", Color32::YELLOW),
        MarkKind::HouseLost => ("A house falls", DANGER),
        MarkKind::VillagerLost => ("A villager dies", DANGER),
        MarkKind::Travel => ("Travel", WATER),
        MarkKind::Switch => ("A plugin is switched", FAINT),
        MarkKind::Won => ("Won", SAFE),
        MarkKind::Lost => ("Lost", DANGER),
    }
}

fn bar(ui: &mut Ui, watching: &mut Watching) {
    let (area, response) = ui
        .allocate_exact_size(egui::vec2(ui.available_width(), 18.0), egui::Sense::click_and_drag());
    let length = watching.recording.length().max(1) as f64;
    let x = |tick: f64| area.left() + area.width() * (tick / length) as f32;
    let tick_at =
        |pointer: egui::Pos2| f64::from((pointer.x - area.left()) / area.width()) * length;
    if let Some(pointer) = response.interact_pointer_pos() {
        watching.seek(tick_at(pointer));
    }
    let painter = ui.painter();
    painter.rect_filled(area.shrink2(egui::vec2(0.0, 5.0)), 3, Color32::from_gray(60));
    painter.rect_filled(area.shrink2(egui::vec2(0.0, 5.0)).with_max_x(x(watching.tick)), 3, FAINT);
    let marks = watching.recording.track.marks();
    for mark in marks.iter().step_by(1 + marks.len() / 1000) {
        painter.vline(x(mark.tick as f64), area.y_range(), (2.0, describe(mark.kind).1));
    }
    painter.circle_filled(egui::pos2(x(watching.tick), area.center().y), 7.0, TEXT);
    if let Some(pointer) = response.hover_pos() {
        let event = marks
            .iter()
            .find(|mark| (x(mark.tick as f64) - pointer.x).abs() < 5.0)
            .map_or("", |mark| describe(mark.kind).0);
        response
            .on_hover_text_at_pointer(format!("{} {event}", style::clock(tick_at(pointer) as u64)));
    }
}

pub(super) fn show(
    mut contexts: EguiContexts,
    shown: Res<Shown>,
    settings: Res<Settings>,
    mut director: ResMut<Director>,
) -> Result {
    let Mode::Watching(watching) = &mut director.mode else { return Ok(()) };
    let context = &*contexts.ctx_mut()?;
    let pressed = |key: Key| {
        !context.egui_wants_keyboard_input() && context.input(|input| input.key_pressed(key))
    };
    let takes_over = Card::menu("timeline", Align2::CENTER_BOTTOM, [0.0, 8.0], 880.0).show(context, |ui| {
        bar(ui, watching);
        let row = ui.horizontal_wrapped(|ui| {
            ui.monospace(format!("{} / {}", style::clock(watching.tick as u64), style::clock(watching.recording.length())));
            for (name, is_backward) in [("Backward", true), ("Play", false)] {
                if ui.add(egui::Button::new(name).selected(!watching.is_paused && watching.is_backward == is_backward)).clicked() {
                    watching.play(is_backward);
                }
            }
            match ui.add(egui::Button::new("Pause").selected(watching.is_paused)).clicked() || pressed(Key::Space) {
                true if watching.is_paused => watching.play(watching.is_backward),
                is_asked => watching.is_paused |= is_asked,
            }
            for (name, key, ticks) in [("-1", Key::ArrowLeft, -1.0), ("+1", Key::ArrowRight, 1.0)] {
                if ui.button(name).on_hover_text("One tick").clicked() || pressed(key) {
                    watching.step(ticks);
                }
            }
            ui.separator();
            watching.speed = (watching.speed + usize::from(pressed(Key::ArrowUp))).saturating_sub(pressed(Key::ArrowDown).into()).min(SPEEDS.len() - 1);
            for (index, speed) in SPEEDS.iter().enumerate() {
                ui.selectable_value(&mut watching.speed, index, format!("{speed}x"));
            }
            ui.separator();
            if ui.add(egui::Button::new("Free camera").selected(watching.free_camera.is_some())).clicked() {
                watching.free_camera = watching.free_camera.is_none().then_some(shown.eye);
            }
            let button = ui.add_enabled(watching.recording.header.has_these_rules(), egui::Button::new("Take over here"));
            button.on_disabled_hover_text("This was recorded under other rules, so it can only be watched").clicked()
        });
        let camera = if watching.free_camera.is_some() { "Fly with the walking keys, and drag with the right button to look.   " } else { "" };
        note(ui, format!("{camera}Space pause   Left, Right step   Up, Down speed   {} plugins   Esc menu   Point at a mark to read it", settings.key(Deed::Panel)));
        row.inner
    });
    if takes_over {
        director.take_over();
    }
    Ok(())
}
