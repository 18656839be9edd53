//! The input and the cards of the view from the air: moving and zooming, the fire's speed, and
//! dropping in.

use bevy::math::DVec2;
use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Ui};

use super::projection::AirLens;
use crate::editor::metres_of;
use crate::fire::Cell;
use crate::frame::Status;
use crate::play::{AirCamera, ButtonNames, Controls, Mode, Panel, Plan};
use crate::sim::{Command, MAX_FIRE_SPEED};
use crate::ui::context::Egui;
use crate::ui::widgets::*;
use crate::view::ViewState;
use crate::world::map::cell_at;

/// The speeds on offer, as multiples of the real fire's.
const SPEEDS: [u16; 5] = [10, 30, 100, 300, MAX_FIRE_SPEED];
/// How fast the walking keys move the view.
const POINTS_PER_SECOND: f32 = 320.0;

pub(super) fn steer(
    lens: AirLens,
    time: Res<Time>,
    controls: Res<Controls>,
    plan: Res<Plan>,
    mut camera: ResMut<AirCamera>,
) {
    let (egui, view) = (&lens.egui, &lens.view);
    let screen = egui.content_rect();
    let area = egui::Area::new("air".into()).fixed_pos(screen.min).order(egui::Order::Background);
    // It must not take the keyboard's focus, where a gamepad's player could not see it.
    let sense = egui::Sense::CLICK | egui::Sense::DRAG;
    let ground = area.show(egui, |ui| ui.allocate_rect(screen, sense)).inner;
    let pointed = ground.hover_pos().and_then(|point| lens.place(point));
    // With a unit in hand the left button draws, and the others move the view.
    let is_drawing = plan.is_open() && (plan.unit.is_some() || ground.clicked());
    let is_sliding = !is_drawing || !ground.dragged_by(egui::PointerButton::Primary);
    let (wheel, drag) = (
        egui.input(|input| input.smooth_scroll_delta.y),
        ground.drag_delta() * f32::from(is_sliding),
    );
    let (centre, mut moved) = (metres_of(camera.centre), Vec2::ZERO);
    if wheel != 0.0 {
        let before = camera.metres;
        camera.zoom(ops::exp(wheel * -0.004));
        moved += (pointed.unwrap_or(centre) - centre).as_vec2() * (1.0 - camera.metres / before);
    }
    let flight = controls.flight() * vec2(1.0, -1.0) * POINTS_PER_SECOND * time.delta_secs();
    let metres_per_point = view.eye.to(camera.centre).length() / lens.focal_length();
    moved +=
        (flight - vec2(drag.x, drag.y)) * metres_per_point / vec2(1.0, ops::sin(-view.eye.look.y));
    let edge = view.store.blueprint().landscape.as_ref().map(|land| land.survey.metres() / 2.0);
    let within = |place: DVec2| edge.map_or(place, |edge| place.clamp(-edge, edge));
    if moved != Vec2::ZERO {
        camera.centre += (within(centre + moved.as_dvec2()) - centre).as_vec2().extend(0.0).xzy();
        camera.is_following = false;
    }
    let clicked =
        pointed.filter(|_| ground.clicked() && !is_drawing).map(|place| cell_at(within(place)));
    let steered = (flight != Vec2::ZERO).then(|| Cell::containing(camera.centre));
    camera.target = clicked.or(steered).or(camera.target);
    if let Some(arrival) = pointed.and_then(|place| view.frame.arrivals.at(cell_at(place))) {
        let words = format!("Burnt after {}", hours_and_minutes(arrival.second));
        ground.on_hover_text_at_pointer(words);
    }
}

fn choose_speed(ui: &mut Ui, now: &Status, controls: &mut Controls) {
    ui.label("The fire's speed");
    let usual = now.fire.speed.unwrap_or(1);
    for speed in
        [usual].into_iter().chain(SPEEDS.into_iter().filter(|speed| *speed > usual + usual / 4))
    {
        if toggle(ui, &format!("{speed}×"), speed == now.fire.hurried_speed.unwrap_or(usual)) {
            controls.queue(Command::FireSpeed(if speed > usual { speed } else { 0 }));
        }
    }
    ui.separator();
}

pub(super) fn show_figures(egui: Res<Egui>, view: Res<ViewState>) {
    let Status { fire, weather, .. } = view.frame.status;
    let speed = weather.mean_wind_metres_per_second;
    let toward =
        compass(f64::from(weather.mean_wind_degrees) - view.store.blueprint().north_degrees());
    Card::hud("air figures", Align2::LEFT_TOP, [8.0, 8.0]).show(&egui, |ui| {
        if fire.speed.is_some() {
            text(ui, format!("{} of fire", hours_and_minutes(fire.real_seconds)), 18.0, EMBER);
        }
        ui.label(format!("{:.1} hectares burnt", fire.cells_burnt as f64 / 1e4));
        ui.label(format!("Wind {speed:.1} m/s toward the {toward}"));
        note(ui, "A game, not a tool\nfor safety decisions.");
    });
}

pub(super) fn show(
    mut commands: Commands,
    egui: Res<Egui>,
    view: Res<ViewState>,
    mode: Res<State<Mode>>,
    names: ButtonNames,
    mut camera: ResMut<AirCamera>,
    mut controls: ResMut<Controls>,
) {
    const KEYS: &str = "Drag or walk to move, and roll the wheel to zoom. Click where you want to drop in.   {rewind} rewind   {air} back";
    const REPLAY_KEYS: &str = "Drag to move, and roll the wheel to zoom.   {air} back";
    let (is_live, drop_ins) = (*mode == Mode::Playing, view.frame.reserves.drop_ins);
    let (inset, width) = if is_live { ([8.0, 8.0], 620.0) } else { ([8.0, 104.0], 280.0) };
    Card::menu("air controls", Align2::LEFT_BOTTOM, inset, width).tight().show(&egui, |ui| {
        ui.horizontal_wrapped(|ui| {
            if is_live && view.frame.fire.speed.is_some() {
                choose_speed(ui, &view.frame.status, &mut controls);
            }
            for (sign, factor) in [("−", 1.5), ("+", 1.0 / 1.5)] {
                if ui.button(sign).clicked() {
                    camera.zoom(factor);
                }
            }
            camera.is_following ^= toggle(ui, "Follow the fire", camera.is_following);
            let button = egui::Button::new(if drop_ins > 0 {
                format!("Drop in ({drop_ins} left)")
            } else {
                "Drop in".into()
            });
            if is_live && ui.add_enabled(camera.target.is_some(), button).clicked() {
                camera.target.inspect(|place| {
                    controls.queue(if drop_ins > 0 {
                        Command::DropIn(*place)
                    } else {
                        Command::Travel(*place)
                    })
                });
                commands.set_state(Panel::Closed);
            }
        });
        let deeds = [
            view.frame.fire.speed.map(|_| "hurry the fire"),
            (drop_ins == 0).then_some("drop in now"),
        ];
        let deeds = Vec::from_iter(deeds.into_iter().flatten()).join(" or ");
        if is_live && !view.frame.objectives.is_empty() && !deeds.is_empty() {
            note(ui, format!("If you {deeds}, this run will not be ranked."));
        }
        note(ui, names.fill(if is_live { KEYS } else { REPLAY_KEYS }));
    });
}
