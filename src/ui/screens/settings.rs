use bevy::prelude::*;
use bevy_egui::egui::{Button, Grid, Slider, Ui};

use super::menu::{add_screen, button};
use crate::play::{Device, InputAction, InputCapture, KeyboardLayout, Screen, Settings, go_back};
use crate::ui::context::Egui;
use crate::ui::widgets::*;
use crate::view::Graphics;

pub(super) fn plugin(app: &mut App) {
    add_screen(app, (Screen::Settings, Some("Settings")), show);
    let stop_rebinding = |mut focus: ResMut<InputCapture>| focus.rebinding = None;
    app.add_systems(OnExit(Screen::Settings), stop_rebinding);
}

fn show(
    mut commands: Commands,
    (egui, layout, mut focus): (Res<Egui>, Res<KeyboardLayout>, ResMut<InputCapture>),
    (mut settings, mut graphics): (ResMut<Settings>, ResMut<Graphics>),
) {
    let (mut edited, mut new_graphics) = (settings.clone(), *graphics);
    Card::dialog(&egui, "Settings", 520.0, |ui| {
        let slider = Slider::new(&mut edited.sensitivity.0, 10.0..=500.0).logarithmic(true);
        ui.add(slider.integer().suffix("%").text("Mouse sensitivity"));
        ui.checkbox(&mut edited.invert, "Invert looking up and down");
        let slider = Slider::new(&mut edited.field_of_view.0, 40.0..=110.0).integer();
        ui.add(slider.suffix("°").text("Field of view, top to bottom"));
        choose_quality(ui, &mut new_graphics, &mut edited);
        let volume = &mut edited.volume;
        for (percent, name) in [
            (&mut volume.master, "Volume"),
            (&mut volume.ambience, "Fire and weather"),
            (&mut volume.effects, "Steps, tools and voices"),
        ] {
            ui.add(Slider::new(&mut percent.0, 0.0..=100.0).integer().suffix("%").text(name));
        }
        ui.separator();
        note(ui, "Click a box, then press a button. Esc cancels, and a right click clears.");
        let table = |ui: &mut Ui| bindings(ui, &mut edited, &layout, &mut focus);
        scroll(ui, 190.0, |ui| _ = Grid::new("bindings").show(ui, table));
        button(ui, &mut commands, "Done", go_back);
    });
    settings.set_if_neq(edited);
    graphics.set_if_neq(new_graphics);
}

fn bindings(
    ui: &mut Ui,
    settings: &mut Settings,
    layout: &KeyboardLayout,
    focus: &mut InputCapture,
) {
    ["", "Keyboard", "Mouse", "Gamepad"].into_iter().for_each(|name| note(ui, name));
    for action in InputAction::all() {
        ui.end_row();
        ui.label(action.name());
        for device in Device::ALL {
            let is_waiting = focus.rebinding == Some((device, action));
            let name = layout.name(settings.button(device, action)).unwrap_or_default();
            let cell = Button::new(if is_waiting { "..." } else { &name }).selected(is_waiting);
            let response = ui.add_sized([120.0, 20.0], cell);
            if response.gained_focus() {
                response.scroll_to_me(None);
            }
            if response.clicked() {
                focus.rebinding = Some((device, action));
            } else if response.secondary_clicked() {
                settings.bind(device, action, None);
            }
        }
    }
}
