//! The stages that are in use. When the files or the settings change, new pipelines are built in
//! the background, and replace these once they are all ready.

use std::sync::Arc;

use bevy::prelude::*;
use bevy::render::MainWorld;
use bevy::render::render_resource::TextureFormat;
use bevy::render::renderer::RenderDevice;
use bevy::tasks::futures::check_ready;
use bevy::tasks::{AsyncComputeTaskPool, Task};

use super::gpu::{Pipelines, SharedReport, StageCost, StagedFrame};
use super::loading::RenderFiles;
use super::plan::{Plan, Size, Sources, Stage, StageSwitches, bundled_sources, read_stage_list};
use crate::files::BadInput;
use crate::render::camera::GameCamera;
use crate::render::draws::{DrawList, SceneScale, ViewKind};
use crate::render::material::{BEVY_MESHES, Material};
use crate::render::settings::RenderSettings;

/// All that a plan depends on.
#[derive(Clone, PartialEq)]
struct Request {
    revision: u32,
    settings: RenderSettings,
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
    pub fn draws(&self, material: &'static Material) -> bool {
        self.plan().is_some_and(|plan| plan.drawing(material).is_some())
    }

    /// A run condition, which is false until the first shaders are built or refused. Until then the player sees
    /// nothing of the world. An app that draws nothing does not wait.
    pub fn have_loaded(stages: Option<Res<Self>>) -> bool {
        stages.is_none_or(|stages| stages.plan().is_some() || stages.problem().is_some())
    }

    pub fn plan(&self) -> Option<&Plan> {
        self.pipelines.as_ref().map(|pipelines| &pipelines.plan)
    }

    /// The stage that draws a view other than the eye's, and the size of its target.
    pub fn view(&self, view: ViewKind) -> Option<(&Stage, UVec2)> {
        let plan = self.plan()?;
        let stage = plan.stages.iter().find(|stage| stage.view == view)?;
        let Size::Pixels(pixels) = plan.targets[stage.write].size else { return None };
        Some((stage, pixels))
    }

    /// What is wrong with the files as they were last saved.
    pub fn problem(&self) -> Option<&BadInput> {
        self.problem.as_ref()
    }

    /// Whether the plan follows the files and the settings as they are now.
    pub fn is_ready(&self) -> bool {
        self.is_ready
    }

    /// It changes whenever the contents of the persistent targets have been lost.
    pub fn generation(&self) -> u32 {
        self.generation
    }

    /// The cost of each stage in the latest frame that was measured.
    pub fn costs(&self) -> Vec<StageCost> {
        self.report.lock().costs.clone()
    }
}

/// Tries the saved files, then the last that worked, then those built into the game.
async fn build(
    request: &Request,
    saved: Sources,
    good: Option<Sources>,
    device: &RenderDevice,
    before: Option<&Pipelines>,
) -> Built {
    let Request { settings, switches, screen, .. } = request;
    let mut problem = None;
    let bundled = std::iter::once_with(|| bundled_sources(settings));
    for sources in [saved].into_iter().chain(good).chain(bundled) {
        let attempt = async {
            let plan = Plan::new(read_stage_list(&sources, settings)?, settings, switches);
            Pipelines::new(plan, &sources, settings, device, *screen, before).await
        };
        match attempt.await {
            Ok(pipelines) => return Built { outcome: Some((pipelines, sources)), problem },
            Err(error) => _ = problem.get_or_insert(error),
        }
    }
    Built { outcome: None, problem }
}

pub fn rebuild(
    files: Res<RenderFiles>,
    settings: Res<RenderSettings>,
    switches: Res<StageSwitches>,
    device: Res<RenderDevice>,
    mut stages: ResMut<Stages>,
    windows: Query<(), With<Window>>,
) {
    let stages = &mut *stages;
    if let Some(Built { outcome, problem }) = stages.building.as_mut().and_then(check_ready) {
        // A command with no window stops with the problem as its error, so it is not also logged.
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
    let (settings, switches) = (settings.clone(), switches.clone());
    let request = Request { revision: files.revision, settings, switches, screen };
    let is_new = stages.requested.as_ref() != Some(&request);
    let can_start =
        stages.building.is_none() && files.complete_for == Some(request.settings.quality);
    stages.is_ready = can_start && !is_new;
    if can_start && is_new {
        stages.requested = Some(request.clone());
        let (saved, good) = (files.sources.clone(), stages.good.clone());
        let (device, before) = (device.clone(), stages.pipelines.clone());
        let task = async move { build(&request, saved, good, &device, before.as_deref()).await };
        stages.building = Some(AsyncComputeTaskPool::get().spawn(task));
    }
}

/// Bevy makes the pipelines of its own meshes for the camera's `Msaa`, which must match their stage.
pub fn match_samples(stages: Res<Stages>, mut msaa: Single<&mut Msaa, With<GameCamera>>) {
    let samples = |plan: &Plan| Some(plan.drawing(&BEVY_MESHES)?.samples(&plan.targets));
    msaa.set_if_neq(Msaa::from_samples(stages.plan().and_then(samples).unwrap_or(1)));
}

/// Moves the frame's draw list into the render world.
pub fn extract(mut commands: Commands, mut main: ResMut<MainWorld>, mut drawn: Local<u32>) {
    let scene_scale = main.resource::<SceneScale>().0;
    let mut stages = main.resource_mut::<Stages>();
    let is_measured = std::mem::take(&mut stages.is_measuring);
    let Some(pipelines) = stages.pipelines.clone() else { return };
    let is_first = std::mem::replace(&mut *drawn, stages.generation) != stages.generation;
    let report = stages.report.clone();
    let DrawList { globals, eye, views, quads, .. } = main.resource_mut::<DrawList>().into_inner();
    commands.insert_resource(StagedFrame {
        pipelines,
        globals: std::mem::take(globals),
        views: [std::mem::take(eye)].into_iter().chain(views.drain(..)).collect(),
        quads: std::mem::take(quads),
        scene_scale,
        is_first,
        is_measured,
        is_bound: false,
        report,
    });
}
