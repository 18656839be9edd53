//! Replacing a scene's `StandardMaterial`s with ours.

use bevy::ecs::system::SystemParam;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::luminance::LuminanceTextures;
use super::{ShLightingSystems, ShMaterial, ShStandardMaterial, standard};

/// On a mesh or a scene's root: each `StandardMaterial` on or under it is replaced by a
/// [`ShStandardMaterial`], which follows later changes to the original asset.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
pub struct AddShLighting;

/// As [`AddShLighting`], but with the lean [`ShMaterial`] wherever that will do: not for what is
/// blended, see-through or unlit, or glows by a texture. Of the textures it keeps the base colour.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
#[require(AddShLighting)]
pub struct UseShMaterial;

/// Makes one of our materials from an original, which it keeps loaded so that changes can be followed.
type Convert<M> = fn(&StandardMaterial, Handle<StandardMaterial>, &LuminanceTextures) -> M;

/// One copy of each original, however many meshes use it, so that they still batch.
#[derive(Resource)]
struct Copies<M: Material> {
    convert: Convert<M>,
    /// With the original as it was when it was copied.
    of: HashMap<AssetId<StandardMaterial>, (AssetId<M>, StandardMaterial)>,
}

pub(super) fn plugin(app: &mut App) {
    let follow = (follow_originals::<ShMaterial>, follow_originals::<ShStandardMaterial>);
    let update = (follow, replace_materials).chain().in_set(ShLightingSystems);
    app.insert_resource(Copies { convert: ShMaterial::copy_of, of: default() })
        .insert_resource(Copies { convert: standard::copy_of, of: default() })
        .init_resource::<LuminanceTextures>()
        .add_systems(PostUpdate, update.run_if(resource_exists::<Assets<StandardMaterial>>));
}

#[derive(SystemParam)]
struct Copier<'w, M: Material> {
    copies: ResMut<'w, Copies<M>>,
    assets: ResMut<'w, Assets<M>>,
    corrections: Res<'w, LuminanceTextures>,
}

impl<M: Material> Copier<'_, M> {
    fn copy(
        &mut self,
        original: &StandardMaterial,
        source: &Handle<StandardMaterial>,
    ) -> MeshMaterial3d<M> {
        let Self { copies, assets, corrections } = self;
        let known =
            copies.of.get(&source.id()).and_then(|(copy, _)| assets.get_strong_handle(*copy));
        MeshMaterial3d(known.unwrap_or_else(|| {
            let copy = assets.add((copies.convert)(original, source.clone(), corrections));
            copies.of.insert(source.id(), (copy.id(), original.clone()));
            copy
        }))
    }
}

fn replace_materials(
    mut commands: Commands,
    roots: Populated<Entity, With<AddShLighting>>,
    (children, parents): (Query<&Children>, Query<&ChildOf>),
    (meshes, lean_roots): (
        Query<&MeshMaterial3d<StandardMaterial>>,
        Query<(), With<UseShMaterial>>,
    ),
    originals: Res<Assets<StandardMaterial>>,
    (mut lean, mut full): (Copier<ShMaterial>, Copier<ShStandardMaterial>),
) {
    for entity in roots.iter().flat_map(|root| children.iter_descendants(root).chain([root])) {
        let Ok(MeshMaterial3d(source)) = meshes.get(entity) else { continue };
        let Some(original) = originals.get(source) else { continue };
        let mut lineage = parents.iter_ancestors(entity).chain([entity]);
        let mut mesh = commands.entity(entity);
        mesh.try_remove::<(
            MeshMaterial3d<StandardMaterial>,
            MeshMaterial3d<ShMaterial>,
            MeshMaterial3d<ShStandardMaterial>,
        )>();
        match lineage.any(|root| lean_roots.contains(root)) && ShMaterial::can_copy(original) {
            true => mesh.try_insert(lean.copy(original, source)),
            false => mesh.try_insert(full.copy(original, source)),
        };
    }
}

fn follow_originals<M: Material>(
    mut events: MessageReader<AssetEvent<StandardMaterial>>,
    mut originals: ResMut<Assets<StandardMaterial>>,
    Copier { mut copies, mut assets, corrections }: Copier<M>,
) {
    let Copies { convert, of } = &mut *copies;
    for event in events.read() {
        match *event {
            AssetEvent::Modified { id } => {
                let Some((copy, before)) = of.get_mut(&id) else { continue };
                let Some(copy) = assets.get_mut(*copy).map(|copy| copy.into_inner()) else {
                    continue;
                };
                let Some((source, now)) = originals.get_strong_handle(id).zip(originals.get(id))
                else {
                    continue;
                };
                // A new mip only marks it as changed, which must not undo edits to the copy.
                if now.reflect_partial_eq(before) != Some(true) || now.cull_mode != before.cull_mode
                {
                    (*copy, *before) = (convert(now, source, &corrections), now.clone());
                }
            }
            AssetEvent::Unused { id } => _ = of.remove(&id),
            _ => {}
        }
    }
}
