//! Lays out the plugin panel, and draws the controls that unfold under each plugin: travel,
//! weather, lights and so on.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{DetectChangesMut, Local, Res, ResMut};
use bevy_egui::egui::{self, Align2, Checkbox, RichText, Slider, SliderClamping::Edits, Ui};

use super::stages::StagePanel;
use super::statistics::Statistics;
use super::streaming;
use crate::fire::Cell;
use crate::frame::Switch;
use crate::lighting::{MOST_REAL_LIGHTS, ShSettings};
use crate::play::{Controls, Replay, Settings};
use crate::sim::Command;
use crate::ui::context::Egui;
use crate::ui::widgets::*;
use crate::view::{DebugView, Effect, Graphics, Overlay};
use crate::world::{ground_position, parse_metres};

fn purpose(switch: Switch) -> &'static str {
    use Switch::*;
    match switch {
        FixedPoint => "Exact positions anywhere. Off, floats tear the picture far from zero.",
        ReversibleRng => "Gusts and embers that rewind. Off, they differ after each rewind.",
        Fire => "Heat, fuel and moisture in every square metre. Off, the fire freezes.",
        ShLighting => {
            "Every flame and window is a light. Off, three are, and the sky's light is flat."
        }
        Streaming => "Loads what matters most, within a budget. Off, it loads all, in turn.",
        Occlusion => "Skips what houses and hills hide. Off, the same picture costs more.",
    }
}

const UNRANKED: &str = "Travel, a change of weather, and `fire` or `reversible-rng` off give up a mission's medals. You are asked first.";
const AS_RECORDED: &str = "This changes what happens, so a replay shows it as recorded";

#[derive(SystemParam)]
pub(super) struct PluginPanel<'w, 's> {
    replay: Option<ResMut<'w, Replay>>,
    controls: ResMut<'w, Controls>,
    settings: ResMut<'w, Settings>,
    graphics: ResMut<'w, Graphics>,
    lighting: ResMut<'w, ShSettings>,
    debug: ResMut<'w, DebugView>,
    stats: Statistics<'w, 's>,
    stages: StagePanel<'w, 's>,
    destination: Local<'s, [String; 2]>,
    /// The plugin whose controls are unfolded.
    unfolded: Local<'s, Option<Switch>>,
    /// Set until what was just unfolded has been scrolled into view.
    is_unfolding: Local<'s, bool>,
}

pub(super) fn show(egui: Res<Egui>, mut panel: PluginPanel) {
    let is_live = panel.replay.is_none();
    let room = egui.content_rect().height() - if is_live { 42.0 } else { 150.0 };
    let contents = |ui: &mut Ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        ui.label(panel.stats.frame());
        for switch in Switch::ALL {
            ui.separator();
            panel.plugin(ui, switch, is_live);
        }
        ui.separator();
        ui.collapsing("Graphics", |ui| panel.effects(ui));
        ui.collapsing("Render stages", |ui| panel.stages.show(ui));
        let shapes =
            Checkbox::new(&mut panel.debug.shows_physics, "Draw the physics shapes (Rapier)");
        ui.add_enabled(is_live, shapes);
        note(ui, UNRANKED);
    };
    Card::menu("panel", Align2::LEFT_TOP, [8.0, 8.0], 420.0)
        .show(&egui, |ui| scroll(ui, room, contents));
}

impl PluginPanel<'_, '_> {
    fn plugin(&mut self, ui: &mut Ui, switch: Switch, is_live: bool) {
        let details: Option<(&str, fn(&mut Self, &mut Ui))> = match switch {
            Switch::FixedPoint if is_live => Some(("Travel", Self::travel)),
            Switch::ReversibleRng if is_live => {
                Some(("Embers", |panel, ui| panel.stats.embers.show(ui)))
            }
            Switch::FixedPoint | Switch::ReversibleRng => None,
            Switch::Fire => Some(("Weather and overlays", Self::weather)),
            Switch::ShLighting => Some(("Lights", Self::lights)),
            Switch::Streaming => Some(("Budget", Self::budget)),
            Switch::Occlusion => Some(("What is culled", Self::depth_buffer)),
        };
        let mut is_on = self.stats.view.switches.is_on(switch);
        let is_unfolded = *self.unfolded == Some(switch);
        let checkbox =
            Checkbox::new(&mut is_on, RichText::new(switch.name()).size(15.0).color(EMBER));
        let flip = |ui: &mut Ui| ui.add_enabled(is_live || !switch.changes_simulation(), checkbox);
        let unfold = |ui: &mut Ui| details.is_some_and(|(name, _)| toggle(ui, name, is_unfolded));
        let (response, is_clicked) = egui::Sides::new().show(ui, flip, unfold);
        if is_clicked {
            (*self.unfolded, *self.is_unfolding) = ((!is_unfolded).then_some(switch), !is_unfolded);
        }
        if response.on_disabled_hover_text(AS_RECORDED).changed() {
            match &mut self.replay {
                Some(replay) => replay.overrides[switch as usize] = Some(is_on),
                None => self.controls.queue(Command::Switch(switch, is_on)),
            }
        }
        note(ui, purpose(switch));
        text(ui, self.stats.line(switch), 11.5, TEXT);
        if let Some((_, show)) = details.filter(|_| is_unfolded) {
            show(self, ui);
            if std::mem::take(&mut *self.is_unfolding) {
                ui.scroll_to_cursor(None);
            }
        }
    }

    fn travel(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            for (name, typed) in ["x", "z"].into_iter().zip(self.destination.iter_mut()) {
                ui.label(name);
                let field = egui::TextEdit::singleline(typed).hint_text("0 metres");
                ui.add(field.char_limit(20).desired_width(108.0));
            }
        });
        let [x, z] = self.destination.each_ref().map(|typed| match typed.trim() {
            "" => Some(0),
            typed => parse_metres(typed).ok().map(|metres| metres.floor() as i64),
        });
        let presets = [
            ("Go", x.zip(z)),
            ("Home", Some((16, 26))),
            ("9,000 km", Some((9_000_000, 0))),
            ("Pluto", Some((7_400_000_000_000, 0))),
        ];
        ui.horizontal(|ui| {
            for (name, place) in presets {
                let cell = place.map(|(x, z)| Cell::new(x, z));
                let cell = cell.filter(|cell| self.stats.view.origin.reaches(*cell));
                let button = ui.add_enabled(cell.is_some(), egui::Button::new(name));
                if let Some(playing) = self.stats.playing.as_mut().filter(|_| button.hovered()) {
                    playing.destination = cell.map(ground_position);
                }
                if let Some(cell) = cell.filter(|_| button.clicked()) {
                    self.controls.queue(Command::Travel(cell));
                }
            }
        });
        if x.zip(z).is_none() {
            ui.colored_label(DANGER, "Each must be a number from -8e12 to 8e12");
        }
    }

    fn weather(&mut self, ui: &mut Ui) {
        let (weather, store) = (self.stats.view.frame.weather, &self.stats.view.store);
        let toward = f64::from(weather.mean_wind_degrees) - store.blueprint().north_degrees();
        let mut toward_degrees = toward.round().rem_euclid(360.0) as u16;
        let mut speed = weather.mean_wind_metres_per_second;
        let mut dryness = weather.dryness_percent;
        let mut hour = f32::from(weather.minute_of_day) / 60.0;
        // On a landscape it is a forecast's wind, of which about a third reaches the flames.
        let strongest = if store.blueprint().landscape.is_some() { 30.0 } else { 10.0 };
        let is_live = self.replay.is_none();
        let mut slider = |slider: Slider| ui.add_enabled(is_live, slider.clamping(Edits)).changed();
        if slider(Slider::new(&mut speed, 0.0..=strongest).text("Wind, m/s"))
            | slider(Slider::new(&mut toward_degrees, 0..=359).suffix("°").text("Toward"))
        {
            let centimetres_per_second = (speed * 100.0) as u16;
            self.controls.queue(Command::Wind { centimetres_per_second, toward_degrees });
        }
        if slider(Slider::new(&mut dryness, 0..=100).suffix("%").text("Dryness")) {
            self.controls.queue(Command::DrynessPercent(dryness));
        }
        if slider(Slider::new(&mut hour, 0.0..=23.9).fixed_decimals(1).text("Hour")) {
            self.controls.queue(Command::MinuteOfDay((hour * 60.0) as u16));
        }
        let [heat, fuel, water] = [Overlay::Heat, Overlay::Fuel, Overlay::Moisture].map(Some);
        let all = [(None, "Plain"), (heat, "Heat"), (fuel, "Fuel"), (water, "Moisture")];
        let mut graphics = *self.graphics;
        radio_row(ui, &mut graphics.overlay, &all);
        if graphics.overlay.is_some() {
            note(ui, "The brighter the ground, the more it has; black is none.");
        }
        self.graphics.set_if_neq(graphics);
    }

    fn lights(&mut self, ui: &mut Ui) {
        let mut lighting = self.lighting.clone();
        ui.checkbox(&mut self.debug.shows_probe, "Show a white probe sphere");
        let mut parts = (lighting.show_harmonics, lighting.show_real);
        let harmonics = ((true, false), "Harmonics only");
        let real = ((false, true), "Real lights only");
        radio_row(ui, &mut parts, &[((true, true), "Both"), harmonics, real]);
        (lighting.show_harmonics, lighting.show_real) = parts;
        ui.add(Slider::new(&mut lighting.real_lights, 0..=MOST_REAL_LIGHTS).text("Real lights"));
        ui.add(Slider::new(&mut lighting.radius_scale, 0.0..=10.0).text("Radius"));
        ui.add(Slider::new(&mut lighting.bounce_scale, 0.0..=6.0).text("Bounce"));
        self.lighting.set_if_neq(lighting);
    }

    fn budget(&mut self, ui: &mut Ui) {
        streaming::show(ui, &self.stats.view, &self.stats.streamer, &mut self.stats.budget);
    }

    fn depth_buffer(&mut self, ui: &mut Ui) {
        self.stats.culling.show(ui);
        self.stats.depth_buffer(ui);
        ui.checkbox(&mut self.debug.freezes_culling, "Freeze, and outline what is culled");
    }

    fn effects(&mut self, ui: &mut Ui) {
        let (mut graphics, mut settings) = (*self.graphics, self.settings.clone());
        choose_quality(ui, &mut graphics, &mut settings);
        self.settings.set_if_neq(settings);
        for (effect, name, _) in Effect::ALL {
            let mut is_on = graphics.has(effect);
            ui.checkbox(&mut is_on, name);
            graphics.set(effect, is_on);
        }
        self.graphics.set_if_neq(graphics);
    }
}
