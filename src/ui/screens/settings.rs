//! The Settings screen. It edits a copy of the settings and writes that back only if it differs,
//! since a change rebuilds the bindings and saves the file.

use bevy::prelude::*;
use bevy_egui::egui::{Button, Grid, Key, Slider, SliderClamping, Ui};
use strum::{Display, VariantArray};

use super::menu::{add_screen, button};
use crate::files::toml_file::Within;
use crate::play::{Device, InputAction, InputCapture, KeyboardLayout, Screen, Settings, go_back};
use crate::ui::context::Egui;
use crate::ui::widgets::*;
use crate::view::Graphics;

pub(super) fn plugin(app: &mut App) {
    add_screen(app, Screen::Settings, Some("Settings"), show);
    let stop_rebinding = |mut capture: ResMut<InputCapture>| capture.rebinding = None;
    app.add_systems(OnExit(Screen::Settings), stop_rebinding);
}

#[derive(Clone, Copy, Default, PartialEq, Display, VariantArray)]
enum Page {
    #[default]
    #[strum(to_string = "Picture and sound")]
    General,
    Accessibility,
    Controls,
}

fn show(
    mut commands: Commands,
    egui: Res<Egui>,
    layout: Res<KeyboardLayout>,
    mut capture: ResMut<InputCapture>,
    mut settings: ResMut<Settings>,
    mut graphics: ResMut<Graphics>,
    mut page: Local<Page>,
) {
    let (mut edited, mut new_graphics) = (settings.clone(), *graphics);
    Card::dialog(&egui, "Settings", 560.0, |ui| {
        enum_row(ui, &mut *page);
        ui.separator();
        scroll(ui, (egui.content_rect().height() - 160.0).clamp(60.0, 300.0), |ui| match *page {
            Page::General => general(ui, &mut edited, &mut new_graphics),
            Page::Accessibility => accessibility(ui, &mut edited),
            Page::Controls => controls(ui, &mut edited, &layout, &mut capture),
        });
        button(ui, &mut commands, "Done", go_back);
    });
    settings.set_if_neq(edited);
    graphics.set_if_neq(new_graphics);
}

fn percent<const MIN: i64, const MAX: i64>(ui: &mut Ui, value: &mut Within<MIN, MAX>, name: &str) {
    let slider = Slider::new(&mut value.0, MIN as f64..=MAX as f64).integer().step_by(5.0);
    ui.add(slider.clamping(SliderClamping::Edits).suffix("%").text(name));
}

fn general(ui: &mut Ui, settings: &mut Settings, graphics: &mut Graphics) {
    let slider = Slider::new(&mut settings.field_of_view.0, 40.0..=110.0).integer();
    ui.add(slider.suffix("°").text("Field of view, top to bottom"));
    choose_quality(ui, graphics, settings);
    percent(ui, &mut settings.volume.master, "Volume");
    percent(ui, &mut settings.volume.ambience, "Fire and weather");
    percent(ui, &mut settings.volume.effects, "Steps, tools and voices");
}

fn accessibility(ui: &mut Ui, settings: &mut Settings) {
    percent(ui, &mut settings.interface_scale, "Interface scale, as far as the window has room");
    percent(ui, &mut settings.game_speed, "Game speed. A slower run is still ranked");
    ui.checkbox(&mut settings.captions, "Captions for sounds");
    ui.checkbox(&mut settings.less_motion, "Less motion and flashing");
    ui.separator();
    ui.label("Press once to start and again to stop, in place of holding:");
    ui.horizontal_wrapped(|ui| {
        for action in InputAction::all().filter(|action| action.is_held()) {
            let mut is_toggle = settings.toggles.remove(&action);
            ui.checkbox(&mut is_toggle, action.name());
            settings.toggles.extend(is_toggle.then_some(action));
        }
    });
}

fn controls(
    ui: &mut Ui,
    settings: &mut Settings,
    layout: &KeyboardLayout,
    capture: &mut InputCapture,
) {
    let slider = Slider::new(&mut settings.sensitivity.0, 10.0..=500.0).logarithmic(true);
    ui.add(slider.integer().suffix("%").text("Mouse sensitivity"));
    ui.checkbox(&mut settings.invert, "Invert looking up and down");
    note(
        ui,
        "Choose a box, then press a button. Esc cancels. A right click, Delete or the pad's West clears.",
    );
    Grid::new("bindings").show(ui, |ui| {
        note(ui, "");
        Device::ALL.iter().for_each(|device| note(ui, device.to_string()));
        for action in InputAction::all() {
            ui.end_row();
            ui.label(action.name());
            for device in Device::ALL {
                let is_waiting = capture.rebinding == Some((device, action));
                let name = layout.name(settings.button(device, action)).unwrap_or_default();
                let cell = Button::new(if is_waiting { "..." } else { &name }).selected(is_waiting);
                let response = ui.add_sized([120.0, 20.0], cell);
                let is_deleted =
                    response.has_focus() && ui.input(|all| all.key_pressed(Key::Delete));
                if response.clicked() {
                    capture.rebinding = Some((device, action));
                } else if response.secondary_clicked() || is_deleted {
                    settings.bind(device, action, None);
                }
            }
        }
    });
}
