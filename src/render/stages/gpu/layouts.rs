//! What pipelines and passes must agree on: the formats of textures, and the layouts of bind groups.

use bevy::math::UVec2;
use bevy::render::render_resource::binding_types::*;
use bevy::render::render_resource::*;
use bevy::render::renderer::RenderDevice;

use crate::render::draws::Lens;
use crate::render::stages::plan::{Format, SCENE, Stage, Target, WINDOW};

/// Where `backburn::sh` binds its buffer. The probes' texture follows it.
pub const HARMONICS_BINDING: u32 = 100;
/// The first location of an instance's attributes. Those before are a vertex's.
pub const INSTANCE_LOCATION: u32 = 4;

pub fn texture_format(targets: &[Target], target: usize, screen: TextureFormat) -> TextureFormat {
    match targets[target].format {
        _ if target == SCENE || target == WINDOW => screen,
        Format::Color => TextureFormat::Rgba8UnormSrgb,
        Format::Data => TextureFormat::Rgba8Unorm,
        Format::Float => TextureFormat::Rgba16Float,
        Format::Id => TextureFormat::R32Uint,
        Format::Depth => TextureFormat::Depth32Float,
    }
}

/// Describes a 2D texture with one mip and one sample.
pub fn texture_descriptor(
    size: UVec2,
    format: TextureFormat,
    usage: TextureUsages,
) -> TextureDescriptor<'static> {
    TextureDescriptor {
        label: Some("stage texture"),
        size: Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    }
}

/// Group 0, as `common.wgsl` declares it.
pub fn shared_layout(device: &RenderDevice, globals_bytes: usize) -> BindGroupLayout {
    let float = TextureSampleType::Float { filterable: true };
    // Buffers are given a size. Otherwise a shader that expects more would be refused only when it draws,
    // which is fatal.
    let size = |bytes: usize| BufferSize::new(bytes as u64);
    let entries = (
        (0, uniform_buffer_sized(true, size(size_of::<Lens>()))),
        (1, uniform_buffer_sized(false, size(globals_bytes))),
        (2, texture_2d(float)),
        (3, texture_2d(TextureSampleType::Uint)),
        (4, texture_2d_array(float)),
        (5, texture_2d(float)),
        (6, sampler(SamplerBindingType::Filtering)),
        (7, sampler(SamplerBindingType::Filtering)),
        (8, sampler(SamplerBindingType::NonFiltering)),
        (9, texture_2d(float)),
        (HARMONICS_BINDING, storage_buffer_read_only_sized(false, size(size_of::<[f32; 4]>()))),
        (HARMONICS_BINDING + 1, texture_2d(TextureSampleType::Float { filterable: false })),
    );
    let entries = BindGroupLayoutEntries::with_indices(ShaderStages::VERTEX_FRAGMENT, entries);
    device.create_bind_group_layout("shared", &entries)
}

/// Group 1: the targets that a stage reads.
pub fn input_layout(device: &RenderDevice, stage: &Stage, targets: &[Target]) -> BindGroupLayout {
    let entry = |(binding, (_, target)): (u32, &(String, usize))| {
        let kind = match (targets[*target].format, targets[*target].samples) {
            (Format::Depth, 1) => texture_depth_2d(),
            (Format::Depth, _) => texture_depth_2d_multisampled(),
            (Format::Id, _) => texture_2d(TextureSampleType::Uint),
            _ => texture_2d(TextureSampleType::Float { filterable: true }),
        };
        kind.build(binding, ShaderStages::VERTEX_FRAGMENT)
    };
    let entries: Vec<_> = (0..).zip(&stage.reads).map(entry).collect();
    device.create_bind_group_layout("inputs", &entries)
}

/// Group 2: the texture of one draw, and its sampler.
pub fn texture_layout(device: &RenderDevice) -> BindGroupLayout {
    let texture = texture_2d(TextureSampleType::Float { filterable: true });
    let entries = (texture, sampler(SamplerBindingType::Filtering));
    let entries = BindGroupLayoutEntries::sequential(ShaderStages::VERTEX_FRAGMENT, entries);
    device.create_bind_group_layout("texture", &entries)
}
