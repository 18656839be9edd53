//! One frame's draw list in the render world, and the buffers and bind group that it is uploaded to.

use std::sync::Arc;

use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::storage::GpuShaderBuffer;
use bevy::render::texture::GpuImage;
use bytemuck::{Pod, Zeroable};

use super::layouts::{HARMONICS_BINDING, texture_descriptor};
use super::pipelines::Pipelines;
use super::report::SharedReport;
use crate::lighting::{ProbeGrid, SH_BUFFER};
use crate::render::draws::{Instance, Lens, Quad, ViewDraws};
use crate::render::textures::{CLOUD_MAP, COVER_MAP, GROUND_MAP, GROUND_TILES, GroundLayers};

/// What the main world hands over for one frame.
#[derive(Resource)]
pub struct StagedFrame {
    pub pipelines: Arc<Pipelines>,
    pub globals: Vec<Vec4>,
    /// The eye's draws come first.
    pub views: Vec<ViewDraws>,
    pub quads: Vec<Quad>,
    pub scene_scale: f32,
    /// The first frame with these pipelines. It draws once with each, since a driver may compile only then.
    pub is_first: bool,
    pub is_measured: bool,
    /// Set once the shared bind group has been made. Until its textures exist, nothing can be drawn.
    pub is_bound: bool,
    pub report: SharedReport,
}

/// A lens, padded to the 256 bytes that every adapter allows as a dynamic offset.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct PaddedLens(Lens, [Vec4; 6]);

#[derive(Resource)]
pub struct FrameBuffers {
    lenses: RawBufferVec<PaddedLens>,
    globals: RawBufferVec<Vec4>,
    pub instances: RawBufferVec<Instance>,
    /// For each view, the index of its first instance.
    pub first_instances: Vec<u32>,
    /// They end with a quad of no size, which is the one that a first frame draws.
    pub quads: RawBufferVec<Quad>,
    pub quad_indices: RawBufferVec<[u32; 6]>,
    /// The `smooth_sampler`, `tiling_sampler` and `nearest_sampler` of `common.wgsl`.
    samplers: [Sampler; 3],
    /// A copy of the light probes in `harmonics`. A software adapter reads a texture several times as fast
    /// as a buffer.
    probes: TextureView,
    harmonics: Option<Buffer>,
    pub shared: Option<BindGroup>,
}

impl FrameBuffers {
    pub fn new(device: &RenderDevice) -> Self {
        let sampler = |filter, mipmap_filter, address| {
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
        let usage = TextureUsages::COPY_DST | TextureUsages::TEXTURE_BINDING;
        let probes = texture_descriptor(uvec2(3 * side, side), TextureFormat::Rgba32Float, usage);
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
            probes: device.create_texture(&probes).create_view(&default()),
            harmonics: None,
            shared: None,
        }
    }

    pub fn copy_probes(&self, encoder: &mut CommandEncoder) {
        let (Some(buffer), texture) = (&self.harmonics, self.probes.texture()) else { return };
        // In the buffer, the probes follow one vector that says where their grid is.
        let vector = size_of::<Vec4>() as u32;
        let (offset, bytes_per_row) = (vector.into(), Some(texture.width() * vector));
        let layout = TexelCopyBufferLayout { offset, bytes_per_row, rows_per_image: None };
        let source = TexelCopyBufferInfo { buffer, layout };
        encoder.copy_buffer_to_texture(source, texture.as_image_copy(), texture.size());
    }
}

fn refill<T: Pod>(
    buffer: &mut RawBufferVec<T>,
    values: impl IntoIterator<Item = T>,
    device: &RenderDevice,
    queue: &RenderQueue,
) {
    buffer.clear();
    buffer.extend(values);
    // Without spare room, the buffer would be made anew in every frame that is the largest so far.
    buffer.reserve(buffer.len().next_power_of_two(), device);
    buffer.write_buffer(device, queue);
}

pub fn write_buffers(
    mut frame: If<ResMut<StagedFrame>>,
    mut buffers: ResMut<FrameBuffers>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    let (device, queue, buffers) = (&*device, &*queue, &mut *buffers);
    frame.views.iter_mut().for_each(ViewDraws::sort);
    let lenses = frame.views.iter().map(|view| PaddedLens(view.lens, default()));
    refill(&mut buffers.lenses, lenses, device, queue);
    refill(&mut buffers.globals, frame.globals.iter().copied(), device, queue);
    let draws = frame.views.iter().flat_map(|view| &view.draws);
    let instances = draws.map(|draw| draw.instance).chain([default()]);
    refill(&mut buffers.instances, instances, device, queue);
    let start = |next: &mut u32, view: &ViewDraws| {
        Some(std::mem::replace(next, *next + view.draws.len() as u32))
    };
    buffers.first_instances = frame.views.iter().scan(0, start).collect();
    refill(&mut buffers.quads, frame.quads.iter().copied().chain([default()]), device, queue);
    if buffers.quad_indices.len() < buffers.quads.len() {
        let quads = 0..buffers.quads.len().next_power_of_two() as u32;
        let indices = quads.map(|n| [0, 1, 3, 1, 2, 3].map(|i| 4 * n + i));
        refill(&mut buffers.quad_indices, indices, device, queue);
    }
}

pub fn bind(
    mut frame: If<ResMut<StagedFrame>>,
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
            (9, view(&COVER_MAP)?),
            (HARMONICS_BINDING, buffers.harmonics.as_ref()?.as_entire_binding()),
            (HARMONICS_BINDING + 1, &buffers.probes),
        ));
        Some(device.create_bind_group("shared", &frame.pipelines.shared, &entries))
    };
    buffers.harmonics = storage.get(&SH_BUFFER).map(|harmonics| harmonics.buffer.clone());
    buffers.shared = group(&buffers);
    frame.is_bound = buffers.shared.is_some();
}
