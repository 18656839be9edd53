//! Replaces a scene's `StandardMaterial`s with ours, for as long as a marker over them asks for it.
//!
//! Each original gets one copy, which all of its meshes share and which follows its changes. In each
//! frame, meshes whose copy is no longer wanted get their original back, and then every original
//! under a marker is replaced.

use bevy::asset::UntypedAssetId;
use bevy::ecs::system::SystemParam;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::luminance::LuminanceTextures;
use super::{ShMaterial, ShStandardMaterial, standard};
use crate::lighting::ShLightingSystems;

/// On a mesh or a scene's root: each `StandardMaterial` on or under it is replaced by a
/// [`ShStandardMaterial`], which follows later changes to the original asset. A mesh gets its
/// original back when this is removed, or when it leaves the root.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
#[doc(alias("glTF lighting", "scene lighting"))]
pub struct AddShLighting;

/// As [`AddShLighting`], but with the lean [`ShMaterial`] wherever that will do: not for what is
/// blended, see-through or unlit, or glows by a texture. Of the textures it keeps the base colour.
///
/// It brings [`AddShLighting`] with it, so remove both to get the original materials back.
#[derive(Component, Reflect, Clone, Copy, Debug, Default)]
#[reflect(Component, Default)]
#[require(AddShLighting)]
#[doc(alias = "material override")]
pub struct UseShMaterial;

/// On a mesh whose `StandardMaterial` has been replaced.
#[derive(Component, Clone)]
struct Replaced {
    original: Handle<StandardMaterial>,
    copy: UntypedAssetId,
}

/// Which material a mesh has, or should have.
#[derive(Clone, Copy, PartialEq)]
enum MaterialKind {
    Original,
    Standard,
    Lean,
}

/// Makes one of our materials from an original, which it keeps loaded so that changes can be followed.
type Convert<M> = fn(&StandardMaterial, Handle<StandardMaterial>, &LuminanceTextures) -> M;

/// One copy of each original, however many meshes use it, so that they still batch.
#[derive(Resource)]
struct Copies<M: Material> {
    convert: Convert<M>,
    /// For each original, its copy, and the original as it was when it was copied.
    of: HashMap<AssetId<StandardMaterial>, (AssetId<M>, StandardMaterial)>,
}

pub(super) fn plugin(app: &mut App) {
    let follow = (follow_originals::<ShMaterial>, follow_originals::<ShStandardMaterial>);
    let update = (follow, restore_materials, replace_materials).chain().in_set(ShLightingSystems);
    app.insert_resource(Copies { convert: ShMaterial::copy_of, of: default() })
        .insert_resource(Copies { convert: standard::copy_of, of: default() })
        .init_resource::<LuminanceTextures>()
        .add_systems(PostUpdate, update.run_if(resource_exists::<Assets<StandardMaterial>>));
}

/// Finds or makes the copy of an original.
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
    ) -> (Replaced, MeshMaterial3d<M>) {
        let Self { copies, assets, corrections } = self;
        let known =
            copies.of.get(&source.id()).and_then(|(copy, _)| assets.get_strong_handle(*copy));
        let copy = known.unwrap_or_else(|| {
            let copy = assets.add((copies.convert)(original, source.clone(), corrections));
            copies.of.insert(source.id(), (copy.id(), original.clone()));
            copy
        });
        (Replaced { original: source.clone(), copy: copy.id().untyped() }, MeshMaterial3d(copy))
    }
}

/// A copier for each of our materials.
#[derive(SystemParam)]
struct Copiers<'w> {
    lean: Copier<'w, ShMaterial>,
    standard: Copier<'w, ShStandardMaterial>,
}

/// Finds the markers on a mesh and its ancestors.
#[derive(SystemParam)]
struct Markers<'w, 's> {
    nodes: Query<'w, 's, (Has<AddShLighting>, Has<UseShMaterial>, Option<&'static ChildOf>)>,
}

impl Markers<'_, '_> {
    /// The material that the markers ask for, and whether that is certain. It is not if an ancestor
    /// is disabled, since a query cannot see past one.
    fn wanted(&self, mesh: Entity, original: &StandardMaterial) -> (MaterialKind, bool) {
        let (mut is_lit, mut is_lean, mut next) = (false, false, Some(mesh));
        while let Some(Ok((adds, uses, parent))) = next.map(|entity| self.nodes.get(entity)) {
            (is_lit, is_lean, next) =
                (is_lit || adds, is_lean || uses, parent.map(ChildOf::parent));
        }
        let wanted = match (is_lit, is_lean && ShMaterial::can_copy(original)) {
            (false, _) => MaterialKind::Original,
            (true, false) => MaterialKind::Standard,
            (true, true) => MaterialKind::Lean,
        };
        (wanted, next.is_none())
    }
}

type EitherShMaterial = (MeshMaterial3d<ShMaterial>, MeshMaterial3d<ShStandardMaterial>);

/// Takes off each copy that is no longer the one wanted. Any other is put on in the same frame.
fn restore_materials(
    mut commands: Commands,
    meshes: Populated<(
        Entity,
        &Replaced,
        Option<&MeshMaterial3d<ShMaterial>>,
        Option<&MeshMaterial3d<ShStandardMaterial>>,
    )>,
    markers: Markers,
    originals: Res<Assets<StandardMaterial>>,
) {
    for (entity, replaced, lean, standard) in meshes.iter() {
        let current = match (lean, standard) {
            (Some(lean), _) if lean.id().untyped() == replaced.copy => MaterialKind::Lean,
            (_, Some(standard)) if standard.id().untyped() == replaced.copy => {
                MaterialKind::Standard
            }
            // The host has taken the copy off, and whatever the mesh has now is left alone.
            _ => {
                commands.entity(entity).try_remove::<Replaced>();
                continue;
            }
        };
        let Some(original) = originals.get(&replaced.original) else { continue };
        let (wanted, is_certain) = markers.wanted(entity, original);
        if is_certain && wanted != current {
            let mut mesh = commands.entity(entity);
            mesh.try_remove::<(EitherShMaterial, Replaced)>()
                .try_insert_if_new(MeshMaterial3d(replaced.original.clone()));
        }
    }
}

/// Replaces each `StandardMaterial` that is on or under a marker.
fn replace_materials(
    mut commands: Commands,
    roots: Populated<Entity, With<AddShLighting>>,
    children: Query<&Children>,
    // A meshlet has no `Mesh3d`, and could not be drawn with either of ours.
    meshes: Query<&MeshMaterial3d<StandardMaterial>, With<Mesh3d>>,
    markers: Markers,
    originals: Res<Assets<StandardMaterial>>,
    mut copiers: Copiers,
) {
    for entity in roots.iter().flat_map(|root| children.iter_descendants(root).chain([root])) {
        let Ok(MeshMaterial3d(source)) = meshes.get(entity) else { continue };
        let Some(original) = originals.get(source) else { continue };
        let mut mesh = commands.entity(entity);
        mesh.try_remove::<(MeshMaterial3d<StandardMaterial>, EitherShMaterial)>();
        match markers.wanted(entity, original) {
            (MaterialKind::Lean, _) => mesh.try_insert(copiers.lean.copy(original, source)),
            _ => mesh.try_insert(copiers.standard.copy(original, source)),
        };
    }
}

/// Makes a copy afresh when its original changes, and forgets it when that is dropped.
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
                // A new mip only marks it as changed, which must not undo edits to the copy.
                if let Some(copy) = assets.get_mut(*copy).map(|copy| copy.into_inner())
                    && let Some(source) = originals.get_strong_handle(id)
                    && let Some(now) = originals.get(id)
                    && (now.reflect_partial_eq(before) != Some(true)
                        || now.cull_mode != before.cull_mode)
                {
                    (*copy, *before) = (convert(now, source, &corrections), now.clone());
                }
            }
            AssetEvent::Unused { id } => _ = of.remove(&id),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use bevy::ecs::entity_disabling::Disabled;

    use super::*;

    struct Barn {
        app: App,
        root: Entity,
        wall: Entity,
        paint: Handle<StandardMaterial>,
    }

    impl Barn {
        fn new(marker: impl Bundle) -> Self {
            let mut app = App::new();
            app.add_plugins((MinimalPlugins, AssetPlugin::default(), plugin))
                .init_asset::<StandardMaterial>()
                .init_asset::<ShMaterial>()
                .init_asset::<ShStandardMaterial>();
            let world = app.world_mut();
            let (paint, root) = (world.add_asset(Color::WHITE), world.spawn(marker).id());
            let node = world.spawn(ChildOf(root)).id();
            let wall = world
                .spawn((Mesh3d::default(), MeshMaterial3d(Handle::clone(&paint)), ChildOf(node)))
                .id();
            Self { app, root, wall, paint }
        }

        fn entity(&mut self, entity: Entity) -> EntityWorldMut<'_> {
            self.app.world_mut().entity_mut(entity)
        }

        /// After one frame.
        fn wears(&mut self) -> Vec<&'static str> {
            self.app.update();
            let wall = self.app.world().entity(self.wall);
            let standard = wall.get::<MeshMaterial3d<StandardMaterial>>();
            let name = |own: &Handle<_>| if *own == self.paint { "original" } else { "another" };
            let full = wall.contains::<MeshMaterial3d<ShStandardMaterial>>().then_some("full");
            let lean = wall.contains::<MeshMaterial3d<ShMaterial>>().then_some("lean");
            [standard.map(|own| name(own)), full, lean].into_iter().flatten().collect()
        }
    }

    #[test]
    fn each_marker_acts_for_as_long_as_it_is_there() {
        let mut barn = Barn::new(AddShLighting);
        assert_eq!(barn.wears(), ["full"]);
        barn.entity(barn.root).insert(UseShMaterial);
        assert_eq!(barn.wears(), ["lean"]);
        barn.entity(barn.root).remove::<UseShMaterial>();
        assert_eq!(barn.wears(), ["full"]);
        barn.entity(barn.root).remove::<AddShLighting>();
        assert_eq!(barn.wears(), ["original"]);
        (0..3).for_each(|_| barn.app.update());
        assert!(barn.app.world().resource::<Assets<ShStandardMaterial>>().is_empty());
    }

    #[test]
    fn a_mesh_that_leaves_the_root_gets_its_original_back_even_if_it_was_disabled() {
        let mut barn = Barn::new(AddShLighting);
        assert_eq!(barn.wears(), ["full"]);
        barn.entity(barn.wall).insert(Disabled).remove::<ChildOf>();
        barn.app.update();
        barn.entity(barn.wall).remove::<Disabled>();
        assert_eq!(barn.wears(), ["original"]);
    }

    #[test]
    fn disabling_the_root_changes_no_material() {
        let mut barn = Barn::new(UseShMaterial);
        assert_eq!(barn.wears(), ["lean"]);
        barn.entity(barn.root).insert(Disabled);
        assert_eq!(barn.wears(), ["lean"]);
    }

    #[test]
    fn a_lean_copy_gives_way_when_its_original_becomes_see_through() {
        let mut barn = Barn::new(UseShMaterial);
        assert_eq!(barn.wears(), ["lean"]);
        let mut originals = barn.app.world_mut().resource_mut::<Assets<StandardMaterial>>();
        originals.get_mut(&barn.paint).unwrap().alpha_mode = AlphaMode::Blend;
        assert_eq!(barn.wears(), ["full"]);
    }

    #[test]
    fn what_the_host_has_put_on_since_is_kept() {
        let mut barn = Barn::new(AddShLighting);
        barn.wears();
        let own = MeshMaterial3d::<ShMaterial>(barn.app.world_mut().add_asset(Color::BLACK));
        barn.entity(barn.wall).remove::<EitherShMaterial>().insert(own);
        barn.entity(barn.root).remove::<AddShLighting>();
        assert_eq!(barn.wears(), ["lean"]);

        let mut barn = Barn::new(AddShLighting);
        barn.wears();
        let own = MeshMaterial3d::<StandardMaterial>(barn.app.world_mut().add_asset(Color::BLACK));
        barn.entity(barn.wall).insert(own);
        barn.entity(barn.root).remove::<AddShLighting>();
        assert_eq!(barn.wears(), ["another"]);
    }
}
