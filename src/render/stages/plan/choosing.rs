//! Chooses the stages that run. A stage is left out if it is switched off, if it is a full-screen
//! shader that reads a target which nothing writes, or if its own work never reaches the scene.

use std::collections::BTreeSet;

use bevy::prelude::*;

use super::reading::StageList;
use super::schema::Format;
use super::stage::{SCENE, Stage, Target, WINDOW};
use crate::render::draws::ViewKind;
use crate::render::material::Material;
use crate::render::settings::RenderSettings;

/// The shader that copies, clears and shows targets, and has the full-screen triangle.
pub const SCREEN_SHADER: &str = "screen.wgsl";

/// What the player has set in the panel.
#[derive(Resource, Clone, Debug, Default, PartialEq)]
pub struct StageSwitches {
    /// The names of the stages that are switched off.
    pub off: BTreeSet<String>,
    /// A target to show in place of the scene.
    pub shown: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub listing: StageList,
    /// The listed targets, with one sample each if antialiasing is off.
    pub targets: Vec<Target>,
    /// The stages that may run, in order. One is still skipped in a frame that gives it nothing to draw.
    pub stages: Vec<Stage>,
}

impl Plan {
    pub fn new(listing: StageList, settings: &RenderSettings, switches: &StageSwitches) -> Self {
        let mut targets = listing.targets.clone();
        if !settings.has_antialiasing {
            targets.iter_mut().for_each(|target| target.samples = 1);
        }
        let switch = |stage: &Stage| {
            let is_wanted = stage.when.is_empty()
                || stage.when.iter().any(|effect| settings.effects_on.contains(effect));
            if is_wanted && !switches.off.contains(&stage.name) {
                return Some(stage.clone());
            }
            // A stage that is off still makes its copy, which later stages may read.
            stage.copy.map(|_| Stage { materials: Vec::new(), shader: None, ..stage.clone() })
        };
        let shown = targets.iter().position(|target| Some(&target.name) == switches.shown.as_ref());
        let show = shown.map(|shown| copy("Shown target", shown, SCENE, &targets));
        let stretch = copy("Stretch", SCENE, WINDOW, &targets);
        let stretch = listing.min_height.map(|_| stretch);

        let mut stages: Vec<Stage> = Vec::new();
        for mut stage in listing.stages.iter().filter_map(switch).chain(show) {
            // A material can do without a target that nothing writes. A full-screen shader cannot.
            let is_written = |n: usize| stages.iter().flat_map(Stage::attachments).any(|a| a == n);
            let wanted = stage.reads.len();
            stage.reads.retain(|(_, target)| is_written(*target));
            stage.copy = stage.copy.filter(|copy| is_written(*copy));
            stage.defines.extend(settings.defines.iter().cloned());
            stages.extend((stage.shader.is_none() || stage.reads.len() == wanted).then_some(stage));
        }
        drop_unread(&mut stages);
        stages.extend(stretch);
        Self { listing, targets, stages }
    }

    /// The stage in which the eye draws a material.
    pub fn drawing(&self, material: &'static Material) -> Option<&Stage> {
        self.stages.iter().find(|s| s.view == ViewKind::Eye && s.materials.contains(&material))
    }
}

/// A stage of the renderer's own, which shows one target in another.
fn copy(name: &str, from: usize, to: usize, targets: &[Target]) -> Stage {
    let define = match targets[from].format {
        Format::Id => "SHOWS_ID",
        Format::Depth => "SHOWS_DEPTH",
        Format::Color | Format::Data | Format::Float => "COPIES",
    };
    Stage {
        name: name.into(),
        line: 1,
        shader: Some(SCREEN_SHADER.into()),
        reads: vec![("source".into(), from)],
        write: to,
        defines: vec![define.into()],
        ..default()
    }
}

/// Leaves out the stages whose work never reaches the scene, and so their targets too.
fn drop_unread(stages: &mut Vec<Stage>) {
    let mut needed = BTreeSet::from([SCENE]);
    stages.reverse();
    stages.retain(|stage| {
        let is_needed = stage.attachments().any(|target| needed.contains(&target));
        if is_needed {
            needed.extend(stage.reads.iter().map(|(_, target)| *target).chain(stage.depth));
        }
        is_needed
    });
    stages.reverse();
}
