use bevy::prelude::{If, Res, State};
use bevy_egui::egui::{self, Align2, Color32, RichText, Ui};

use crate::frame::{FULL_HEALTH, FULL_TANK, Mood, RAIN_ONSET_TICKS, TICKS_PER_SECOND, Tool};
use crate::play::{ButtonNames, Ghost, InputAction, Mode, Settings};
use crate::ui::context::Egui;
use crate::ui::objectives::words_of;
use crate::ui::widgets::*;
use crate::view::ViewState;

pub(super) fn show_goal(egui: Res<Egui>, view: Res<ViewState>) {
    let size = if is_cramped(&egui) { 13.0 } else { 15.0 };
    let now = &view.frame.status;
    if view.frame.objectives.is_empty() {
        return;
    }
    let people = if now.villagers.alive < now.villagers.at_start { DANGER } else { SAFE };
    let row = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        for (_, words) in words_of(&view.frame) {
            text(ui, words.hud, size, words.hud_color);
        }
        let safe = view
            .frame
            .villager_actors()
            .filter(|(_, villager)| villager.mood == Mood::Safe)
            .count();
        if now.villagers.at_start > 0 {
            let safe = if safe > 0 && !is_cramped(&egui) {
                format!(", {safe} safe")
            } else {
                String::new()
            };
            text(
                ui,
                format!("Villagers {}/{}{safe}", now.villagers.alive, now.villagers.at_start),
                size,
                people,
            );
        }
        if !is_cramped(&egui) {
            text(ui, format!("{:.2} ha burnt", now.fire.cells_burnt as f64 / 1e4), size, FAINT);
        }
    };
    Card::label("goal", Align2::CENTER_TOP, [0.0, 8.0]).show(&egui, |ui| ui.horizontal(row));
    if now.houses.ablaze > 0 {
        let left =
            now.weather.rain_tick.unwrap_or(0).saturating_sub(RAIN_ONSET_TICKS + view.frame.tick);
        let houses = if now.houses.ablaze == 1 { "house" } else { "houses" };
        let words = format!(
            "{} {houses} ablaze\nFirst drops in {}",
            now.houses.ablaze,
            clock(left + TICKS_PER_SECOND - 1)
        );
        Card::label("ablaze", Align2::LEFT_TOP, [8.0, 164.0]).tight().show(&egui, |ui| {
            text(ui, words, size, DANGER);
            note(ui, "A house still ablaze then is lost");
        });
    }
}

pub(super) fn show_fire_clock(egui: Res<Egui>, view: Res<ViewState>, names: ButtonNames) {
    let now = &view.frame.status;
    if let Some(speed) = now.fire.hurried_speed.or(now.fire.speed).filter(|_| !is_cramped(&egui)) {
        Card::label(
            "fire clock",
            Align2::LEFT_TOP,
            [8.0, if now.weather.rain_tick.is_some() { 46.0 } else { 8.0 }],
        )
        .show(&egui, |ui| {
            text(
                ui,
                format!("{} of fire, at {speed}× life", hours_and_minutes(now.fire.real_seconds)),
                14.0,
                EMBER,
            );
            note(ui, names.fill("{air}  Watch from the air"));
        });
    }
}

/// How this run stands against the best, at the same moment of each.
pub(super) fn show_race(egui: Res<Egui>, view: Res<ViewState>, ghost: If<Res<Ghost>>) {
    let Some(best) = ghost.at(view.frame.tick) else { return };
    let now = &view.frame.status;
    let houses = i64::from(now.houses.standing) - i64::from(best.status.houses.standing);
    let burnt = now.fire.cells_burnt as i64 - best.status.fire.cells_burnt as i64;
    Card::label("race", Align2::LEFT_TOP, [8.0, 100.0]).tight().show(&egui, |ui| {
        note(ui, "Against the grey ghost");
        ui.label(format!("Houses {houses:+}\nBurnt {burnt:+} m²"));
    });
}

pub(super) fn show_supplies(
    egui: Res<Egui>,
    view: Res<ViewState>,
    mode: Res<State<Mode>>,
    settings: Res<Settings>,
) {
    let (status, painter) = (&view.frame.status, egui.layer_painter(egui::LayerId::background()));
    painter.circle_filled(egui.content_rect().center(), 2.0, Color32::from_white_alpha(190));
    if settings.less_motion {
        // It follows health, and so cannot flash.
        vignette(
            &egui,
            DANGER.gamma_multiply(
                (1.0 - status.player.health as f32 / f32::from(FULL_HEALTH)).clamp(0.0, 1.0),
            ),
        );
    } else if status.player.health < view.previous.player.health {
        vignette(&egui, DANGER);
    }
    let lift = if *mode == Mode::Replay { 100.0 } else { 8.0 };
    Card::label("supplies", Align2::LEFT_BOTTOM, [8.0, lift]).wide(170.0).show(&egui, |ui| {
        let water =
            if status.player.water == 0 { "Empty: find the well or a pond" } else { "Water" };
        bar(ui, water, status.player.water as f32 / f32::from(FULL_TANK), WATER);
        bar(ui, "Health", status.player.health as f32 / f32::from(FULL_HEALTH), DANGER);
    });
}

pub(super) fn show_tools(egui: Res<Egui>, view: Res<ViewState>, names: ButtonNames) {
    let held = view.frame.player.tool;
    let label = |action: InputAction| {
        RichText::new(format!("{}  {}", names.of(action), action.name())).size(15.0)
    };
    Card::label("tools", Align2::CENTER_BOTTOM, [0.0, 8.0]).show(&egui, |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 16.0;
            for tool in Tool::ALL.into_iter().filter(|tool| *tool == held || !is_cramped(&egui)) {
                let name = label(InputAction::Tool(tool)).color(FAINT);
                ui.label(if tool == held { name.color(EMBER).underline() } else { name });
            }
            ui.label(label(InputAction::Rewind).color(WATER));
        });
        if !is_cramped(&egui) {
            note(ui, names.fill(held.spec().hint));
        }
    });
}
