//! The systems that plan and run the stages in Bevy's `Core3d` schedule, in place of its main passes.

use bevy::core_pipeline::core_3d::{AlphaMask3d, Opaque3d, Transparent3d};
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::render::render_phase::{
    TrackedRenderPass, ViewBinnedRenderPhases, ViewSortedRenderPhases,
};
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderContext, RenderDevice, RenderQueue, ViewQuery};
use bevy::render::texture::TextureCache;
use bevy::render::view::{ExtractedView, ViewTarget};

use super::frame::{FrameBuffers, StagedFrame};
use super::passes::{Pass, PassPlanner, PersistentTargets};
use super::recording::Recorder;
use super::report::StageCost;
use super::timing::GpuTimer;
use crate::render::material::BEVY_MESHES;

/// This frame's passes, on the view that they draw.
#[derive(Component)]
pub struct ViewPasses(Vec<Pass>);

/// What Bevy has queued for its own main passes.
#[derive(SystemParam)]
pub struct BevyPhases<'w> {
    opaque: Res<'w, ViewBinnedRenderPhases<Opaque3d>>,
    masked: Res<'w, ViewBinnedRenderPhases<AlphaMask3d>>,
    transparent: Res<'w, ViewSortedRenderPhases<Transparent3d>>,
}

impl BevyPhases<'_> {
    fn has_any(&self, view: &ExtractedView) -> bool {
        let view = &view.retained_view_entity;
        self.opaque.get(view).is_some_and(|phase| !phase.is_empty())
            || self.masked.get(view).is_some_and(|phase| !phase.is_empty())
            || self.transparent.get(view).is_some_and(|phase| !phase.items.is_empty())
    }

    fn render<'w>(
        &self,
        pass: &mut TrackedRenderPass<'w>,
        world: &'w World,
        entity: Entity,
        view: &ExtractedView,
    ) {
        let view = &view.retained_view_entity;
        let outcomes = [
            self.opaque.get(view).map(|phase| phase.render(pass, world, entity)),
            self.masked.get(view).map(|phase| phase.render(pass, world, entity)),
            self.transparent.get(view).map(|phase| phase.render(pass, world, entity)),
        ];
        outcomes.into_iter().flatten().filter_map(Result::err).for_each(|error| error!("{error}"));
    }
}

pub fn plan_passes(
    mut commands: Commands,
    views: Query<(Entity, &ExtractedView, Option<&ViewTarget>), With<Camera3d>>,
    frame: If<Res<StagedFrame>>,
    phases: BevyPhases,
    device: Res<RenderDevice>,
    mut cache: ResMut<TextureCache>,
    mut persistent: ResMut<PersistentTargets>,
) {
    let mut is_drawn = false;
    for (entity, view, window) in &views {
        let mut passes = Vec::new();
        if let Some(window) = window.filter(|_| frame.is_bound) {
            frame.report.lock().screen = Some(window.main_texture_format());
            if window.main_texture_format() == frame.pipelines.screen {
                let planner = PassPlanner::new(&frame, &device, &mut cache, &persistent, window);
                (passes, is_drawn) =
                    (planner.plan(phases.has_any(view), &mut persistent, window), true);
            }
        }
        commands.entity(entity).insert(ViewPasses(passes));
    }
    frame.report.lock().has_lost_a_frame |= !is_drawn;
}

fn operations<T: Default>(clears: bool) -> Operations<T> {
    let load = if clears { LoadOp::Clear(T::default()) } else { LoadOp::Load };
    Operations { load, store: StoreOp::Store }
}

pub fn run_stages(
    world: &World,
    view: ViewQuery<(&ExtractedView, &ViewPasses), With<ViewTarget>>,
    frame: If<Res<StagedFrame>>,
    buffers: Res<FrameBuffers>,
    queue: Res<RenderQueue>,
    phases: BevyPhases,
    mut context: RenderContext,
) {
    let (entity, (view, ViewPasses(passes))) = (view.entity(), view.into_inner());
    let stages = &frame.pipelines.plan.stages;
    let device = world.resource();
    let timer = frame.is_measured.then(|| GpuTimer::new(device, passes.len())).flatten();
    let mut costs = Vec::new();
    buffers.copy_probes(context.command_encoder());
    for (number, Pass { stages: members, color, copy, resolve, depth }) in passes.iter().enumerate()
    {
        let texture = color.0.texture();
        if let Some(copy) = copy {
            let (from, to) = (copy.texture().as_image_copy(), texture.as_image_copy());
            context.command_encoder().copy_texture_to_texture(from, to, texture.size());
        }
        let size = uvec2(texture.width(), texture.height());
        let mut pass = context.begin_tracked_render_pass(RenderPassDescriptor {
            label: members.first().map(|(index, _)| stages[*index].name.as_str()),
            color_attachments: &[Some(RenderPassColorAttachment {
                view: &color.0,
                depth_slice: None,
                resolve_target: resolve.as_deref(),
                ops: operations(color.1),
            })],
            depth_stencil_attachment: depth.as_ref().map(|(view, clears)| {
                let depth_ops = Some(operations(*clears));
                RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None }
            }),
            timestamp_writes: timer.as_ref().map(|timer| timer.timestamps(number)),
            ..default()
        });
        for (index, inputs) in members {
            pass.set_bind_group(1, inputs, &[]);
            let cost = StageCost { name: stages[*index].name.clone(), ..default() };
            let (frame, buffers, pass) = (&**frame, &*buffers, &mut pass);
            let (allocator, meshes, bound) = (world.resource(), world.resource(), [None; 2]);
            let textures = world.resource();
            let mut recorder =
                Recorder { pass, frame, buffers, allocator, meshes, textures, cost, bound, size };
            recorder.record(*index);
            costs.push(recorder.cost);
            if stages[*index].materials.contains(&&BEVY_MESHES) {
                phases.render(pass, world, entity, view);
            }
        }
    }
    match timer {
        Some(timer) => {
            timer.report(context.command_encoder(), device, &queue, costs, frame.report.clone());
        }
        None if frame.is_measured => frame.report.lock().costs = costs,
        None => {}
    }
}
