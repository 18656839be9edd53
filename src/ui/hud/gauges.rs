use bevy::prelude::{If, Res, State};
use bevy_egui::egui::{self, Align2, Color32, RichText, Ui};

use crate::play::{ButtonNames, Ghost, InputAction, Mode, Settings};
use crate::sim::{FULL_HEALTH, FULL_TANK, Mood, RAIN_ONSET_TICKS, TICKS_PER_SECOND, Tool};
use crate::ui::context::Egui;
use crate::ui::widgets::*;
use crate::view::ViewState;

pub(super) fn show_goal(egui: Res<Egui>, view: Res<ViewState>) {
    let size = if is_cramped(&egui) { 13.0 } else { 15.0 };
    let now = &view.frame.gauges;
    let Some(rain) = time_to_rain(&view.frame) else { return };
    let houses = match now.houses {
        all if all == now.houses_at_start => TEXT,
        few if (few - now.houses_needed) * 4 <= now.houses_at_start - now.houses_needed => DANGER,
        _ => EMBER,
    };
    let people = if now.villagers < now.villagers_at_start { DANGER } else { SAFE };
    let row = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        text(ui, rain, size, WATER);
        text(ui, format!("Houses {} (keep {})", now.houses, now.houses_needed), size, houses);
        let safe = view.frame.villagers().filter(|villager| villager.mood() == Mood::Safe).count();
        if now.villagers_at_start > 0 {
            let safe = if safe > 0 && !is_cramped(&egui) {
                format!(", {safe} safe")
            } else {
                String::new()
            };
            text(
                ui,
                format!("Villagers {}/{}{safe}", now.villagers, now.villagers_at_start),
                size,
                people,
            );
        }
        if !is_cramped(&egui) {
            text(ui, format!("{:.2} ha burnt", now.cells_burnt as f64 / 1e4), size, FAINT);
        }
    };
    Card::label("goal", Align2::CENTER_TOP, [0.0, 8.0]).show(&egui, |ui| ui.horizontal(row));
    if now.houses_ablaze > 0 {
        let left = (now.rain_tick as u64).saturating_sub(RAIN_ONSET_TICKS + view.frame.tick);
        let houses = if now.houses_ablaze == 1 { "house" } else { "houses" };
        let words = format!(
            "{} {houses} ablaze\nFirst drops in {}",
            now.houses_ablaze,
            clock(left + TICKS_PER_SECOND - 1)
        );
        Card::label("ablaze", Align2::LEFT_TOP, [8.0, 164.0]).tight().show(&egui, |ui| {
            text(ui, words, size, DANGER);
            note(ui, "A house still ablaze then is lost");
        });
    }
}

pub(super) fn show_fire_clock(egui: Res<Egui>, view: Res<ViewState>, names: ButtonNames) {
    let now = &view.frame.gauges;
    if now.fire_speed > 0 && !is_cramped(&egui) {
        Card::label(
            "fire clock",
            Align2::LEFT_TOP,
            [8.0, if now.rain_tick > 0 { 46.0 } else { 8.0 }],
        )
        .show(&egui, |ui| {
            let speed = now.fire_speed.max(now.haste);
            text(
                ui,
                format!("{} of fire, at {speed}× life", hours_and_minutes(now.real_seconds)),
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
    let now = &view.frame.gauges;
    let (houses, burnt) = (now.houses - best.houses, now.cells_burnt - best.cells_burnt);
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
    let (gauges, painter) = (&view.frame.gauges, egui.layer_painter(egui::LayerId::background()));
    painter.circle_filled(egui.content_rect().center(), 2.0, Color32::from_white_alpha(190));
    if settings.less_motion {
        // It follows health, and so cannot flash.
        vignette(
            &egui,
            DANGER.gamma_multiply(
                (1.0 - gauges.health as f32 / f32::from(FULL_HEALTH)).clamp(0.0, 1.0),
            ),
        );
    } else if gauges.health < view.previous.gauges.health {
        vignette(&egui, DANGER);
    }
    let lift = if *mode == Mode::Replay { 100.0 } else { 8.0 };
    Card::label("supplies", Align2::LEFT_BOTTOM, [8.0, lift]).wide(170.0).show(&egui, |ui| {
        let water = if gauges.water == 0 { "Empty: find the well or a pond" } else { "Water" };
        bar(ui, water, gauges.water as f32 / f32::from(FULL_TANK), WATER);
        bar(ui, "Health", gauges.health as f32 / f32::from(FULL_HEALTH), DANGER);
    });
}

pub(super) fn show_tools(egui: Res<Egui>, view: Res<ViewState>, names: ButtonNames) {
    let held = view.frame.gauges.tool();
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
