//! Drawing orders on the land, and the card that chooses their units and sends them.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Button, Event, PointerButton, Pos2, RichText, Ui};

use super::projection::AirLens;
use crate::fire::Cell;
use crate::frame::{Assignment, Reserves, Unit};
use crate::play::{AirCamera, Controls, Plan, Playing};
use crate::ui::context::Egui;
use crate::ui::widgets::*;
use crate::world::map::cell_at;

/// A press and a release that are nearer than this are a click, which only starts a line.
const CLICK_POINTS: f32 = 10.0;

/// Where the line that is being drawn starts.
#[derive(Default)]
pub(super) struct Anchor(Option<(Cell, Pos2)>);

/// A line is a drag, or two clicks. Events are taken one by one, since a slow frame can hold a whole drag.
pub(super) fn draw_line(
    lens: AirLens,
    mut camera: ResMut<AirCamera>,
    mut plan: ResMut<Plan>,
    mut anchor: Local<Anchor>,
) {
    let Some(unit) = plan.unit else { return anchor.0 = None };
    let (egui, cell) = (&lens.egui, |point| lens.place(point).map(cell_at));
    // The land must not slide under the pointer.
    camera.is_following = false;
    for event in egui.input(|input| input.events.clone()) {
        let Event::PointerButton { pos, button: PointerButton::Primary, pressed, .. } = event
        else {
            continue;
        };
        let is_on_land =
            egui.layer_id_at(pos).is_none_or(|layer| layer.order == egui::Order::Background);
        match (anchor.0, cell(pos)) {
            _ if pressed && !is_on_land => anchor.0 = None,
            (None, Some(from)) if pressed => anchor.0 = Some((from, pos)),
            (Some((from, start)), Some(to)) if !pressed && start.distance(pos) > CLICK_POINTS => {
                plan.draw(&lens.view.frame.reserves, Assignment { unit, from, to });
                anchor.0 = None;
            }
            _ => {}
        }
    }
    if let Some(((from, _), pointer)) = anchor.0.zip(egui.pointer_latest_pos())
        && let Some(to) = cell(pointer)
    {
        let (map, line) = (lens.map(&camera), Assignment { unit, from, to });
        map.draw_assignment(line, 0.0);
        map.label(pointer, format!("{:.0} m", line.course().1), unit_color(unit));
    }
}

fn choose_unit(ui: &mut Ui, plan: &mut Plan, reserves: &Reserves, fleet: &Reserves) {
    for unit in Unit::ALL.into_iter().filter(|unit| fleet.orders[*unit as usize] > 0) {
        let (left, is_chosen) = (plan.left(reserves, unit), plan.unit == Some(unit));
        let button = Button::new(RichText::new(unit.spec().name).color(unit_color(unit)))
            .right_text(format!("{left} left"));
        let button = button.selected(is_chosen).min_size(egui::vec2(ui.available_width(), 20.0));
        if ui.add_enabled(left > 0, button).on_hover_text(unit.spec().help).clicked() {
            plan.unit = (!is_chosen).then_some(unit);
        }
    }
}

fn show_buttons(ui: &mut Ui, plan: &mut Plan, controls: &mut Controls) {
    let has_drafts = !plan.drafts.is_empty();
    if ui.add_enabled(has_drafts, Button::new("Send").selected(has_drafts)).clicked() {
        plan.send(controls);
    }
    if ui.add_enabled(has_drafts, Button::new("Undo")).clicked() {
        plan.unit = plan.drafts.pop().map(|draft| draft.unit);
    }
    if ui.button("Cancel").clicked() {
        *plan = default();
    }
}

fn tell_forecast(ui: &mut Ui, plan: &Plan) {
    let more = if plan.is_forecasting() { " Looking further…" } else { "" };
    let words = plan.prospects.last().map_or("Working out the forecast…".into(), |last| {
        let lost = last.houses.at_start - last.houses.standing + last.houses.ablaze;
        let houses = if last.houses.at_start == 0 {
            String::new()
        } else {
            format!(" and {lost} of {} houses", last.houses.at_start)
        };
        format!(
            "With no work on foot, the fire burns {:.1} hectares{houses} by {}.{more}",
            last.square_metres_burnt as f64 / 1e4,
            clock(last.tick)
        )
    });
    text(ui, words, 12.5, TEXT);
}

pub(super) fn show(
    egui: Res<Egui>,
    playing: Res<Playing>,
    mut plan: ResMut<Plan>,
    mut controls: ResMut<Controls>,
) {
    let (reserves, fleet) =
        (playing.live.status().reserves, playing.scenario().orders.units.reserves());
    if fleet.orders == Reserves::default().orders || playing.ending().is_some() {
        return *plan = default();
    }
    Card::menu("orders", Align2::RIGHT_TOP, [8.0, 52.0], 190.0).tight().show(&egui, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        text(ui, "Orders", 15.0, EMBER);
        choose_unit(ui, &mut plan, &reserves, &fleet);
        // The buttons come before the words, whose length changes, so that they stay in one place.
        if plan.is_open() {
            ui.horizontal(|ui| show_buttons(ui, &mut plan, &mut controls));
        }
        match plan.unit.map(Unit::spec) {
            Some(spec) => note(
                ui,
                format!(
                    "Drag its line on the land. It reaches the start of that in {} s. {}",
                    spec.arrival_seconds, spec.help
                ),
            ),
            None => note(
                ui,
                "Choose a unit, and drag its line on the land. Time stands still while you plan.",
            ),
        }
        if plan.is_open() {
            tell_forecast(ui, &plan);
        }
    });
}
