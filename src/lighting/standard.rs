//! These lights on Bevy's own material.

use bevy::asset::embedded_asset;
use bevy::material::OpaqueRendererMethod;
use bevy::pbr::{ExtendedMaterial, MaterialExtension};
use bevy::platform::collections::HashMap;
use bevy::prelude::*;
use bevy::render::render_resource::AsBindGroup;
use bevy::render::storage::ShaderBuffer;
use bevy::shader::ShaderRef;

use super::{SH_BUFFER, ShLightingSystems};

/// A `StandardMaterial` that is lit by [`ShLight`](super::ShLight)s and the [`Sky`](super::Sky) as
/// well as by Bevy's lights. It must be drawn forward, so in a deferred app set its base's
/// `opaque_render_method`.
pub type ShStandardMaterial = ExtendedMaterial<StandardMaterial, ShExtension>;

/// The half of [`ShStandardMaterial`] that adds the light.
#[derive(Asset, TypePath, AsBindGroup, Clone, Debug)]
pub struct ShExtension {
    #[storage(100, read_only)]
    lighting: Handle<ShaderBuffer>,
    /// What it is a copy of, kept loaded so that changes to it can be followed.
    #[expect(dead_code, reason = "it is only held")]
    source: Option<Handle<StandardMaterial>>,
}

impl Default for ShExtension {
    fn default() -> Self {
        Self { lighting: SH_BUFFER, source: None }
    }
}

impl MaterialExtension for ShExtension {
    fn fragment_shader() -> ShaderRef {
        "embedded://backburn/lighting/standard.wgsl".into()
    }
}

/// On a mesh or a scene's root: each `StandardMaterial` on or under it is replaced by a
/// [`ShStandardMaterial`], which follows later changes to the original asset.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
pub struct AddShLighting;

/// One copy of each original, however many meshes use it, so that they still batch.
#[derive(Resource, Default)]
struct Copies(HashMap<AssetId<StandardMaterial>, AssetId<ShStandardMaterial>>);

pub(super) fn plugin(app: &mut App) {
    embedded_asset!(app, "standard.wgsl");
    let update = (follow_originals, replace_materials).chain().in_set(ShLightingSystems);
    app.add_plugins(MaterialPlugin::<ShStandardMaterial>::default())
        .init_resource::<Copies>()
        .add_systems(PostUpdate, update.run_if(resource_exists::<Assets<StandardMaterial>>));
}

fn drawn_forward(original: &StandardMaterial) -> StandardMaterial {
    StandardMaterial { opaque_render_method: OpaqueRendererMethod::Forward, ..original.clone() }
}

fn replace_materials(
    mut commands: Commands,
    roots: Populated<Entity, With<AddShLighting>>,
    (children, meshes): (Query<&Children>, Query<&MeshMaterial3d<StandardMaterial>>),
    originals: Res<Assets<StandardMaterial>>,
    (mut copies, mut assets): (ResMut<Copies>, ResMut<Assets<ShStandardMaterial>>),
) {
    for entity in roots.iter().flat_map(|root| children.iter_descendants(root).chain([root])) {
        let Ok(MeshMaterial3d(source)) = meshes.get(entity) else { continue };
        let Some(original) = originals.get(source) else { continue };
        let known = copies.0.get(&source.id()).and_then(|copy| assets.get_strong_handle(*copy));
        let copy = known.unwrap_or_else(|| {
            let extension = ShExtension { source: Some(source.clone()), ..default() };
            assets.add(ShStandardMaterial { base: drawn_forward(original), extension })
        });
        copies.0.insert(source.id(), copy.id());
        let mut mesh = commands.entity(entity);
        mesh.try_remove::<MeshMaterial3d<StandardMaterial>>().try_insert(MeshMaterial3d(copy));
    }
}

fn follow_originals(
    mut events: MessageReader<AssetEvent<StandardMaterial>>,
    originals: Res<Assets<StandardMaterial>>,
    (mut copies, mut assets): (ResMut<Copies>, ResMut<Assets<ShStandardMaterial>>),
) {
    for event in events.read() {
        match event {
            AssetEvent::Modified { id } => {
                let copy = copies.0.get(id).and_then(|copy| assets.get_mut(*copy));
                if let Some((mut copy, original)) = copy.zip(originals.get(*id)) {
                    copy.base = drawn_forward(original);
                }
            }
            AssetEvent::Unused { id } => _ = copies.0.remove(id),
            _ => {}
        }
    }
}
