//! The game's lean materials. They differ only in their shaders, and share every binding.

use std::marker::PhantomData;

use bevy::asset::{RenderAssetUsages, embedded_asset, uuid_handle};
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{
    AsBindGroup, RenderPipelineDescriptor, SpecializedMeshPipelineError,
};
use bevy::render::storage::ShaderBuffer;
use bevy::shader::{ShaderRef, load_shader_library};

use super::ground_map::{GROUND_MAP, GroundMap};
use super::ground_textures::{self, REPEAT_METRES};
use super::sky::Daylight;
use super::{Effect, Graphics, Shown, clouds, lights, meshes};
use crate::lighting::SH_BUFFER;
use crate::position::RenderOrigin;
use crate::sim::Switch;
use crate::world::corner;

const GLOBALS: Handle<ShaderBuffer> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c01");

/// The shader definition that each effect switches on.
const DEFINITIONS: [(Effect, &str); 7] = [
    (Effect::GroundTextures, "GROUND_TEXTURES"),
    (Effect::SoftParticles, "SOFT_PARTICLES"),
    (Effect::HeightFog, "HEIGHT_FOG"),
    (Effect::LampCone, "LAMP_CONE"),
    (Effect::Shadows, "SUN_SHADOWS"),
    (Effect::Clouds, "CLOUDS"),
    (Effect::DepthView, "DEPTH_VIEW"),
];

pub(super) trait Look: TypePath + Clone + Send + Sync + 'static {
    /// The one material of this look.
    const PAINT: Handle<Paint<Self>>;
    const SHADER: &str;
    /// Tells the looks that share a shader apart.
    const DEFINITION: &str;
    /// The opaque ones are the solid world: they cast shadows, and use [`meshes::LAYOUT`].
    const ALPHA: AlphaMode;
}

macro_rules! looks {
    ($($(#[$doc:meta])* $name:ident: $shader:literal, $definition:literal, $alpha:expr;)*) => {
        $(
            $(#[$doc])*
            #[derive(Clone, TypePath)]
            pub(super) struct $name;

            impl Look for $name {
                const PAINT: Handle<Paint<Self>> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c02");
                const SHADER: &str = concat!("embedded://backburn/view/shaders/", $shader);
                const DEFINITION: &str = $definition;
                const ALPHA: AlphaMode = $alpha;
            }
        )*

        fn add_looks(app: &mut App) {
            $(app.add_plugins(MaterialPlugin::<Paint<$name>>::default());)*
        }

        fn repaint(world: &mut World, key: PaintKey, layers: &Handle<Image>) -> Result {
            $(world.resource_mut::<Assets<Paint<$name>>>().insert(&$name::PAINT, Paint::new(key, layers.clone()))?;)*
            Ok(())
        }
    };
}

looks! {
    /// Terrain, which shows the fire pixel by pixel.
    Ground: "solid.wgsl", "GROUND", AlphaMode::Opaque;
    /// Terrain with nothing to show but its colour.
    Unburnt: "solid.wgsl", "UNBURNT", AlphaMode::Opaque;
    /// Houses and plants, lit by the probes.
    Standing: "solid.wgsl", "STANDING", AlphaMode::Opaque;
    /// Small things, with light of their own.
    Loose: "solid.wgsl", "LOOSE", AlphaMode::Opaque;
    /// Masked only so that it is drawn after the solid world, and skipped wherever that covers it.
    Heavens: "sky.wgsl", "SKY", AlphaMode::Mask(0.0);
    Particles: "particles.wgsl", "PARTICLES", AlphaMode::Premultiplied;
    /// The full-screen pass for fog and the lamp's cone.
    Air: "air.wgsl", "AIR", AlphaMode::Premultiplied;
}

#[derive(Asset, TypePath, AsBindGroup, Clone)]
#[bind_group_data(PaintKey)]
pub(super) struct Paint<L: Look> {
    #[storage(0, read_only)]
    globals: Handle<ShaderBuffer>,
    #[texture(1, visibility(vertex, fragment))]
    #[sampler(2, visibility(vertex, fragment))]
    ground_map: Handle<Image>,
    #[texture(3, dimension = "2d_array")]
    #[sampler(4)]
    layers: Handle<Image>,
    #[texture(5, visibility(vertex, fragment))]
    #[sampler(6, visibility(vertex, fragment))]
    clouds: Handle<Image>,
    #[storage(100, read_only)]
    lighting: Handle<ShaderBuffer>,
    key: PaintKey,
    look: PhantomData<L>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct PaintKey {
    effects: [bool; DEFINITIONS.len()],
    has_overlay: bool,
    is_fine: bool,
}

impl<L: Look> Paint<L> {
    fn new(key: PaintKey, layers: Handle<Image>) -> Self {
        Self {
            globals: GLOBALS,
            ground_map: GROUND_MAP,
            layers,
            clouds: clouds::CLOUD_MAP,
            lighting: SH_BUFFER,
            key,
            look: PhantomData,
        }
    }
}

impl<L: Look> From<&Paint<L>> for PaintKey {
    fn from(paint: &Paint<L>) -> Self {
        paint.key
    }
}

impl<L: Look> Material for Paint<L> {
    fn vertex_shader() -> ShaderRef {
        L::SHADER.into()
    }

    fn fragment_shader() -> ShaderRef {
        L::SHADER.into()
    }

    fn prepass_vertex_shader() -> ShaderRef {
        "embedded://backburn/view/shaders/depth.wgsl".into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        L::ALPHA
    }

    fn enable_prepass() -> bool {
        L::ALPHA == AlphaMode::Opaque
    }

    fn enable_shadows() -> bool {
        L::ALPHA == AlphaMode::Opaque
    }

    /// Of the two transparent looks, both at the eye, the air is drawn first.
    fn depth_bias(&self) -> f32 {
        if L::DEFINITION == Air::DEFINITION { -1e4 } else { 0.0 }
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        if L::ALPHA == AlphaMode::Opaque {
            let attributes: Vec<_> = (0..)
                .zip(meshes::LAYOUT)
                .map(|(place, attribute)| attribute.at_shader_location(place))
                .collect();
            descriptor.vertex.buffers = vec![layout.0.get_layout(&attributes)?];
        } else {
            descriptor.primitive.cull_mode = None;
        }
        let PaintKey { effects, has_overlay, is_fine } = key.bind_group_data;
        let names = DEFINITIONS.map(|(_, name)| name).into_iter().zip(effects);
        // Then a pixel costs only its blending, which is what makes software rendering playable.
        let is_finished = [Unburnt::DEFINITION, Standing::DEFINITION].contains(&L::DEFINITION)
            && !names.clone().any(|name| name == ("SUN_SHADOWS", true));
        let others = [
            ("OVERLAY", has_overlay),
            ("FINE", is_fine),
            ("FINISHED_AT_VERTICES", is_finished),
            (L::DEFINITION, true),
        ];
        for (name, _) in names.chain(others).filter(|(_, on)| *on) {
            descriptor.vertex.shader_defs.push(name.into());
            descriptor
                .fragment
                .iter_mut()
                .for_each(|fragment| fragment.shader_defs.push(name.into()));
        }
        Ok(())
    }
}

pub(super) fn paint<L: Look>() -> MeshMaterial3d<Paint<L>> {
    MeshMaterial3d(L::PAINT)
}

/// The ground's texture array, at whatever detail has been streamed.
#[derive(Resource)]
pub(super) struct GroundLayers(pub Handle<Image>);

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "shaders/common.wgsl");
    load_shader_library!(app, "shaders/shape.wgsl");
    embedded_asset!(app, "shaders/solid.wgsl");
    embedded_asset!(app, "shaders/depth.wgsl");
    embedded_asset!(app, "shaders/sky.wgsl");
    embedded_asset!(app, "shaders/particles.wgsl");
    embedded_asset!(app, "shaders/air.wgsl");
    add_looks(app);
    let blank = app.world_mut().resource_mut::<Assets<Image>>().add(ground_textures::blank());
    app.insert_resource(GroundLayers(blank));
}

pub(super) fn apply_graphics(
    mut commands: Commands,
    graphics: Res<Graphics>,
    layers: Res<GroundLayers>,
) {
    if graphics.is_changed() || layers.is_changed() {
        let effects = DEFINITIONS.map(|(effect, _)| graphics.has(effect));
        let key = PaintKey {
            effects,
            has_overlay: graphics.overlay.is_some(),
            is_fine: graphics.either(false, true),
        };
        let layers = layers.0.clone();
        commands.queue(move |world: &mut World| repaint(world, key, &layers));
    }
}

/// Fills `Globals` of `common.wgsl`.
pub(super) fn write_globals(
    shown: Res<Shown>,
    origin: Res<RenderOrigin>,
    (daylight, map): (Res<Daylight>, Res<GroundMap>),
    mut buffers: ResMut<Assets<ShaderBuffer>>,
) -> Result {
    let render = |position| origin.to_render(shown.place(position));
    let map_corner = render(corner(map.corner()));
    let (lamp, beam) = lights::lamp(&shown);
    let (cloud_shift, cloud_blend) = clouds::scroll(&shown);
    // With the harmonics off there is only flat ambient light, so the sun goes too.
    let sun = if shown.switches.is_on(Switch::ShLighting) { daylight.sunlight } else { Vec3::ZERO };
    let globals: [Vec4; 9] = [
        daylight.sun.extend((shown.fire_seconds() % 600.0) as f32),
        sun.extend(daylight.overcast),
        daylight.zenith.extend(cloud_blend),
        daylight.sunset.extend(render(shown.feet()).y),
        daylight.haze.extend(daylight.darkness),
        vec4(map_corner.x, map_corner.z, GroundMap::METRES.recip(), REPEAT_METRES.recip()),
        render(lamp).extend(0.0),
        beam.extend(0.0),
        cloud_shift.extend(0.0).extend(0.0),
    ];
    Ok(buffers.insert(
        &GLOBALS,
        ShaderBuffer::new(bytemuck::cast_slice(&globals), RenderAssetUsages::RENDER_WORLD),
    )?)
}
