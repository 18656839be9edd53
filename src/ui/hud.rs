//! The gauges round the edge of the screen.

use bevy::prelude::{Res, Result};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{self, Align2, Color32, RichText, Ui};

use super::style::{self, Card, DANGER, EMBER, FAINT, SAFE, TEXT, WATER, note};
use crate::play::{Deed, Director, Mode, Settings};
use crate::sim::{FULL_HEALTH, FULL_TANK, Frame, Gauges, TICKS_PER_SECOND, Tool};
use crate::view::Shown;

pub(super) fn show(
    mut contexts: EguiContexts,
    shown: Res<Shown>,
    director: Option<Res<Director>>,
    settings: Option<Res<Settings>>,
) -> Result {
    let (context, gauges) = (&*contexts.ctx_mut()?, &shown.frame.gauges);
    if !super::shows_hud(director.as_deref()) {
        return Ok(());
    }
    if gauges.rain_tick > 0 {
        Card::label("goal", Align2::CENTER_TOP, [0.0, 8.0])
            .show(context, |ui| goal(ui, &shown.frame));
    }
    if !shown.is_first_person || director.as_ref().is_some_and(|director| director.is_panel_open) {
        return Ok(());
    }
    let painter = context.layer_painter(egui::LayerId::background());
    painter.circle_filled(context.content_rect().center(), 2.0, Color32::from_white_alpha(190));
    if gauges.health < shown.previous.gauges.health {
        style::vignette(context, DANGER);
    }
    let has_timeline = director.is_some_and(|director| matches!(director.mode, Mode::Watching(_)));
    Card::label("supplies", Align2::LEFT_BOTTOM, [8.0, if has_timeline { 100.0 } else { 8.0 }])
        .wide(170.0)
        .show(context, |ui| {
            let water = if gauges.water == 0 { "Empty: find the well or a pond" } else { "Water" };
            bar(ui, water, gauges.water as f32 / f32::from(FULL_TANK), WATER);
            bar(ui, "Health", gauges.health as f32 / f32::from(FULL_HEALTH), DANGER);
        });
    if has_timeline {
        return Ok(());
    }
    let settings = settings.map(|settings| settings.clone()).unwrap_or_default();
    Card::label("tools", Align2::CENTER_BOTTOM, [0.0, 8.0])
        .show(context, |ui| tools(ui, gauges, &settings));
    Ok(())
}

fn goal(ui: &mut Ui, frame: &Frame) {
    let gauges = &frame.gauges;
    let left = (gauges.rain_tick as u64).saturating_sub(frame.tick);
    let rain = if left == 0 {
        "Rain".to_owned()
    } else {
        format!("Rain in {}", style::clock(left + TICKS_PER_SECOND - 1))
    };
    let houses = match gauges.houses {
        all if all == gauges.houses_at_start => TEXT,
        few if few < gauges.houses_needed + 5 => DANGER,
        _ => EMBER,
    };
    let people = if gauges.villagers < gauges.villagers_at_start { DANGER } else { SAFE };
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 18.0;
        ui.label(RichText::new(rain).size(16.0).color(WATER));
        ui.label(
            RichText::new(format!("Houses {} (keep {})", gauges.houses, gauges.houses_needed))
                .size(16.0)
                .color(houses),
        );
        ui.label(
            RichText::new(format!("Villagers {}/{}", gauges.villagers, gauges.villagers_at_start))
                .size(16.0)
                .color(people),
        );
    });
}

fn bar(ui: &mut Ui, name: &str, share: f32, color: Color32) {
    let (area, _) =
        ui.allocate_exact_size(egui::vec2(ui.available_width(), 17.0), egui::Sense::hover());
    ui.painter().rect_filled(area, 3, color.gamma_multiply(0.15));
    ui.painter().rect_filled(
        area.with_max_x(area.left() + area.width() * share.clamp(0.0, 1.0)),
        3,
        color.gamma_multiply(0.65),
    );
    ui.painter().text(
        area.left_center() + egui::vec2(6.0, 0.0),
        Align2::LEFT_CENTER,
        name,
        egui::FontId::proportional(11.5),
        TEXT,
    );
}

fn tools(ui: &mut Ui, gauges: &Gauges, settings: &Settings) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 16.0;
        for (tool, deed) in Tool::ALL.into_iter().zip(Deed::TOOLS) {
            let name =
                RichText::new(format!("{}  {}", settings.key(deed), Deed::ALL[deed as usize].2))
                    .size(15.0);
            ui.label(if tool == gauges.tool() {
                name.color(EMBER).underline()
            } else {
                name.color(FAINT)
            });
        }
        ui.label(
            RichText::new(format!("{}  Rewind", settings.key(Deed::Rewind)))
                .size(15.0)
                .color(WATER),
        );
    });
    note(
        ui,
        match gauges.tool() {
            Tool::Water => "Hold the left button to quench flames and soak the ground in the ring",
            Tool::Shovel => "Hold the left button to dig a strip that fire will not cross",
            Tool::Torch => "Hold the left button to light the ground. Burnt land cannot burn again",
            Tool::Hand => {
                "Hold the left button to carry a crate or barrel; the right one throws it"
            }
        },
    );
}
