//! Choosing the stages that run, from those that are listed.

use std::collections::BTreeSet;

use bevy::prelude::*;

use super::file::Format;
use super::reading::Listing;
use super::stage::{SCENE, Size, Stage, Target, WINDOW};
use crate::view::draws::View;
use crate::view::materials::GameMaterial;
use crate::view::{Effect, Graphics};

/// The shader that copies, clears and shows targets, and has the full-screen triangle.
pub const SCREEN_SHADER: &str = "screen.wgsl";

/// What the panel has set.
#[derive(Resource, Clone, Debug, Default, PartialEq)]
pub struct StageSwitches {
    /// By name.
    pub off: BTreeSet<String>,
    /// A target to show in place of the scene.
    pub shown: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub listing: Listing,
    /// Those of the listing, with the samples that are in force.
    pub targets: Vec<Target>,
    /// Those that may run, in order.
    pub stages: Vec<Stage>,
}

impl Plan {
    pub fn new(listing: Listing, graphics: &Graphics, switches: &StageSwitches) -> Self {
        let mut targets = listing.targets.clone();
        if !graphics.has(Effect::Antialiasing) {
            targets.iter_mut().for_each(|target| target.samples = 1);
        }
        let switch = |stage: &Stage| {
            let is_wanted = stage.when.is_empty() || stage.when.iter().any(|e| graphics.has(*e));
            match is_wanted && !switches.off.contains(&stage.name) {
                true => Some(stage.clone()),
                // It still hands on its copy.
                false => stage.copy.map(|_| Stage {
                    materials: Vec::new(),
                    shader: None,
                    ..stage.clone()
                }),
            }
        };
        let shown = targets.iter().position(|target| Some(&target.name) == switches.shown.as_ref());
        let show = shown.map(|shown| copy("Shown target", shown, SCENE, &targets));
        let stretch = copy("Stretch", SCENE, WINDOW, &targets);
        let stretch = listing.min_height.map(|_| stretch);

        let mut stages: Vec<Stage> = Vec::new();
        for mut stage in listing.stages.iter().filter_map(switch).chain(show) {
            // Materials do without what nothing writes. A full-screen shader cannot.
            let is_written = |n: usize| stages.iter().flat_map(Stage::attachments).any(|a| a == n);
            let wanted = stage.reads.len();
            stage.reads.retain(|(_, target)| is_written(*target));
            stage.copy = stage.copy.filter(|copy| is_written(*copy));
            stage.defines.extend(graphics.definitions().map(String::from));
            stages.extend((stage.shader.is_none() || stage.reads.len() == wanted).then_some(stage));
        }
        drop_unread(&mut stages);
        stages.extend(stretch);
        Self { listing, targets, stages }
    }

    /// The stage that draws a view other than the eye's, and the size of its target.
    pub fn view(&self, view: View) -> Option<(&Stage, UVec2)> {
        let stage = self.stages.iter().find(|stage| stage.view == view)?;
        let Size::Pixels(pixels) = self.targets[stage.write].size else { return None };
        Some((stage, pixels))
    }

    /// The stage in which the eye draws a material.
    pub fn drawing(&self, material: GameMaterial) -> Option<&Stage> {
        self.stages.iter().find(|s| s.view == View::Eye && s.materials.contains(&material))
    }
}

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
