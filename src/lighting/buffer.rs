//! Filling the one buffer that `sh.wgsl` reads.

use bevy::asset::RenderAssetUsages;
use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::render::storage::ShaderBuffer;
use bevy::tasks::{ComputeTaskPool, ParallelSliceMut, TaskPool};

use super::gather::OBJECT_VECTORS;
use super::probes::PROBE_VECTORS;
use super::scene::Scene;
use super::{Lighting, LightingStats, ProbeGrid, SH_BUFFER, ShSettings};

const FIRST_OBJECT: usize = 1 + PROBE_VECTORS;

/// The CPU's copy of [`SH_BUFFER`]: a vector that places the probes, the probes, then the objects.
#[derive(Resource)]
pub(super) struct Packed(Vec<Vec4>);

impl Packed {
    pub fn new(max_objects: u32) -> Self {
        Self(vec![Vec4::ZERO; FIRST_OBJECT + (max_objects as usize + 1) * OBJECT_VECTORS])
    }

    pub fn store(&mut self, tag: u32, lighting: &Lighting) {
        self.0[FIRST_OBJECT + tag as usize * OBJECT_VECTORS..][..OBJECT_VECTORS]
            .copy_from_slice(&lighting.pack());
    }
}

pub(super) fn light_probes(
    settings: Res<ShSettings>,
    scene: Res<Scene>,
    grid: Res<ProbeGrid>,
    mut packed: ResMut<Packed>,
    mut stats: ResMut<LightingStats>,
) {
    if !scene.is_changed() && !grid.is_changed() {
        return;
    }
    let start = Instant::now();
    const ROW: usize = 3 * ProbeGrid::SIDE;
    const ROWS_PER_TASK: usize = 16;
    let lights = if settings.show_harmonics { &scene.index.lights[..] } else { &[] };
    packed.0[0] = vec4(grid.corner.x, grid.corner.y, grid.spacing.recip(), 0.0);
    let pool = ComputeTaskPool::get_or_init(TaskPool::default);
    (&mut packed.0[1..FIRST_OBJECT]).par_chunk_map_mut(pool, ROWS_PER_TASK * ROW, |task, rows| {
        for (n, row) in rows.chunks_mut(ROW).enumerate() {
            grid.light_row(task * ROWS_PER_TASK + n, lights, row);
        }
    });
    stats.cost += start.elapsed();
}

pub(super) fn upload(packed: Res<Packed>, buffers: Option<ResMut<Assets<ShaderBuffer>>>) -> Result {
    if let Some(mut buffers) = buffers.filter(|_| packed.is_changed()) {
        // The size never changes, so the GPU's buffer is reused and bind groups stay valid.
        buffers.insert(
            &SH_BUFFER,
            ShaderBuffer::new(bytemuck::cast_slice(&packed.0), RenderAssetUsages::RENDER_WORLD),
        )?;
    }
    Ok(())
}
