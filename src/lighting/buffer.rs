//! The one storage buffer from which `sh.wgsl` reads the probes and every object's light: filling
//! it on the CPU, and uploading it.
//!
//! Its size never changes, since every material that binds it would have to be prepared again, the
//! host's too. So it is made with room to spare, and only the part in use is kept and uploaded.

use bevy::asset::{RenderAssetUsages, uuid_handle};
use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::render::extract_resource::{ExtractResource, ExtractResourcePlugin};
use bevy::render::render_asset::RenderAssets;
use bevy::render::renderer::RenderQueue;
use bevy::render::storage::{GpuShaderBuffer, ShaderBuffer};
use bevy::render::{Render, RenderApp, RenderSystems};
use bevy::shader::load_shader_library;
use bevy::tasks::{ComputeTaskPool, ParallelSliceMut, TaskPool};

use super::collect::ActiveLights;
use super::gather::OBJECT_VECTORS;
use super::probes::PROBE_VECTORS;
use super::{Lighting, LightingStats, ProbeGrid, ShSettings};

/// Every object's light. A material that imports `backburn::sh` binds it as
/// `#[storage(100, read_only)]`. It is one buffer for all, so meshes still batch.
pub const SH_BUFFER: Handle<ShaderBuffer> = uuid_handle!("0d5f4a52-7f0e-4b0b-9c55-3a1e6b1c2f90");
/// The vector at which the objects begin.
const FIRST_OBJECT: usize = 1 + PROBE_VECTORS;

/// The CPU's copy of [`SH_BUFFER`]: a vector that places the probes, the probes, then the objects.
#[derive(Resource, Clone)]
pub(super) struct CpuBuffer(pub Vec<Vec4>);

/// The vectors up to the end of the object with this tag.
fn end_of(tag: u32) -> usize {
    FIRST_OBJECT + (tag as usize + 1) * OBJECT_VECTORS
}

impl Default for CpuBuffer {
    fn default() -> Self {
        Self(vec![Vec4::ZERO; end_of(0)])
    }
}

impl CpuBuffer {
    /// Writes an object's light into its slot, and grows to reach that slot.
    pub fn store(&mut self, tag: u32, lighting: &Lighting) {
        let end = end_of(tag);
        self.0.resize(self.0.len().max(end), Vec4::ZERO);
        self.0[end - OBJECT_VECTORS..end].copy_from_slice(&lighting.pack());
    }
}

/// In the render world: what has yet to reach the GPU.
#[derive(Resource)]
struct Upload(Option<CpuBuffer>);

impl ExtractResource for Upload {
    type Source = CpuBuffer;

    fn extract_resource(cpu_buffer: &CpuBuffer) -> Self {
        Self(Some(cpu_buffer.clone()))
    }
}

/// Makes the buffer on the GPU, and loads the shader library that reads it.
pub(super) fn add_gpu_buffer(app: &mut App, max_objects: u32) {
    load_shader_library!(app, "sh.wgsl");
    let bytes = end_of(max_objects) * size_of::<Vec4>();
    let make = move |mut buffers: ResMut<Assets<ShaderBuffer>>| -> Result {
        let buffer = ShaderBuffer::with_size(bytes, RenderAssetUsages::RENDER_WORLD);
        Ok(buffers.insert(&SH_BUFFER, buffer)?)
    };
    app.add_systems(PreStartup, make);
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.add_systems(Render, upload.in_set(RenderSystems::PrepareResources));
        app.add_plugins(ExtractResourcePlugin::<Upload>::default());
    }
}

/// Lights the probes again, if the lights or the grid have changed.
pub(super) fn light_probes(
    settings: Res<ShSettings>,
    active: Res<ActiveLights>,
    grid: Res<ProbeGrid>,
    mut cpu_buffer: ResMut<CpuBuffer>,
    mut stats: ResMut<LightingStats>,
) {
    if !active.is_changed() && !grid.is_changed() {
        return;
    }
    let start = Instant::now();
    const ROW: usize = 3 * ProbeGrid::SIDE;
    const ROWS_PER_TASK: usize = 16;
    cpu_buffer.0[0] = grid.corner().extend(grid.spacing.recip()).extend(0.0);
    let pool = ComputeTaskPool::get_or_init(TaskPool::default);
    (&mut cpu_buffer.0[1..FIRST_OBJECT]).par_chunk_map_mut(
        pool,
        ROWS_PER_TASK * ROW,
        |task, rows| {
            rows.fill(Vec4::ZERO);
            for (n, row) in rows.chunks_mut(ROW).enumerate().filter(|_| settings.show_harmonics) {
                grid.light_row(task * ROWS_PER_TASK + n, &active.grid, row);
            }
        },
    );
    stats.cost += start.elapsed();
}

fn upload(
    mut waiting: If<ResMut<Upload>>,
    buffers: Res<RenderAssets<GpuShaderBuffer>>,
    queue: Res<RenderQueue>,
) {
    let Upload(waiting) = &mut **waiting;
    if let Some(target) = buffers.get(&SH_BUFFER)
        && let Some(cpu_buffer) = waiting.take()
    {
        queue.write_buffer(&target.buffer, 0, bytemuck::cast_slice(&cpu_buffer.0));
    }
}
