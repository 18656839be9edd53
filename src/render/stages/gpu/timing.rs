//! Times each stage with the adapter's timestamp queries.
//!
//! Bevy's render diagnostics cannot be turned off once added, and on a software adapter each
//! timestamp waits for all the drawing before it. So these are taken only in frames that ask for them.

use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use wgpu::{QuerySet, QuerySetDescriptor, QueryType, RenderPassTimestampWrites};

use super::report::{SharedReport, StageCost};

pub struct GpuTimer(QuerySet);

impl GpuTimer {
    pub fn new(device: &RenderDevice, stages: usize) -> Option<Self> {
        let has_clock = device.features().contains(WgpuFeatures::TIMESTAMP_QUERY);
        let set =
            QuerySetDescriptor { label: None, ty: QueryType::Timestamp, count: 2 * stages as u32 };
        (has_clock && stages > 0).then(|| Self(device.wgpu_device().create_query_set(&set)))
    }

    pub fn timestamps(&self, stage: usize) -> RenderPassTimestampWrites<'_> {
        RenderPassTimestampWrites {
            query_set: &self.0,
            beginning_of_pass_write_index: Some(2 * stage as u32),
            end_of_pass_write_index: Some(2 * stage as u32 + 1),
        }
    }

    /// Reports `costs`, with their times, once the frame has been drawn.
    pub fn report(
        &self,
        encoder: &mut CommandEncoder,
        device: &RenderDevice,
        queue: &RenderQueue,
        mut costs: Vec<StageCost>,
        report: SharedReport,
    ) {
        let (count, nanos_per_tick) = (2 * costs.len() as u32, queue.get_timestamp_period());
        let size = u64::from(count * wgpu::QUERY_SIZE);
        let descriptor =
            |usage| BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        let buffer = |usage| device.create_buffer(&descriptor(usage));
        let resolved = buffer(BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC);
        let readable = buffer(BufferUsages::MAP_READ | BufferUsages::COPY_DST);
        encoder.resolve_query_set(&self.0, 0..count, &resolved, 0);
        encoder.copy_buffer_to_buffer(&resolved, 0, &readable, 0, size);
        encoder.map_buffer_on_submit(&readable.clone(), MapMode::Read, .., move |outcome| {
            if outcome.is_ok() {
                let ticks: Vec<[u64; 2]> =
                    bytemuck::pod_collect_to_vec(&readable.get_mapped_range(..));
                for (cost, [start, end]) in costs.iter_mut().zip(ticks) {
                    let nanos = end.saturating_sub(start) as f64 * f64::from(nanos_per_tick);
                    cost.millis = Some(nanos / 1e6);
                }
            }
            report.lock().costs = costs;
        });
    }
}
