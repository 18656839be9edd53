//! The plugin panel: a switch for each, and its controls.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{DetectChangesMut, Local, Res, ResMut, Result};
use bevy_egui::EguiContexts;
use bevy_egui::egui::{self, Align2, RichText, Slider, Ui};

use super::options;
use super::panel_figures::Figures;
use super::style::{Card, DANGER, EMBER, note};
use crate::fire::Cell;
use crate::lighting::{MOST_REAL_LIGHTS, ShSettings};
use crate::play::{Controls, Director, Mode, Settings};
use crate::sim::{Command, Switch};
use crate::view::{Effect, Graphics, Inspection, Overlay, Shown};
use crate::world::{ground_position, parse_metres};

fn purpose(switch: Switch) -> &'static str {
    match switch {
        Switch::FixedPoint => {
            "Exact positions anywhere. Off, floats tear the picture far from zero."
        }
        Switch::ReversibleRng => {
            "Gusts and embers that rewind. Off, they differ after each rewind."
        }
        Switch::Fire => "Heat, fuel and moisture in every square metre. Off, the fire freezes.",
        Switch::ShLighting => "Every flame and window is a light. Off, only the nearest three are.",
        Switch::Streaming => {
            "Loads what matters most, within a budget. Off, it loads all, in turn."
        }
        Switch::Occlusion => "Skips what houses and hills hide. Off, the same picture costs more.",
    }
}

#[derive(SystemParam)]
pub(super) struct Panel<'w, 's> {
    shown: Res<'w, Shown>,
    director: ResMut<'w, Director>,
    controls: ResMut<'w, Controls>,
    settings: ResMut<'w, Settings>,
    graphics: ResMut<'w, Graphics>,
    lighting: ResMut<'w, ShSettings>,
    inspection: ResMut<'w, Inspection>,
    figures: Figures<'w, 's>,
    destination: Local<'s, [String; 2]>,
    /// The plugin whose controls are unfolded.
    unfolded: Local<'s, Option<Switch>>,
    /// Set until what was just unfolded has been scrolled into view.
    is_unfolding: Local<'s, bool>,
}

pub(super) fn show(mut contexts: EguiContexts, mut panel: Panel) -> Result {
    let context = &*contexts.ctx_mut()?;
    if let Mode::Playing(playing) = &mut panel.director.mode {
        playing.destination = None;
    }
    if !panel.director.is_panel_open {
        return Ok(());
    }
    let room = context.content_rect().height() - if panel.is_live() { 42.0 } else { 150.0 };
    Card::menu("panel", Align2::LEFT_TOP, [8.0, 8.0], 420.0).show(context, |ui| {
        egui::ScrollArea::vertical()
            .max_height(room)
            .min_scrolled_height(room)
            .auto_shrink(false)
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                ui.label(panel.figures.frame(&panel.director));
                for switch in Switch::ALL {
                    ui.separator();
                    panel.plugin(ui, switch);
                }
                ui.separator();
                ui.collapsing("Graphics", |ui| panel.effects(ui));
                ui.add_enabled(
                    panel.is_live(),
                    egui::Checkbox::new(
                        &mut panel.inspection.shows_physics,
                        "Draw the physics shapes (Rapier)",
                    ),
                );
            });
    });
    Ok(())
}

impl Panel<'_, '_> {
    fn is_live(&self) -> bool {
        matches!(self.director.mode, Mode::Playing(_))
    }

    fn plugin(&mut self, ui: &mut Ui, switch: Switch) {
        let mut is_on = self.shown.switches.is_on(switch);
        let checkbox =
            egui::Checkbox::new(&mut is_on, RichText::new(switch.name()).size(15.0).color(EMBER));
        let details = match switch {
            Switch::FixedPoint if self.is_live() => Some("Travel"),
            Switch::FixedPoint | Switch::ReversibleRng => None,
            Switch::Fire => Some("Weather and overlays"),
            Switch::ShLighting => Some("Lights"),
            Switch::Streaming => Some("Budget"),
            Switch::Occlusion => Some("Depth buffer"),
        };
        let (is_enabled, is_unfolded) =
            (self.is_live() || !switch.changes_simulation(), *self.unfolded == Some(switch));
        let unfold = |ui: &mut Ui| {
            details
                .is_some_and(|name| ui.add(egui::Button::new(name).selected(is_unfolded)).clicked())
        };
        let (response, is_flipped) =
            egui::Sides::new().show(ui, |ui| ui.add_enabled(is_enabled, checkbox), unfold);
        if is_flipped {
            *self.unfolded = (!is_unfolded).then_some(switch);
            *self.is_unfolding = !is_unfolded;
        }
        if response
            .on_disabled_hover_text("This changes what happens, so a replay shows it as recorded")
            .changed()
        {
            match &mut self.director.mode {
                Mode::Watching(watching) => watching.overrides[switch as usize] = Some(is_on),
                _ => self.controls.order(Command::Switch(switch, is_on)),
            }
        }
        note(ui, purpose(switch));
        ui.label(RichText::new(self.figures.line(switch, &self.shown, &self.director)).size(11.5));
        match switch {
            _ if !is_unfolded || details.is_none() => {}
            Switch::FixedPoint => self.travel(ui),
            Switch::ReversibleRng => {}
            Switch::Fire => self.weather(ui),
            Switch::ShLighting => self.lights(ui),
            Switch::Streaming => self.figures.budget(ui, &self.shown),
            Switch::Occlusion => {
                self.figures.depth_buffer(ui);
                ui.checkbox(
                    &mut self.inspection.freezes_culling,
                    "Freeze, and outline what is culled",
                );
            }
        }
        if is_unfolded && std::mem::take(&mut *self.is_unfolding) {
            ui.scroll_to_cursor(None);
        }
    }

    fn travel(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            for (name, text) in ["x", "z"].into_iter().zip(self.destination.iter_mut()) {
                ui.label(name);
                ui.add(
                    egui::TextEdit::singleline(text)
                        .hint_text("0 metres")
                        .char_limit(20)
                        .desired_width(108.0),
                );
            }
        });
        let metres = |text: &String| match text.trim() {
            "" => Some(0),
            text => parse_metres(text).ok().map(|metres| metres.floor() as i64),
        };
        let typed = metres(&self.destination[0])
            .zip(metres(&self.destination[1]))
            .map(|(x, z)| Cell::new(x, z));
        let presets = [
            ("Go", typed),
            ("Home", Some(Cell::new(16, 26))),
            ("9,000 km", Some(Cell::new(9_000_000, 0))),
            ("Pluto", Some(Cell::new(7_400_000_000_000, 0))),
        ];
        ui.horizontal(|ui| {
            for (name, cell) in presets {
                let cell = cell.filter(|cell| self.shown.origin.reaches(*cell));
                let button = ui.add_enabled(cell.is_some(), egui::Button::new(name));
                if let Mode::Playing(playing) = &mut self.director.mode
                    && button.hovered()
                {
                    playing.destination = cell.map(ground_position);
                }
                cell.filter(|_| button.clicked())
                    .inspect(|cell| self.controls.order(Command::Travel(*cell)));
            }
        });
        if typed.is_none() {
            ui.colored_label(DANGER, "Each must be a number from -8e12 to 8e12");
        }
    }

    fn weather(&mut self, ui: &mut Ui) {
        let gauges = self.shown.frame.gauges;
        ui.add_enabled_ui(self.is_live(), |ui| {
            let (mut speed, mut toward) =
                (gauges.mean_wind as f32 / 100.0, gauges.mean_wind_toward as u16);
            let (mut dryness, mut hour) =
                (gauges.dryness as u8, gauges.minute_of_day as f32 / 60.0);
            let slider = |ui: &mut Ui, slider: Slider| {
                ui.add(slider.clamping(egui::SliderClamping::Edits)).changed()
            };
            if slider(ui, Slider::new(&mut speed, 0.0..=10.0).text("Wind, m/s"))
                | slider(ui, Slider::new(&mut toward, 0..=359).suffix("°").text("Toward"))
            {
                self.controls.order(Command::Wind {
                    centimetres_per_second: (speed * 100.0) as u16,
                    toward_degrees: toward,
                });
            }
            if slider(ui, Slider::new(&mut dryness, 0..=100).suffix("%").text("Dryness")) {
                self.controls.order(Command::DrynessPercent(dryness));
            }
            if slider(ui, Slider::new(&mut hour, 0.0..=23.9).fixed_decimals(1).text("Hour")) {
                self.controls.order(Command::MinuteOfDay((hour * 60.0) as u16));
            }
        });
        let mut graphics = *self.graphics;
        ui.horizontal(|ui| {
            for (overlay, name) in [
                (None, "Plain"),
                (Some(Overlay::Heat), "Heat"),
                (Some(Overlay::Fuel), "Fuel"),
                (Some(Overlay::Moisture), "Moisture"),
            ] {
                ui.selectable_value(&mut graphics.overlay, overlay, name);
            }
        });
        if graphics.overlay.is_some() {
            note(ui, "The brighter the ground, the more it has; black is none.");
        }
        self.graphics.set_if_neq(graphics);
    }

    fn lights(&mut self, ui: &mut Ui) {
        let mut lighting = self.lighting.clone();
        ui.checkbox(&mut self.inspection.shows_probe, "Show a white probe sphere");
        let mut parts = (lighting.show_harmonics, lighting.show_real);
        ui.horizontal(|ui| {
            for (value, name) in [
                ((true, true), "Both"),
                ((true, false), "Harmonics only"),
                ((false, true), "Real lights only"),
            ] {
                ui.selectable_value(&mut parts, value, name);
            }
        });
        (lighting.show_harmonics, lighting.show_real) = parts;
        ui.add(Slider::new(&mut lighting.real_lights, 0..=MOST_REAL_LIGHTS).text("Real lights"));
        ui.add(Slider::new(&mut lighting.radius_scale, 0.0..=10.0).text("Radius"));
        ui.add(Slider::new(&mut lighting.bounce_scale, 0.0..=6.0).text("Bounce"));
        self.lighting.set_if_neq(lighting);
    }

    fn effects(&mut self, ui: &mut Ui) {
        let mut graphics = *self.graphics;
        options::quality(ui, &mut graphics, &mut self.settings);
        for (effect, name, _) in Effect::ALL {
            let mut is_on = graphics.has(effect);
            ui.checkbox(&mut is_on, name);
            graphics.set(effect, is_on);
        }
        self.graphics.set_if_neq(graphics);
    }
}
