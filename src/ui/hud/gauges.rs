use bevy::prelude::{Res, State};
use bevy_egui::egui::{self, Align2, Color32, FontId, RichText, Ui};

use crate::play::{ButtonNames, InputAction, Mode};
use crate::sim::{FULL_HEALTH, FULL_TANK, TICKS_PER_SECOND, Tool};
use crate::ui::context::Egui;
use crate::ui::widgets::*;
use crate::view::ViewState;

pub(super) fn show_goal(egui: Res<Egui>, view: Res<ViewState>) {
    let now = &view.frame.gauges;
    let rain = match (now.rain_tick as u64).saturating_sub(view.frame.tick) {
        _ if now.rain_tick <= 0 => return,
        0 => "Rain".to_owned(),
        left => format!("Rain in {}", clock(left + TICKS_PER_SECOND - 1)),
    };
    let houses = match now.houses {
        all if all == now.houses_at_start => TEXT,
        few if few < now.houses_needed + 5 => DANGER,
        _ => EMBER,
    };
    let people = if now.villagers < now.villagers_at_start { DANGER } else { SAFE };
    let row = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 18.0;
        text(ui, rain, 16.0, WATER);
        text(ui, format!("Houses {} (keep {})", now.houses, now.houses_needed), 16.0, houses);
        text(ui, format!("Villagers {}/{}", now.villagers, now.villagers_at_start), 16.0, people);
    };
    Card::label("goal", Align2::CENTER_TOP, [0.0, 8.0]).show(&egui, |ui| ui.horizontal(row));
}

pub(super) fn show_fire_clock(egui: Res<Egui>, view: Res<ViewState>, names: ButtonNames) {
    let now = &view.frame.gauges;
    if now.fire_speed > 0 {
        Card::label("fire clock", Align2::LEFT_TOP, [8.0, 8.0]).show(&egui, |ui| {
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

pub(super) fn show_supplies(egui: Res<Egui>, view: Res<ViewState>, mode: Res<State<Mode>>) {
    let (gauges, painter) = (&view.frame.gauges, egui.layer_painter(egui::LayerId::background()));
    painter.circle_filled(egui.content_rect().center(), 2.0, Color32::from_white_alpha(190));
    if gauges.health < view.previous.gauges.health {
        vignette(&egui, DANGER);
    }
    let lift = if *mode == Mode::Replay { 100.0 } else { 8.0 };
    Card::label("supplies", Align2::LEFT_BOTTOM, [8.0, lift]).wide(170.0).show(&egui, |ui| {
        let water = if gauges.water == 0 { "Empty: find the well or a pond" } else { "Water" };
        bar(ui, water, gauges.water as f32 / f32::from(FULL_TANK), WATER);
        bar(ui, "Health", gauges.health as f32 / f32::from(FULL_HEALTH), DANGER);
    });
}

fn bar(ui: &mut Ui, name: &str, share: f32, color: Color32) {
    let (_, area) = ui.allocate_space(egui::vec2(ui.available_width(), 17.0));
    let filled = area.with_max_x(area.left() + area.width() * share.clamp(0.0, 1.0));
    ui.painter().rect_filled(area, 3, color.gamma_multiply(0.15));
    ui.painter().rect_filled(filled, 3, color.gamma_multiply(0.65));
    let place = area.left_center() + egui::vec2(6.0, 0.0);
    ui.painter().text(place, Align2::LEFT_CENTER, name, FontId::proportional(11.5), TEXT);
}

pub(super) fn show_tools(egui: Res<Egui>, view: Res<ViewState>, names: ButtonNames) {
    let held = view.frame.gauges.tool();
    let label = |action: InputAction| {
        RichText::new(format!("{}  {}", names.of(action), action.name())).size(15.0)
    };
    Card::label("tools", Align2::CENTER_BOTTOM, [0.0, 8.0]).show(&egui, |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 16.0;
            for tool in Tool::ALL {
                let name = label(InputAction::Tool(tool)).color(FAINT);
                ui.label(if tool == held { name.color(EMBER).underline() } else { name });
            }
            ui.label(label(InputAction::Rewind).color(WATER));
        });
        note(ui, names.fill(held.spec().hint));
    });
}
