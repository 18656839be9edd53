//! Asking the renderer whether it really draws each occluder.
//!
//! A mesh that a camera sees may still be missing from its picture: its pipeline is compiling or
//! has failed, its upload is waiting, or its material is deferred and the camera is not. Only the
//! render world knows. So each frame lists the meshes behind its occluders, extraction notes which
//! of them the renderer was ready to draw, and the next frame trusts those that have not changed
//! since.

use std::any::TypeId;

use bevy::camera::visibility::VisibleEntities;
use bevy::ecs::archetype::{Archetype, ArchetypeId};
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
use bevy_render::view::{Msaa, RetainedViewEntity};
use bevy_render::{ExtractSchedule, MainWorld, RenderApp};
use bevy_shader::Shader;

use super::candidates::{Candidates, Opacity};

/// Present if there is a renderer to ask. Without one, what a camera sees is taken to be drawn.
#[derive(Resource)]
pub struct HasRenderer;

/// Which of the meshes behind one camera's occluders the renderer draws.
#[derive(Component, Debug, Default)]
pub struct Readiness {
    /// The meshes to ask about in this frame.
    pub asked: Vec<(Entity, AssetId<Mesh>)>,
    /// Those of the last frame that the renderer drew.
    pub confirmed: EntityHashSet,
    /// The owners whose candidates must not occlude in this frame.
    pub missing: EntityHashSet,
    /// The camera's set of components and its antialiasing, which decide its pipelines.
    setup: Option<(ArchetypeId, Option<Msaa>)>,
    /// For this many more frames, the renderer's answers are about pipelines that it has dropped.
    stale_frames: u8,
}

/// A change reaches the renderer after this frame, and its answer takes two more to come back.
const ANSWER_DELAY_FRAMES: u8 = 3;

/// Trusts no answer for a while after a shader is reloaded or a camera is set up differently, since
/// Bevy then draws nothing until the new pipelines are compiled.
pub fn forget_stale_answers(
    mut shaders: Option<MessageReader<AssetEvent<Shader>>>,
    mut cameras: Query<(&Archetype, Option<&Msaa>, &mut Readiness)>,
) {
    let is_reload = |event: &&AssetEvent<Shader>| matches!(event, AssetEvent::Modified { .. });
    let reloads = shaders.as_mut().map_or(0, |events| events.read().filter(is_reload).count());
    for (archetype, msaa, mut readiness) in &mut cameras {
        let setup = (archetype.id(), msaa.copied());
        if readiness.setup.replace(setup) != Some(setup) || reloads > 0 {
            readiness.stale_frames = ANSWER_DELAY_FRAMES;
        }
        if readiness.stale_frames > 0 {
            readiness.stale_frames -= 1;
            readiness.confirmed.clear();
        }
    }
}

pub fn connect_renderer(app: &mut App) {
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.add_systems(ExtractSchedule, confirm_meshes.after(MaterialExtractionSystems));
        app.insert_resource(HasRenderer);
    }
}

pub fn find_undrawn(
    candidates: Res<Candidates>,
    renderer: Option<Res<HasRenderer>>,
    mut cameras: Query<(Entity, &Camera, &VisibleEntities, &mut Readiness)>,
    meshes: Query<Ref<Mesh3d>>,
    children: Query<&Children>,
    #[cfg(feature = "gltf")] pending: crate::streaming::Pending,
) {
    for (view, camera, visible, drawn) in &mut cameras {
        let Readiness { asked, confirmed, missing, .. } = drawn.into_inner();
        asked.clear();
        missing.clear();
        let visible = visible.get(TypeId::of::<Mesh3d>());
        let relevant = candidates.0.iter().filter(|candidate| {
            camera.is_active
                && candidate.opacity() != Opacity::SeeThrough
                && candidate.picked_by.is_none_or(|picker| picker == view)
        });
        for owner in relevant.map(|candidate| candidate.owner) {
            // A stand-in on a scene's root may lie inside any of the meshes under it.
            let under = (!meshes.contains(owner)).then(|| children.iter_descendants(owner));
            for part in under.into_iter().flatten().chain([owner]) {
                #[cfg(feature = "gltf")]
                missing.extend(pending.scene(part).then_some(owner));
                let Ok(mesh) = meshes.get(part) else { continue };
                if visible.binary_search(&part).is_err() {
                    continue;
                }
                #[cfg(feature = "gltf")]
                missing.extend(pending.mesh(mesh.id()).then_some(owner));
                if renderer.is_some() {
                    // Bevy marks it as changed when its asset or its material changes too.
                    let is_settled = !mesh.is_changed();
                    asked.extend(is_settled.then_some((part, mesh.id())));
                    missing.extend((!is_settled || !confirmed.contains(&part)).then_some(owner));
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
    material_instances: Res<'w, RenderMaterialInstances>,
    view_keys: Res<'w, ViewKeyCache>,
    forward: Res<'w, SpecializedMaterialPipelineCache>,
    prepass: Res<'w, SpecializedPrepassMaterialPipelineCache>,
}

impl Renderer<'_> {
    /// Returns `Some` if the mesh, its material and its pipeline for this camera are all ready.
    fn draws(&self, camera: Entity, entity: Entity, mesh: AssetId<Mesh>) -> Option<()> {
        let (view, entity) =
            (RetainedViewEntity::new(camera.into(), None, 0), MainEntity::from(entity));
        self.meshes.get(mesh)?;
        // One with no material was marked by hand, and is drawn in a way that cannot be checked.
        let Some(instance) = self.material_instances.instances.get(&entity) else {
            return Some(());
        };
        let pipeline = match self.materials.get(instance.asset_id)?.properties.render_method {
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

/// Answers the question during extraction. If the renderer has no materials, there is nothing to
/// wait for.
fn confirm_meshes(
    mut main: ResMut<MainWorld>,
    renderer: Option<Renderer>,
    mut cameras: Local<Option<QueryState<(Entity, &'static mut Readiness)>>>,
) {
    for (camera, drawn) in cameras.get_or_insert_with(|| main.query()).iter_mut(&mut main) {
        let Readiness { asked, confirmed, .. } = drawn.into_inner();
        let is_drawn = |(entity, mesh): &&(Entity, AssetId<Mesh>)| {
            renderer.as_ref().is_none_or(|it| it.draws(camera, *entity, *mesh).is_some())
        };
        *confirmed = asked.iter().filter(is_drawn).map(|(entity, _)| *entity).collect();
    }
}
