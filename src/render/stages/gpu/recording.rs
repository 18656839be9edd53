//! Issues one stage's draw calls in a render pass. Neighbouring draws of the same range of a mesh
//! become one instanced call, and the calls, triangles and changes of state are counted.

use bevy::prelude::*;
use bevy::render::mesh::RenderMesh;
use bevy::render::mesh::allocator::MeshAllocator;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_phase::TrackedRenderPass;
use bevy::render::render_resource::{Buffer, BufferId, IndexFormat, RenderPipeline};

use super::draw_textures::DrawTextures;
use super::frame::{FrameBuffers, PaddedLens, StagedFrame};
use super::report::StageCost;
use crate::render::draws::{Draw, Quad, TargetRegion, ViewDraws};
use crate::render::stages::plan::PipelineKind;

pub struct Recorder<'a, 'w> {
    pub pass: &'a mut TrackedRenderPass<'w>,
    pub frame: &'w StagedFrame,
    pub buffers: &'w FrameBuffers,
    pub allocator: &'w MeshAllocator,
    pub meshes: &'w RenderAssets<RenderMesh>,
    pub textures: &'w DrawTextures,
    pub cost: StageCost,
    /// The size of the target, in pixels.
    pub size: UVec2,
    /// The vertex and index buffers that are set.
    pub bound: [Option<BufferId>; 2],
}

impl<'w> Recorder<'_, 'w> {
    /// Draws the stage at this index of the plan. It returns `None` if the frame's buffers are missing.
    pub fn record(&mut self, index: usize) -> Option<()> {
        let (pipelines, buffers) = (&self.frame.pipelines, self.buffers);
        let (stage, by_kind) = (&pipelines.plan.stages[index], &pipelines.stages[index].by_kind);
        let shared = buffers.shared.as_ref()?;
        self.pass.set_bind_group(0, shared, &[0]);
        self.pass.set_vertex_buffer(1, buffers.instances.buffer()?.slice(..));
        if self.frame.is_first {
            self.warm_up(by_kind)?;
        }
        let views = self.frame.views.iter().enumerate();
        for (number, view) in views.filter(|(_, view)| view.view == stage.view) {
            self.pass.set_bind_group(0, shared, &[(number * size_of::<PaddedLens>()) as u32]);
            if let TargetRegion::Slot(slot) = view.region {
                let (corner, size) = (slot.min.as_vec2(), slot.size().as_vec2());
                self.pass.set_viewport(corner.x, corner.y, size.x, size.y, 0.0, 1.0);
                self.pass.set_scissor_rect(slot.min.x, slot.min.y, slot.width(), slot.height());
                let clears = by_kind.iter().filter(|(kind, _)| *kind == PipelineKind::Clear);
                clears.for_each(|(_, pipeline)| self.draw_full_screen(pipeline));
            }
            for (kind, pipeline) in by_kind {
                match kind {
                    PipelineKind::Material(material) => {
                        let before =
                            |key| view.draws.partition_point(|d| d.material.sort_key() < key);
                        let [first, end] = [0, 1].map(|past| before(material.sort_key() + past));
                        self.draw(pipeline, view, first..end, buffers.first_instances[number]);
                    }
                    PipelineKind::Screen => self.draw_full_screen(pipeline),
                    PipelineKind::Clear => {}
                }
            }
        }
        Some(())
    }

    /// Draws a triangle of no size with each material, since some drivers compile a pipeline only when
    /// it is first used.
    fn warm_up(&mut self, by_kind: &'w [(PipelineKind, RenderPipeline)]) -> Option<()> {
        let (quads, instances) = (&self.buffers.quads, self.buffers.instances.len() as u32);
        let zeros = ((quads.len() - 1) * size_of::<Quad>()) as u64;
        self.pass.set_vertex_buffer(0, quads.buffer()?.slice(zeros..));
        self.pass.set_bind_group(2, self.textures.get(None)?, &[]);
        for (_, pipeline) in
            by_kind.iter().filter(|(kind, _)| matches!(kind, PipelineKind::Material(_)))
        {
            self.pass.set_render_pipeline(pipeline);
            self.pass.draw(0..3, instances - 1..instances);
        }
        Some(())
    }

    fn draw_full_screen(&mut self, pipeline: &'w RenderPipeline) {
        self.pass.set_render_pipeline(pipeline);
        self.pass.draw(0..3, 0..1);
        self.cost.state_changes += 1;
        self.cost.calls += 1;
        self.cost.triangles += 1;
    }

    fn draw(
        &mut self,
        pipeline: &'w RenderPipeline,
        view: &ViewDraws,
        range: std::ops::Range<usize>,
        base: u32,
    ) {
        if !range.is_empty() {
            self.pass.set_render_pipeline(pipeline);
            self.cost.state_changes += 1;
        }
        let (mut next, mut scissor) = (base + range.start as u32, None);
        for run in view.draws[range].chunk_by(Draw::merges_with) {
            let instances = next..next + run.len() as u32;
            next = instances.end;
            // A mesh may have been evicted since a view that is drawn over several frames listed it.
            let Some([first_vertex, first_index]) = self.bind(run[0].mesh) else { continue };
            let indices = first_index + run[0].indices.start..first_index + run[0].indices.end;
            self.cost.calls += 1;
            self.cost.triangles += (indices.len() / 3 * run.len()) as u32;
            let texture = run[0].material.is_textured.then(|| self.textures.get(run[0].texture));
            if let Some(texture) = texture.flatten() {
                self.pass.set_bind_group(2, texture, &[]);
            }
            if run[0].scissor != scissor {
                scissor = run[0].scissor;
                self.set_scissor(scissor);
            }
            self.pass.draw_indexed(indices, first_vertex as i32, instances);
        }
        if scissor.is_some() {
            self.set_scissor(None);
        }
    }

    fn set_scissor(&mut self, scissor: Option<Rect>) {
        let (Rect { min, max }, size) =
            (scissor.unwrap_or(Rect::new(0.0, 0.0, 1.0, 1.0)), self.size.as_vec2());
        let [min, max] =
            [(min * size).floor(), (max * size).ceil()].map(|at| at.as_uvec2().min(self.size));
        self.pass.set_scissor_rect(min.x, min.y, max.x - min.x, max.y - min.y);
    }

    /// Sets a mesh's buffers, and gives where its vertices and indices start in them.
    fn bind(&mut self, mesh: Option<AssetId<Mesh>>) -> Option<[u32; 2]> {
        let (buffers, starts, format): ([&Buffer; 2], _, _) = match mesh {
            Some(mesh) => {
                let vertices = self.allocator.mesh_vertex_slice(&mesh)?;
                let indices = self.allocator.mesh_index_slice(&mesh)?;
                let starts = [vertices.range.start, indices.range.start];
                ([vertices.buffer, indices.buffer], starts, self.meshes.get(mesh)?.index_format()?)
            }
            None => {
                let quads = [self.buffers.quads.buffer()?, self.buffers.quad_indices.buffer()?];
                (quads, [0, 0], IndexFormat::Uint32)
            }
        };
        let before = std::mem::replace(&mut self.bound, buffers.map(|buffer| Some(buffer.id())));
        self.cost.state_changes += (0..2).filter(|n| before[*n] != self.bound[*n]).count() as u32;
        self.pass.set_vertex_buffer(0, buffers[0].slice(..));
        self.pass.set_index_buffer(buffers[1].slice(..), format);
        Some(starts)
    }
}
