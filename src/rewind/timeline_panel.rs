//! An egui timeline along the foot of the window, to pause, scrub and play on from any tick.

use bevy::prelude::*;
use bevy_egui::{EguiContexts, EguiPlugin, EguiPrimaryContextPass, egui};

use super::timeline::Timeline;

/// Shows the [`Timeline`] at the foot of the window. It adds `EguiPlugin` unless that was added before it.
#[derive(Debug, Default)]
#[doc(alias("scrubber", "seek bar"))]
pub struct TimelinePanelPlugin;

impl Plugin for TimelinePanelPlugin {
    fn build(&self, app: &mut App) {
        if !app.is_plugin_added::<EguiPlugin>() {
            app.add_plugins(EguiPlugin::default());
        }
        app.add_systems(EguiPrimaryContextPass, show_panel);
    }
}

fn show_panel(mut contexts: EguiContexts, mut timeline: ResMut<Timeline>) {
    let Ok(context) = contexts.ctx_mut() else { return };
    let width = context.content_rect().width() - 40.0;
    egui::Area::new("rewind timeline".into())
        .anchor(egui::Align2::CENTER_BOTTOM, [0.0, -8.0])
        .show(context, |ui| {
            egui::Frame::window(ui.style()).show(ui, |ui| {
                ui.set_width(width);
                timeline_ui(ui, &mut timeline);
            });
        });
}

/// The same controls, for a panel of your own.
pub fn timeline_ui(ui: &mut egui::Ui, timeline: &mut Timeline) {
    let warnings = [
        timeline.problem().map(ToString::to_string),
        timeline.divergence().map(ToString::to_string),
    ];
    for warning in
        warnings.into_iter().flatten().chain(timeline.findings().map(ToString::to_string))
    {
        ui.colored_label(ui.visuals().warn_fg_color, warning);
    }
    let mut tick = timeline.destination();
    ui.spacing_mut().slider_width = ui.available_width();
    ui.add(
        egui::Slider::new(&mut tick, 0..=timeline.length())
            .show_value(false)
            .trailing_fill(true)
            .smart_aim(false),
    );
    ui.horizontal(|ui| {
        timeline.is_paused ^=
            ui.button(if timeline.is_paused { "Play" } else { "Pause" }).clicked();
        tick = tick.saturating_sub(ui.button("Step back").clicked().into());
        tick += u64::from(
            ui.add_enabled(timeline.is_replaying(), egui::Button::new("Step forward")).clicked(),
        );
        let take_over =
            ui.add_enabled(timeline.is_replaying(), egui::Button::new("Take over here"));
        if take_over
            .on_hover_text("Forgets what comes after this moment, and plays on from it")
            .clicked()
        {
            timeline.cut();
            timeline.is_paused = false;
        }
        let seconds = |ticks: u64| ticks as f64 * timeline.timestep().as_secs_f64();
        ui.monospace(format!("{:.2} s of {:.2} s", seconds(tick), seconds(timeline.length())));
    });
    if tick != timeline.destination() {
        timeline.seek(tick);
        timeline.is_paused = true;
    }
}
