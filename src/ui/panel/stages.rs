//! The panel's section for the render stages: a switch and a cost for each, and the choice of a
//! render target to look at.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{DetectChangesMut, Local, Res, ResMut};
use bevy_egui::egui::{self, Ui};

use crate::render::{SceneScale, StageCost, StageSwitches, Stages};
use crate::ui::widgets::{FAINT, TEXT, note, text};

/// Timing slows a frame, and figures that change in every frame cannot be read.
const MEASURED_EVERY: u32 = 10;

#[derive(SystemParam)]
pub(super) struct StagePanel<'w, 's> {
    stages: ResMut<'w, Stages>,
    switches: ResMut<'w, StageSwitches>,
    scale: Res<'w, SceneScale>,
    frames: Local<'s, u32>,
}

fn describe(cost: &StageCost) -> String {
    let millis = cost.millis.map(|millis| format!("{millis:.1} ms, ")).unwrap_or_default();
    let count = |n: u32, what: &str| format!("{n} {what}{}", if n == 1 { "" } else { "s" });
    format!("{millis}{} in {}", count(cost.triangles, "triangle"), count(cost.calls, "call"))
}

impl StagePanel<'_, '_> {
    pub(super) fn show(&mut self, ui: &mut Ui) {
        self.stages.is_measuring = *self.frames == 0;
        *self.frames = (*self.frames + 1) % MEASURED_EVERY;
        let Some(plan) = self.stages.plan() else { return };
        let (costs, mut switches) = (self.stages.costs(), self.switches.clone());
        for name in plan.listing.stages.iter().map(|stage| &stage.name) {
            let mut is_on = !switches.off.contains(name);
            let cost = |ui: &mut Ui| {
                // Clear of the scroll bar.
                ui.add_space(8.0);
                match costs.iter().find(|cost| cost.name == *name) {
                    Some(cost) => text(ui, describe(cost), 11.5, TEXT),
                    None => text(ui, "idle", 11.5, FAINT),
                }
            };
            egui::Sides::new().show(ui, |ui| ui.checkbox(&mut is_on, name), cost);
            match is_on {
                true => switches.off.remove(name),
                false => switches.off.insert(name.clone()),
            };
        }
        ui.horizontal_wrapped(|ui| {
            ui.label("Show");
            ui.selectable_value(&mut switches.shown, None, "scene");
            for name in plan.listing.own_targets().map(|target| &target.name) {
                ui.selectable_value(&mut switches.shown, Some(name.clone()), name);
            }
        });
        if self.scale.0 < 1.0 {
            let percent = self.scale.0 * 100.0;
            note(ui, format!("The scene is drawn at {percent:.0}% of the window's size."));
        }
        self.switches.set_if_neq(switches);
    }
}
