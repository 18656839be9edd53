//! Draws the HUD's panels: the objectives, the real time for which the fire would have burnt, a
//! comparison with the player's best run, the water and health bars, and the tools.

use bevy::prelude::{If, Local, Res, State};
use bevy_egui::egui::{self, Align2, Color32, Ui};

use crate::frame::{
    FULL_HEALTH, FULL_TANK, Mood, Objective, ObjectiveKind, RAIN_ONSET_TICKS, Status,
    TICKS_PER_SECOND, Tool,
};
use crate::play::{ButtonNames, Ghost, InputAction, Mode, Settings};
use crate::ui::context::Egui;
use crate::ui::objectives::words_of;
use crate::ui::typeface::{Icon, sign_font};
use crate::ui::widgets::*;
use crate::view::{ViewState, VisibleFires};

/// For this long before the first drops, the HUD counts down to the loss of houses that are ablaze.
const RAIN_WARNING_TICKS: u64 = 30 * TICKS_PER_SECOND;

/// A tool's name and hint stay for this long after it is taken up.
const HINT_TICKS: u64 = 6 * TICKS_PER_SECOND;

/// Whether every mission has it. The others have a row of their own.
fn is_usual(objective: &Objective) -> bool {
    matches!(objective.kind, ObjectiveKind::Survive { .. } | ObjectiveKind::KeepHouses { .. })
}

pub(super) fn show_goal(egui: Res<Egui>, view: Res<ViewState>) {
    if view.frame.objectives.is_empty() {
        return;
    }
    let Status { villagers, houses, fire, weather, .. } = view.frame.status;
    let is_roomy = !is_cramped(&egui);
    let size = if is_roomy { 14.0 } else { 12.0 };
    let row = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        for (objective, words) in words_of(&view.frame).filter(|(it, _)| is_usual(it)) {
            let is_clock = matches!(objective.kind, ObjectiveKind::Survive { .. });
            let icon = if is_clock { Icon::Rain } else { Icon::House };
            sign(ui, format!("{icon} {}", words.hud), size, words.hud_color);
        }
        if villagers.at_start > 0 {
            let safe = view.frame.actors.iter().filter(|it| it.mood() == Some(Mood::Safe)).count();
            // An objective that counts people has its own idea of where they are safe.
            let is_counted = view
                .frame
                .objectives
                .iter()
                .any(|it| matches!(it.kind, ObjectiveKind::Evacuate { .. }));
            let safe = if safe > 0 && is_roomy && !is_counted {
                format!(", {safe} sheltering")
            } else {
                String::new()
            };
            let words =
                format!("{} {}/{}{safe}", Icon::Person, villagers.alive, villagers.at_start);
            sign(ui, words, size, if villagers.alive < villagers.at_start { DANGER } else { SAFE });
        }
        if is_roomy {
            sign(
                ui,
                format!("{} {:.2} ha", Icon::Flame, fire.cells_burnt as f64 / 1e4),
                size,
                FAINT,
            );
        }
    };
    let own_row = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.x = 14.0;
        for (_, words) in words_of(&view.frame).filter(|(objective, _)| !is_usual(objective)) {
            sign(ui, words.hud, size, words.hud_color);
        }
    };
    Card::hud("goal", Align2::CENTER_TOP, [0.0, 8.0]).tight().show(&egui, |ui| {
        ui.spacing_mut().interact_size.y = 0.0;
        ui.horizontal(row);
        (!view.frame.objectives.iter().all(is_usual)).then(|| ui.horizontal(own_row));
    });
    if houses.ablaze > 0 {
        let left =
            weather.rain_tick.unwrap_or(0).saturating_sub(RAIN_ONSET_TICKS + view.frame.tick);
        let noun = if houses.ablaze == 1 { "house" } else { "houses" };
        Card::hud("ablaze", Align2::LEFT_TOP, [8.0, 180.0]).tight().show(&egui, |ui| {
            sign(ui, format!("{} {noun} badly alight", houses.ablaze), size, DANGER);
            if left < RAIN_WARNING_TICKS {
                note(ui, format!("Lost in {}, at the first drops of rain", countdown(left)));
            }
        });
    }
}

/// On a landscape, how long the fire would have burnt in real life.
pub(super) fn show_fire_clock(egui: Res<Egui>, view: Res<ViewState>, names: ButtonNames) {
    let fire = view.frame.fire;
    let Some(speed) = fire.hurried_speed.or(fire.speed).filter(|_| !is_cramped(&egui)) else {
        return;
    };
    let words = format!("The fire is {} old", hours_and_minutes(fire.real_seconds));
    let pace = format!("Each minute here is {} of it", hours_and_minutes(60 * u32::from(speed)));
    let top = if view.frame.objectives.is_empty() { 8.0 } else { 38.0 };
    Card::hud("fire clock", Align2::LEFT_TOP, [8.0, top]).show(&egui, |ui| {
        sign(ui, words, 14.0, EMBER);
        note(ui, pace + &names.fill("\n{air}  Watch from the air"));
    });
}

/// How this run stands against the best, at the same moment of each.
pub(super) fn show_race(egui: Res<Egui>, view: Res<ViewState>, ghost: If<Res<Ghost>>) {
    let Some(best) = ghost.at(view.frame.tick) else { return };
    let now = &view.frame.status;
    let houses = i64::from(now.houses.standing) - i64::from(best.status.houses.standing);
    let burnt = now.fire.cells_burnt as i64 - best.status.fire.cells_burnt as i64;
    Card::hud("race", Align2::LEFT_TOP, [8.0, 114.0]).tight().show(&egui, |ui| {
        note(ui, "Against the grey ghost");
        ui.label(format!("Houses {houses:+}\nBurnt {burnt:+} m²"));
    });
}

pub(super) fn show_supplies(
    egui: Res<Egui>,
    view: Res<ViewState>,
    mode: Res<State<Mode>>,
    settings: Res<Settings>,
    fires: Res<VisibleFires>,
) {
    let (player, painter) = (view.frame.player, egui.layer_painter(egui::LayerId::background()));
    let health = f32::from(player.health) / f32::from(FULL_HEALTH);
    // The dark rim keeps the crosshair in sight against flames.
    painter.circle(egui.content_rect().center(), 2.5, Color32::WHITE, (1.5, Color32::BLACK));
    vignette(&egui, EMBER.gamma_multiply(0.6 * fires.heat_at(view.eye).powi(2)));
    if settings.less_motion {
        // This warning follows the level of health, and so cannot flash.
        vignette(&egui, DANGER.gamma_multiply((1.0 - health).clamp(0.0, 1.0)));
    } else if player.health < view.previous.player.health {
        vignette(&egui, DANGER);
    }
    let lift = if *mode == Mode::Replay { 100.0 } else { 8.0 };
    Card::hud("supplies", Align2::LEFT_BOTTOM, [8.0, lift]).wide(124.0).tight().show(&egui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        if player.water == 0 {
            text(ui, "Empty: find the well or a pond", 11.5, WATER);
        }
        gauge(ui, Icon::Drop, f32::from(player.water) / f32::from(FULL_TANK), WATER);
        if player.health < FULL_HEALTH {
            gauge(ui, Icon::Heart, health, DANGER);
        }
    });
}

/// An icon, and a thin bar that is `share` full.
fn gauge(ui: &mut Ui, icon: Icon, share: f32, color: Color32) {
    let (_, area) = ui.allocate_space(egui::vec2(ui.available_width(), 14.0));
    let bar = area.with_min_x(area.left() + 18.0).shrink2(egui::vec2(0.0, 4.5));
    ui.painter().text(area.left_center(), Align2::LEFT_CENTER, icon, sign_font(14.0), color);
    ui.painter().rect_filled(bar, 2, color.gamma_multiply(0.25));
    ui.painter().rect_filled(
        bar.with_max_x(bar.left() + bar.width() * share.clamp(0.0, 1.0)),
        2,
        color,
    );
}

/// A square with an icon, and its key in the corner.
fn slot(ui: &mut Ui, icon: impl ToString, key: &str, name: &str, [ink, paper]: [Color32; 2]) {
    let label = format!("{key}  {name}");
    let key = ui.painter().layout_no_wrap(key.to_owned(), sign_font(12.0), ink);
    let (area, response) =
        ui.allocate_exact_size(egui::vec2(30.0 + key.size().x, 26.0), egui::Sense::hover());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &label));
    ui.painter().rect_filled(area, 3, paper);
    ui.painter().galley(area.left_top() + egui::vec2(3.0, 0.0), key, ink);
    ui.painter().text(
        area.right_center() - egui::vec2(4.0, -1.0),
        Align2::RIGHT_CENTER,
        icon,
        sign_font(18.0),
        ink,
    );
}

pub(super) fn show_tools(
    egui: Res<Egui>,
    view: Res<ViewState>,
    names: ButtonNames,
    mut taken: Local<Option<(Tool, u64)>>,
) {
    let (held, tick) = (view.frame.player.tool, view.frame.tick);
    taken.take_if(|(tool, since)| *tool != held || *since > tick);
    let (_, since) = *taken.get_or_insert((held, tick));
    Card::hud("tools", Align2::CENTER_BOTTOM, [0.0, 8.0]).bare().show(&egui, |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            for tool in Tool::ALL.into_iter().filter(|tool| *tool == held || !is_cramped(&egui)) {
                let colors = if tool == held { [NIGHT, EMBER] } else { [TEXT, DUSK] };
                slot(
                    ui,
                    Icon::of_tool(tool),
                    &names.of(InputAction::Tool(tool)),
                    tool.spec().name,
                    colors,
                );
            }
            ui.add_space(6.0);
            slot(ui, Icon::Rewind, &names.of(InputAction::Rewind), "Rewind", [WATER, DUSK]);
        });
    });
    if tick < since + HINT_TICKS && !view.frame.player.is_using && !is_cramped(&egui) {
        let words = format!("{}. {}", held.spec().name, names.fill(held.spec().hint));
        Card::hud("tool hint", Align2::CENTER_BOTTOM, [0.0, 37.0])
            .tight()
            .show(&egui, |ui| text(ui, words, 11.5, TEXT));
    }
}
