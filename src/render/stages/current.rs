//! The plan in force, and building the next one off the frame.

use std::sync::Arc;

use bevy::prelude::*;
use bevy::render::MainWorld;
use bevy::render::render_resource::TextureFormat;
use bevy::render::renderer::RenderDevice;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use super::gpu::{Pipelines, SharedReport, StageCost, StagedFrame};
use super::loading::RenderFiles;
use super::plan::{Plan, Sources, StageSwitches, bundled, listing};
use crate::files::BadInput;
use crate::view::draws::{DrawList, SceneScale};
use crate::view::materials::GameMaterial;
use crate::view::{GameCamera, Graphics};

/// All that a plan depends on.
#[derive(Clone, PartialEq)]
struct Request {
    revision: u32,
    graphics: Graphics,
    switches: StageSwitches,
    screen: TextureFormat,
}

#[derive(Resource, Default)]
pub struct Stages {
    pipelines: Option<Arc<Pipelines>>,
    /// The last files that worked. They are used while the saved ones do not.
    good: Option<Sources>,
    problem: Option<BadInput>,
    requested: Option<Request>,
    building: Option<Task<Built>>,
    is_ready: bool,
    generation: u32,
    /// Set it in each frame whose costs are wanted.
    pub is_measuring: bool,
    report: SharedReport,
}

struct Built {
    outcome: Option<(Pipelines, Sources)>,
    problem: Option<BadInput>,
}

impl Stages {
    /// Whether the eye draws a material.
    pub(in crate::view) fn draws(&self, material: GameMaterial) -> bool {
        self.plan().is_some_and(|plan| plan.drawing(material).is_some())
    }

    pub fn plan(&self) -> Option<&Plan> {
        self.pipelines.as_ref().map(|pipelines| &pipelines.plan)
    }

    /// What is wrong with the files as they were last saved.
    pub fn problem(&self) -> Option<&BadInput> {
        self.problem.as_ref()
    }

    /// Whether the plan follows the files and the settings as they are now.
    pub fn is_ready(&self) -> bool {
        self.is_ready
    }

    /// It changes when what the lasting targets hold can no longer be trusted.
    pub fn generation(&self) -> u32 {
        self.generation
    }

    /// Those of the latest frame that was measured.
    pub fn costs(&self) -> Vec<StageCost> {
        self.report.lock().costs.clone()
    }
}

/// Tries the saved files, then the last that worked, then those built into the game.
fn build(
    request: &Request,
    (saved, good): (Sources, Option<Sources>),
    device: &RenderDevice,
    before: Option<&Pipelines>,
) -> Built {
    let quality = request.graphics.quality;
    let attempt = |sources: Sources| {
        let plan = Plan::new(listing(&sources, quality)?, &request.graphics, &request.switches);
        Ok((Pipelines::new((plan, &sources), (device, request.screen), before)?, sources))
    };
    match attempt(saved) {
        Ok(outcome) => Built { outcome: Some(outcome), problem: None },
        Err(problem) => {
            let outcome = good.and_then(|good| attempt(good).ok());
            Built {
                outcome: outcome.or_else(|| attempt(bundled(quality)).ok()),
                problem: Some(problem),
            }
        }
    }
}

pub fn rebuild(
    files: Res<RenderFiles>,
    graphics: Res<Graphics>,
    switches: Res<StageSwitches>,
    device: Res<RenderDevice>,
    mut stages: ResMut<Stages>,
    windows: Query<(), With<Window>>,
) {
    let stages = &mut *stages;
    if let Some(Built { outcome, problem }) = stages.building.as_mut().and_then(check_ready) {
        // A command with no window stops with it as its error.
        let is_news = problem != stages.problem && !windows.is_empty();
        problem.iter().filter(|_| is_news).for_each(|problem| warn!("{problem}"));
        (stages.building, stages.problem) = (None, problem);
        if let Some((pipelines, sources)) = outcome {
            (stages.pipelines, stages.good) = (Some(Arc::new(pipelines)), Some(sources));
            stages.generation += 1;
        }
    }
    let mut report = stages.report.lock();
    stages.generation += u32::from(std::mem::take(&mut report.has_lost_a_frame));
    let screen = report.screen.unwrap_or(TextureFormat::Rgba8UnormSrgb);
    // Neither of these changes a shader.
    let mut graphics = *graphics;
    (graphics.field_of_view_degrees, graphics.is_calm) = (Graphics::DEFAULT_FIELD_OF_VIEW, false);
    let request =
        Request { revision: files.revision, graphics, switches: switches.clone(), screen };
    let is_new = stages.requested.as_ref() != Some(&request);
    let can_start = stages.building.is_none() && files.complete_for == Some(graphics.quality);
    stages.is_ready = can_start && !is_new;
    if can_start && is_new {
        stages.requested = Some(request.clone());
        let sources = (files.sources.clone(), stages.good.clone());
        let (device, before) = (device.clone(), stages.pipelines.clone());
        let task = async move { build(&request, sources, &device, before.as_deref()) };
        stages.building = Some(AsyncComputeTaskPool::get().spawn(task));
    }
}

/// Bevy makes its own meshes' pipelines for the camera's samples.
pub fn match_samples(stages: Res<Stages>, mut msaa: Single<&mut Msaa, With<GameCamera>>) {
    let samples = |plan: &Plan| Some(plan.drawing(GameMaterial::Meshes)?.samples(&plan.targets));
    msaa.set_if_neq(Msaa::from_samples(stages.plan().and_then(samples).unwrap_or(1)));
}

pub fn extract(mut commands: Commands, mut main: ResMut<MainWorld>, mut drawn: Local<u32>) {
    let scene_scale = main.resource::<SceneScale>().0;
    let mut stages = main.resource_mut::<Stages>();
    let is_measured = std::mem::take(&mut stages.is_measuring);
    let Some(pipelines) = stages.pipelines.clone() else { return };
    let is_first = std::mem::replace(&mut *drawn, stages.generation) != stages.generation;
    let report = stages.report.clone();
    let DrawList { globals, eye, takes, quads, .. } = main.resource_mut::<DrawList>().into_inner();
    commands.insert_resource(StagedFrame {
        pipelines,
        globals: *globals,
        takes: [std::mem::take(eye)].into_iter().chain(takes.drain(..)).collect(),
        quads: std::mem::take(quads),
        scene_scale,
        is_first,
        is_measured,
        report,
    });
}
