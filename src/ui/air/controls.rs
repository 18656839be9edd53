//! The input and the cards of the view from the air: moving and zooming, the fire's speed, and
//! dropping in.

use bevy::math::{DVec2, dvec2};
use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Ui};

use super::camera::{AirCamera, METRES_PER_POINT};
use super::scene::AirScene;
use crate::frame::Status;
use crate::play::{ButtonNames, Controls, Mode, Panel};
use crate::sim::{Command, MAX_FIRE_SPEED};
use crate::ui::context::Egui;
use crate::ui::widgets::*;
use crate::view::ViewState;
use crate::world::map::cell_at;

/// The speeds on offer, as multiples of the real fire's.
const SPEEDS: [u16; 5] = [10, 30, 100, 300, MAX_FIRE_SPEED];
/// How fast the walking keys move the view.
const POINTS_PER_SECOND: f64 = 320.0;
/// Following closes this share of the gap in a second.
const EASING: f64 = 1.5;

fn zoom(camera: &mut AirCamera, factor: f64) {
    camera.metres_per_point =
        (camera.metres_per_point * factor).clamp(METRES_PER_POINT[0], METRES_PER_POINT[1]);
    camera.is_following = false;
}

pub(super) fn steer(
    egui: Res<Egui>,
    view: Res<ViewState>,
    scene: Res<AirScene>,
    time: Res<Time>,
    controls: Res<Controls>,
    mut camera: ResMut<AirCamera>,
) {
    let (Some(relief), Some(landscape)) = (&scene.relief, &view.store.blueprint().landscape) else {
        return;
    };
    let (screen, seconds) = (egui.content_rect(), time.delta_secs_f64());
    let area = egui::Area::new("air".into()).fixed_pos(screen.min).order(egui::Order::Background);
    // It must not take the keyboard's focus, where a gamepad's player could not see it.
    let sense = egui::Sense::CLICK | egui::Sense::DRAG;
    let ground = area.show(&egui, |ui| ui.allocate_rect(screen, sense)).inner;
    let to = camera.projection(screen, relief);
    let (pointed, drag) = (ground.hover_pos().map(|point| to.place(point)), ground.drag_delta());
    let wheel = egui.input(|input| input.smooth_scroll_delta.y);
    if let Some(place) = pointed.filter(|_| wheel != 0.0) {
        let before = camera.metres_per_point;
        zoom(&mut camera, (f64::from(wheel) * -0.004).exp());
        camera.centre = place + (camera.centre - place) * camera.metres_per_point / before;
    }
    let flight = controls.flight().as_dvec2() * dvec2(1.0, -1.0) * POINTS_PER_SECOND * seconds;
    let moved = camera.metres(flight - dvec2(drag.x.into(), drag.y.into()));
    let edge = landscape.survey.metres() / 2.0;
    if moved != DVec2::ZERO {
        (camera.centre, camera.is_following) = ((camera.centre + moved).clamp(-edge, edge), false);
    } else if camera.is_following {
        camera.follow(&view, (EASING * seconds).min(1.0));
    }
    let chosen =
        pointed.filter(|_| ground.clicked()).or((flight != DVec2::ZERO).then_some(camera.centre));
    camera.target = chosen.map(|place| place.clamp(-edge, edge)).or(camera.target);
    if let Some(arrival) = pointed.and_then(|place| view.frame.arrivals.at(cell_at(place))) {
        let words = format!("Burnt after {}", hours_and_minutes(arrival.second));
        ground.on_hover_text_at_pointer(words);
    }
}

fn choose_speed(ui: &mut Ui, now: &Status, controls: &mut Controls) {
    ui.label("The fire's speed");
    let usual = now.fire.speed.unwrap_or(1);
    for speed in [usual].into_iter().chain(SPEEDS.into_iter().filter(|speed| *speed > usual)) {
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
        text(ui, format!("{} of fire", hours_and_minutes(fire.real_seconds)), 18.0, EMBER);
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
    let is_live = *mode == Mode::Playing;
    let inset = [8.0, if is_live { 8.0 } else { 104.0 }];
    Card::menu("air controls", Align2::LEFT_BOTTOM, inset, 620.0).tight().show(&egui, |ui| {
        ui.horizontal_wrapped(|ui| {
            if is_live {
                choose_speed(ui, &view.frame.status, &mut controls);
            }
            for (sign, factor) in [("−", 1.5), ("+", 1.0 / 1.5)] {
                if ui.button(sign).clicked() {
                    zoom(&mut camera, factor);
                }
            }
            camera.is_following ^= toggle(ui, "Follow the fire", camera.is_following);
            let button = egui::Button::new("Drop in");
            if is_live && ui.add_enabled(camera.target.is_some(), button).clicked() {
                camera.target.inspect(|place| controls.queue(Command::Travel(cell_at(*place))));
                commands.set_state(Panel::Closed);
            }
        });
        if is_live && !view.frame.objectives.is_empty() {
            note(ui, "A run in which you hurry the fire or drop in is not ranked.");
        }
        note(ui, names.fill(if is_live { KEYS } else { REPLAY_KEYS }));
    });
}
