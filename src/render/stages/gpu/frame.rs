//! A frame's list of draws in the render world, and its buffers.

use std::sync::Arc;

use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::storage::GpuShaderBuffer;
use bevy::render::texture::GpuImage;
use bytemuck::{Pod, Zeroable};

use super::layouts::HARMONICS_BINDING;
use super::pipelines::Pipelines;
use super::report::SharedReport;
use crate::lighting::{ProbeGrid, SH_BUFFER};
use crate::view::draws::{Globals, Instance, Lens, QuadVertex, Take};
use crate::view::materials::{CLOUD_MAP, GROUND_MAP, GROUND_TILES, GroundLayers};

/// What the main world hands over for one frame.
#[derive(Resource)]
pub struct StagedFrame {
    pub pipelines: Arc<Pipelines>,
    pub globals: Globals,
    /// The eye's is the first.
    pub takes: Vec<Take>,
    pub quads: Vec<[QuadVertex; 4]>,
    pub scene_scale: f32,
    /// The first frame with these pipelines. It draws once with each, since a driver may compile only then.
    pub is_first: bool,
    pub is_measured: bool,
    pub report: SharedReport,
}

/// At the alignment that every adapter allows for a dynamic offset.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct PaddedLens(Lens, [Vec4; 6]);

#[derive(Resource)]
pub struct FrameBuffers {
    lenses: RawBufferVec<PaddedLens>,
    globals: RawBufferVec<Globals>,
    pub instances: RawBufferVec<Instance>,
    /// Where each take's instances start.
    pub first_instances: Vec<u32>,
    /// They end with a quad of no size, which is the one that a first frame draws.
    pub quads: RawBufferVec<[QuadVertex; 4]>,
    pub quad_indices: RawBufferVec<[u32; 6]>,
    /// Smooth, smooth and tiling, and nearest.
    samplers: [Sampler; 3],
    /// The probes of `harmonics`. A software adapter reads a texture several times as fast as a buffer.
    probes: TextureView,
    harmonics: Option<Buffer>,
    pub shared: Option<BindGroup>,
}

impl FrameBuffers {
    pub fn new(device: &RenderDevice) -> Self {
        let sampler =
            |filter: FilterMode, mipmap_filter: MipmapFilterMode, address: AddressMode| {
                device.create_sampler(&SamplerDescriptor {
                    address_mode_u: address,
                    address_mode_v: address,
                    mag_filter: filter,
                    min_filter: filter,
                    mipmap_filter,
                    ..default()
                })
            };
        let side = ProbeGrid::SIDE as u32;
        let probes = device.create_texture(&TextureDescriptor {
            label: Some("probes"),
            size: Extent3d { width: 3 * side, height: side, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: TextureDimension::D2,
            format: TextureFormat::Rgba32Float,
            usage: TextureUsages::COPY_DST | TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        Self {
            lenses: RawBufferVec::new(BufferUsages::UNIFORM),
            globals: RawBufferVec::new(BufferUsages::UNIFORM),
            instances: RawBufferVec::new(BufferUsages::VERTEX),
            first_instances: Vec::new(),
            quads: RawBufferVec::new(BufferUsages::VERTEX),
            quad_indices: RawBufferVec::new(BufferUsages::INDEX),
            samplers: [
                sampler(FilterMode::Linear, MipmapFilterMode::Nearest, AddressMode::ClampToEdge),
                sampler(FilterMode::Linear, MipmapFilterMode::Linear, AddressMode::Repeat),
                sampler(FilterMode::Nearest, MipmapFilterMode::Nearest, AddressMode::ClampToEdge),
            ],
            probes: probes.create_view(&default()),
            harmonics: None,
            shared: None,
        }
    }

    pub fn copy_probes(&self, encoder: &mut CommandEncoder) {
        let (Some(buffer), texture) = (&self.harmonics, self.probes.texture()) else { return };
        // They follow the one vector that places them.
        let vector = size_of::<Vec4>() as u32;
        let (offset, bytes_per_row) = (vector.into(), Some(texture.width() * vector));
        let layout = TexelCopyBufferLayout { offset, bytes_per_row, rows_per_image: None };
        encoder.copy_buffer_to_texture(
            TexelCopyBufferInfo { buffer, layout },
            texture.as_image_copy(),
            texture.size(),
        );
    }
}

fn refill<T: Pod>(
    buffer: &mut RawBufferVec<T>,
    values: impl IntoIterator<Item = T>,
    (device, queue): (&RenderDevice, &RenderQueue),
) {
    buffer.clear();
    buffer.extend(values);
    // It would otherwise be made anew in every frame that is the largest so far.
    buffer.reserve(buffer.len().next_power_of_two(), device);
    buffer.write_buffer(device, queue);
}

pub fn write_buffers(
    mut frame: If<ResMut<StagedFrame>>,
    mut buffers: ResMut<FrameBuffers>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    let (gpu, buffers) = ((&*device, &*queue), &mut *buffers);
    frame.takes.iter_mut().for_each(Take::sort);
    let lenses = frame.takes.iter().map(|take| PaddedLens(take.lens, default()));
    refill(&mut buffers.lenses, lenses, gpu);
    refill(&mut buffers.globals, [frame.globals], gpu);
    let draws = frame.takes.iter().flat_map(|take| &take.draws);
    refill(&mut buffers.instances, draws.map(|draw| draw.instance).chain([default()]), gpu);
    let start = |next: &mut u32, take: &Take| {
        Some(std::mem::replace(next, *next + take.draws.len() as u32))
    };
    buffers.first_instances = frame.takes.iter().scan(0, start).collect();
    refill(&mut buffers.quads, frame.quads.iter().copied().chain([default()]), gpu);
    if buffers.quad_indices.len() < buffers.quads.len() {
        let quads = 0..buffers.quads.len().next_power_of_two() as u32;
        refill(
            &mut buffers.quad_indices,
            quads.map(|n| [0, 1, 3, 1, 2, 3].map(|i| 4 * n + i)),
            gpu,
        );
    }
}

pub fn bind(
    frame: If<Res<StagedFrame>>,
    mut buffers: ResMut<FrameBuffers>,
    images: Res<RenderAssets<GpuImage>>,
    layers: Res<GroundLayers>,
    device: Res<RenderDevice>,
    storage: Res<RenderAssets<GpuShaderBuffer>>,
) {
    let group = |buffers: &FrameBuffers| {
        let view = |image: &Handle<Image>| Some(&images.get(image)?.texture_view);
        let size = BufferSize::new(size_of::<Lens>() as u64);
        let [smooth, tiling, nearest] = &buffers.samplers;
        let entries = BindGroupEntries::with_indices((
            (0, BufferBinding { buffer: buffers.lenses.buffer()?, offset: 0, size }),
            (1, buffers.globals.binding()?),
            (2, view(&GROUND_MAP)?),
            (3, view(&GROUND_TILES)?),
            (4, view(&layers.0)?),
            (5, view(&CLOUD_MAP)?),
            (6, smooth),
            (7, tiling),
            (8, nearest),
            (HARMONICS_BINDING, buffers.harmonics.as_ref()?.as_entire_binding()),
            (HARMONICS_BINDING + 1, &buffers.probes),
        ));
        Some(device.create_bind_group("shared", &frame.pipelines.shared, &entries))
    };
    buffers.harmonics = storage.get(&SH_BUFFER).map(|harmonics| harmonics.buffer.clone());
    buffers.shared = group(&buffers);
}
