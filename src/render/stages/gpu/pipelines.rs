//! Creates the GPU pipelines for all the planned render stages. If one fails, none is used.
//!
//! Bevy's pipeline cache drops a pipeline as soon as its shader is saved, and exits if the adapter
//! refuses one. So a plan is built whole, under an error scope, and a bad one replaces nothing.

use std::borrow::Cow;

use bevy::mesh::VertexBufferLayout;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::render_resource::*;
use bevy::render::renderer::RenderDevice;

use super::layouts::{
    INSTANCE_LOCATION, input_layout, shared_layout, texture_format, texture_layout,
};
use crate::files::BadInput;
use crate::platform::threads::give_way;
use crate::render::settings::RenderSettings;
use crate::render::stages::plan::{
    Blend, Cull, PipelineKind, Plan, ShaderProgram, Sources, Stage, file_error,
};

/// All that makes one pipeline differ from another.
#[derive(Clone, PartialEq, Eq, Hash)]
struct PipelineKey {
    programs: (ShaderProgram, Option<ShaderProgram>),
    inputs: Vec<(TextureFormat, u32)>,
    buffers: Vec<VertexBufferLayout>,
    color: ColorTargetState,
    depth: Option<DepthStencilState>,
    cull: Option<Face>,
    samples: u32,
}

pub struct StagePipelines {
    pub inputs: BindGroupLayout,
    pub by_kind: Vec<(PipelineKind, RenderPipeline)>,
}

pub struct Pipelines {
    pub plan: Plan,
    pub screen: TextureFormat,
    pub shared: BindGroupLayout,
    /// For each stage of the plan.
    pub stages: Vec<StagePipelines>,
    made: HashMap<PipelineKey, RenderPipeline>,
}

impl Pipelines {
    /// Pipelines that `before` already has are reused.
    pub async fn new(
        plan: Plan,
        sources: &Sources,
        settings: &RenderSettings,
        device: &RenderDevice,
        screen: TextureFormat,
        before: Option<&Self>,
    ) -> Result<Self, BadInput> {
        let shared = shared_layout(device, settings.globals_bytes);
        let (mut stages, mut made, mut verdicts) = (Vec::new(), HashMap::new(), Vec::new());
        for stage in &plan.stages {
            let (inputs, mut by_kind) = (input_layout(device, stage, &plan.targets), Vec::new());
            for kind in stage.pipeline_kinds() {
                let key = PipelineKey::new(&plan, stage, kind, sources, screen)?;
                let pipeline = match before.and_then(|before| before.made.get(&key)) {
                    Some(pipeline) => pipeline.clone(),
                    None => {
                        give_way().await;
                        let (pipeline, verdict) =
                            key.make(device, stage, kind, [&shared, &inputs])?;
                        verdicts.push((verdict, stage, kind));
                        pipeline
                    }
                };
                made.insert(key, pipeline.clone());
                by_kind.push((kind, pipeline));
            }
            stages.push(StagePipelines { inputs, by_kind });
        }
        // In a browser each wait takes a frame or more, so all are asked before any is waited for.
        for (verdict, stage, kind) in verdicts {
            if let Some(error) = verdict.await {
                return Err(refusal(&error, stage, kind, sources));
            }
        }
        Ok(Self { plan, screen, shared, stages, made })
    }
}

impl PipelineKey {
    fn new(
        plan: &Plan,
        stage: &Stage,
        kind: PipelineKind,
        sources: &Sources,
        screen: TextureFormat,
    ) -> Result<Self, BadInput> {
        let format = |target: usize| texture_format(&plan.targets, target, screen);
        let add = BlendComponent { dst_factor: BlendFactor::One, ..BlendComponent::REPLACE };
        let blend = match stage.blend {
            _ if kind == PipelineKind::Clear => None,
            Blend::None => None,
            Blend::Over => Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            Blend::Add => Some(BlendState { color: add, alpha: add }),
        };
        // Depth is reversed, as in the rest of Bevy.
        let compare = if kind == PipelineKind::Clear {
            CompareFunction::Always
        } else {
            CompareFunction::GreaterEqual
        };
        let depth = stage.depth.map(|depth| DepthStencilState {
            format: format(depth),
            depth_write_enabled: Some(stage.writes_depth),
            depth_compare: Some(compare),
            stencil: default(),
            bias: default(),
        });
        let mut buffers = Vec::new();
        if let PipelineKind::Material(material) = kind {
            let layout = VertexBufferLayout::from_vertex_formats::<Vec<_>>;
            let instance = layout(VertexStepMode::Instance, vec![VertexFormat::Float32x4; 4]);
            let vertex = layout(VertexStepMode::Vertex, material.vertex.to_vec());
            buffers = vec![vertex, instance.offset_locations_by(INSTANCE_LOCATION)];
        }
        let inputs = stage.reads.iter().map(|(_, n)| (format(*n), plan.targets[*n].samples));
        Ok(Self {
            programs: stage.programs(kind, &plan.targets, sources)?,
            inputs: inputs.collect(),
            buffers,
            color: ColorTargetState { blend, ..format(stage.write).into() },
            depth,
            cull: (stage.cull == Cull::Back).then_some(Face::Back),
            samples: stage.samples(&plan.targets),
        })
    }

    /// The pipeline, and the adapter's error if it has one, which a browser gives only later.
    fn make(
        &self,
        device: &RenderDevice,
        stage: &Stage,
        kind: PipelineKind,
        groups: [&BindGroupLayout; 2],
    ) -> Result<(RenderPipeline, impl Future<Output = Option<wgpu::Error>> + use<>), BadInput> {
        let (main, triangle) = &self.programs;
        let triangle = triangle.as_ref().map(|program| program.compose(stage)).transpose()?;
        let main = main.compose(stage)?;

        let label = Some(stage.name.as_str());
        let scope = device.wgpu_device().push_error_scope(wgpu::ErrorFilter::Validation);
        let module = |module| {
            let source = ShaderSource::Naga(Cow::Owned(module));
            device.create_and_validate_shader_module(ShaderModuleDescriptor { label, source })
        };
        let (main, triangle) = (module(main), triangle.map(module));
        let is_textured = matches!(kind, PipelineKind::Material(material) if material.is_textured);
        let texture = is_textured.then(|| texture_layout(device));
        let groups = groups.into_iter().chain(&texture);
        let bind_group_layouts = &Vec::from_iter(groups.map(|group| Some(&**group)));
        let layout = PipelineLayoutDescriptor { label, bind_group_layouts, immediate_size: 0 };
        let buffers = self.buffers.iter().map(|buffer| RawVertexBufferLayout {
            array_stride: buffer.array_stride,
            step_mode: buffer.step_mode,
            attributes: &buffer.attributes,
        });
        let pipeline = device.create_render_pipeline(&RawRenderPipelineDescriptor {
            label,
            layout: Some(&device.create_pipeline_layout(&layout)),
            vertex: RawVertexState {
                module: triangle.as_ref().unwrap_or(&main),
                entry_point: None,
                compilation_options: default(),
                buffers: &buffers.collect::<Vec<_>>(),
            },
            fragment: Some(RawFragmentState {
                module: &main,
                entry_point: None,
                compilation_options: default(),
                targets: &[Some(self.color.clone())],
            }),
            primitive: PrimitiveState { cull_mode: self.cull, ..default() },
            depth_stencil: self.depth.clone(),
            multisample: MultisampleState { count: self.samples, ..default() },
            multiview_mask: None,
            cache: None,
        });
        Ok((pipeline, scope.pop()))
    }
}

/// Explains why the adapter refused a pipeline. Its shader has been validated by itself, so the cause
/// is an entry point that does not fit the stage.
fn refusal(error: &wgpu::Error, stage: &Stage, kind: PipelineKind, sources: &Sources) -> BadInput {
    let (file, report) = (stage.shader_of(kind).0, error.to_string());
    let source = sources.get(file).and_then(|source| source.as_deref().ok()).unwrap_or_default();
    let line = source.lines().position(|line| line.contains("@fragment")).unwrap_or(0) + 1;
    let cause = report.lines().map(str::trim).rfind(|line| !line.is_empty()).unwrap_or_default();
    file_error(file, line, format!("it does not fit the stage \"{}\": {cause}", stage.name))
}
