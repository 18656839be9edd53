//! One material type, whose kinds differ only in their shaders and share every binding.

use std::marker::PhantomData;

use bevy::asset::uuid_handle;
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::SpecializedMeshPipelineError;
use bevy::render::render_resource::{AsBindGroup, RenderPipelineDescriptor};
use bevy::render::storage::ShaderBuffer;
use bevy::shader::ShaderRef;

use crate::lighting::SH_BUFFER;
use crate::view::{Effect, Graphics, meshes};

pub const GLOBALS: Handle<ShaderBuffer> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c01");
pub const GROUND_MAP: Handle<Image> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c03");
pub const CLOUD_MAP: Handle<Image> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c04");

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

pub trait MaterialKind: TypePath + Clone + Send + Sync + 'static {
    /// The one material of this kind.
    const HANDLE: Handle<GameMaterial<Self>>;
    const SHADER: &str;
    /// Tells the kinds that share a shader apart.
    const DEFINITION: &str;
    /// The opaque ones are the solid world: they cast shadows, and use [`meshes::LAYOUT`].
    const ALPHA: AlphaMode;
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident: $shader:literal, $definition:literal, $alpha:expr;)*) => {
        $(
            $(#[$doc])*
            #[derive(Clone, TypePath)]
            pub struct $name;

            impl MaterialKind for $name {
                const HANDLE: Handle<GameMaterial<Self>> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c02");
                const SHADER: &str = concat!("render/", $shader);
                const DEFINITION: &str = $definition;
                const ALPHA: AlphaMode = $alpha;
            }
        )*

        pub(super) fn add_kinds(app: &mut App) {
            $(app.add_plugins(MaterialPlugin::<GameMaterial<$name>>::default());)*
        }

        pub(super) fn rebuild(world: &mut World) -> Result {
            $(
                let material = GameMaterial::<$name>::new(world);
                world.resource_mut::<Assets<_>>().insert(&$name::HANDLE, material)?;
            )*
            Ok(())
        }
    };
}

kinds! {
    /// Terrain, which shows the fire pixel by pixel.
    Ground: "solid.wgsl", "GROUND", AlphaMode::Opaque;
    /// Terrain with nothing to show but its colour.
    Unburnt: "solid.wgsl", "UNBURNT", AlphaMode::Opaque;
    /// Houses and plants, lit by the probes.
    Standing: "solid.wgsl", "STANDING", AlphaMode::Opaque;
    /// Small things, with light of their own.
    Loose: "solid.wgsl", "LOOSE", AlphaMode::Opaque;
    /// Masked only so that it is drawn after the solid world, and skipped wherever that covers it.
    SkyDome: "sky.wgsl", "SKY", AlphaMode::Mask(0.0);
    Sprites: "particles.wgsl", "PARTICLES", AlphaMode::Premultiplied;
    /// The full-screen pass for fog and the lamp's cone.
    Air: "air.wgsl", "AIR", AlphaMode::Premultiplied;
}

#[derive(Asset, TypePath, AsBindGroup, Clone)]
#[bind_group_data(GameMaterialKey)]
pub struct GameMaterial<K: MaterialKind> {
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
    key: GameMaterialKey,
    kind: PhantomData<K>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct GameMaterialKey {
    effects: [bool; DEFINITIONS.len()],
    has_overlay: bool,
    is_fine: bool,
}

impl<K: MaterialKind> GameMaterial<K> {
    fn new(world: &World) -> Self {
        let graphics = world.resource::<Graphics>();
        let effects = DEFINITIONS.map(|(effect, _)| graphics.has(effect));
        let (has_overlay, is_fine) = (graphics.overlay.is_some(), graphics.either(false, true));
        Self {
            globals: GLOBALS,
            ground_map: GROUND_MAP,
            layers: world.resource::<GroundLayers>().0.clone(),
            clouds: CLOUD_MAP,
            lighting: SH_BUFFER,
            key: GameMaterialKey { effects, has_overlay, is_fine },
            kind: PhantomData,
        }
    }
}

impl<K: MaterialKind> From<&GameMaterial<K>> for GameMaterialKey {
    fn from(material: &GameMaterial<K>) -> Self {
        material.key
    }
}

impl<K: MaterialKind> Material for GameMaterial<K> {
    fn vertex_shader() -> ShaderRef {
        K::SHADER.into()
    }

    fn fragment_shader() -> ShaderRef {
        K::SHADER.into()
    }

    fn prepass_vertex_shader() -> ShaderRef {
        "render/depth.wgsl".into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        K::ALPHA
    }

    fn enable_prepass() -> bool {
        K::ALPHA == AlphaMode::Opaque
    }

    fn enable_shadows() -> bool {
        K::ALPHA == AlphaMode::Opaque
    }

    /// Of the two transparent kinds, both at the eye, the air is drawn first.
    fn depth_bias(&self) -> f32 {
        if K::DEFINITION == Air::DEFINITION { -1e4 } else { 0.0 }
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        layout: &MeshVertexBufferLayoutRef,
        key: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        if K::ALPHA == AlphaMode::Opaque {
            let places = (0..).zip(meshes::LAYOUT).map(|(n, slot)| slot.at_shader_location(n));
            descriptor.vertex.buffers = vec![layout.0.get_layout(&places.collect::<Vec<_>>())?];
        } else {
            descriptor.primitive.cull_mode = None;
        }
        let GameMaterialKey { effects, has_overlay, is_fine } = key.bind_group_data;
        let names = DEFINITIONS.map(|(_, name)| name).into_iter().zip(effects);
        // Then a pixel costs only its blending, which is what makes software rendering playable.
        let is_finished = [Unburnt::DEFINITION, Standing::DEFINITION].contains(&K::DEFINITION)
            && !names.clone().any(|name| name == ("SUN_SHADOWS", true));
        let others = [("OVERLAY", has_overlay), ("FINE", is_fine), (K::DEFINITION, true)];
        let all = names.chain(others).chain([("FINISHED_AT_VERTICES", is_finished)]);
        for (name, _) in all.filter(|(_, on)| *on) {
            descriptor.vertex.shader_defs.push(name.into());
            descriptor.fragment.iter_mut().for_each(|stage| stage.shader_defs.push(name.into()));
        }
        Ok(())
    }
}

pub type MaterialOf<K> = MeshMaterial3d<GameMaterial<K>>;

pub fn material<K: MaterialKind>() -> MaterialOf<K> {
    MeshMaterial3d(K::HANDLE)
}

/// The ground's texture array, at whatever detail has been streamed.
#[derive(Resource)]
pub struct GroundLayers(pub Handle<Image>);
