//! Asking the renderer whether it really draws each occluder.
//!
//! A mesh that a camera sees may still be missing from its picture: the pipeline is compiling or has
//! failed, an upload is waiting its turn, or the material is deferred and the camera is not. Only the
//! render world knows. So each frame lists the meshes that its occluders rest on, extraction notes
//! which of them the renderer had all it needs for, and the next frame trusts those that have not
//! changed since.

use std::any::TypeId;

use bevy::camera::visibility::VisibleEntities;
use bevy::ecs::entity::EntityHashSet;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_material::OpaqueRendererMethod;
use bevy_pbr::{
    MaterialExtractionSystems, MeshPipelineKey, PreparedMaterial, RenderMaterialInstances,
    SpecializedMaterialPipelineCache, SpecializedPrepassMaterialPipelineCache, ViewKeyCache,
};
use bevy_render::erased_render_asset::ErasedRenderAssets;
use bevy_render::mesh::RenderMesh;
use bevy_render::render_asset::RenderAssets;
use bevy_render::render_resource::PipelineCache;
use bevy_render::sync_world::MainEntity;
use bevy_render::view::RetainedViewEntity;
use bevy_render::{ExtractSchedule, MainWorld, RenderApp};

use super::material::Opacity;
use super::occluder::Candidates;

/// Present if there is a renderer to ask. Without one, what a camera sees is taken to be drawn.
#[derive(Resource)]
pub(super) struct HasRenderer;

/// What is known of the meshes that one camera's occluders rest on.
#[derive(Component, Debug, Default)]
pub(super) struct Drawn {
    /// This frame's question.
    pub asked: Vec<(Entity, AssetId<Mesh>)>,
    /// The answer to the last frame's.
    pub confirmed: EntityHashSet,
    /// The bodies that may not occlude in this frame.
    pub missing: EntityHashSet,
}

pub(super) fn connect_renderer(app: &mut App) {
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.add_systems(ExtractSchedule, confirm_meshes.after(MaterialExtractionSystems));
        app.insert_resource(HasRenderer);
    }
}

pub(super) fn find_missing_bodies(
    candidates: Res<Candidates>,
    renderer: Option<Res<HasRenderer>>,
    mut cameras: Query<(Entity, &Camera, &VisibleEntities, &mut Drawn)>,
    meshes: Query<Ref<Mesh3d>>,
    children: Query<&Children>,
    #[cfg(feature = "gltf")] awaited: crate::streaming::Awaited,
) {
    for (viewer, camera, visible, drawn) in &mut cameras {
        let Drawn { asked, confirmed, missing } = drawn.into_inner();
        asked.clear();
        missing.clear();
        let visible = visible.get(TypeId::of::<Mesh3d>());
        let hopefuls = candidates.0.iter().filter(|candidate| {
            camera.is_active
                && candidate.opacity() != Opacity::Clear
                && candidate.picked_by.is_none_or(|picker| picker == viewer)
        });
        for body in hopefuls.map(|candidate| candidate.body) {
            // A stand-in on a scene's root may lie inside any of the meshes under it.
            let under = (!meshes.contains(body)).then(|| children.iter_descendants(body));
            for part in under.into_iter().flatten().chain([body]) {
                #[cfg(feature = "gltf")]
                missing.extend(awaited.scene(part).then_some(body));
                let Ok(mesh) = meshes.get(part) else { continue };
                if visible.binary_search(&part).is_err() {
                    continue;
                }
                #[cfg(feature = "gltf")]
                missing.extend(awaited.mesh(mesh.id()).then_some(body));
                if renderer.is_some() {
                    // Bevy marks it as changed when its asset or its material changes too.
                    let is_settled = !mesh.is_changed();
                    asked.extend(is_settled.then_some((part, mesh.id())));
                    missing.extend((!is_settled || !confirmed.contains(&part)).then_some(body));
                }
            }
        }
    }
}

/// The render world as the last frame left it.
#[derive(SystemParam)]
struct Renderer<'w> {
    pipelines: Res<'w, PipelineCache>,
    meshes: Res<'w, RenderAssets<RenderMesh>>,
    materials: Res<'w, ErasedRenderAssets<PreparedMaterial>>,
    worn: Res<'w, RenderMaterialInstances>,
    view_keys: Res<'w, ViewKeyCache>,
    forward: Res<'w, SpecializedMaterialPipelineCache>,
    prepass: Res<'w, SpecializedPrepassMaterialPipelineCache>,
}

impl Renderer<'_> {
    fn draws(&self, camera: Entity, entity: Entity, mesh: AssetId<Mesh>) -> Option<()> {
        let (view, entity) =
            (RetainedViewEntity::new(camera.into(), None, 0), MainEntity::from(entity));
        self.meshes.get(mesh)?;
        // One with no material was marked by hand, and is drawn in a way that cannot be checked.
        let Some(worn) = self.worn.instances.get(&entity) else { return Some(()) };
        let pipeline = match self.materials.get(worn.asset_id)?.properties.render_method {
            OpaqueRendererMethod::Deferred => {
                self.view_keys
                    .get(&view)?
                    .contains(MeshPipelineKey::DEFERRED_PREPASS)
                    .then_some(())?;
                self.prepass.get(&view)?.get(&entity)?.1
            }
            _ => *self.forward.get(&view)?.get(&entity)?,
        };
        self.pipelines.get_render_pipeline(pipeline).map(drop)
    }
}

/// An app whose renderer has no materials has nothing to wait for.
fn confirm_meshes(
    mut main: ResMut<MainWorld>,
    renderer: Option<Renderer>,
    mut cameras: Local<Option<QueryState<(Entity, &'static mut Drawn)>>>,
) {
    for (camera, drawn) in cameras.get_or_insert_with(|| main.query()).iter_mut(&mut main) {
        let Drawn { asked, confirmed, .. } = drawn.into_inner();
        let is_drawn = |(entity, mesh): &&(Entity, AssetId<Mesh>)| {
            renderer.as_ref().is_none_or(|it| it.draws(camera, *entity, *mesh).is_some())
        };
        *confirmed = asked.iter().filter(is_drawn).map(|(entity, _)| *entity).collect();
    }
}
