//! Reading each candidate's material, to tell whether it is opaque and which faces the GPU leaves
//! out.

use std::mem::discriminant;

use bevy::asset::{RenderAssetUsages, UntypedAssetId, VisitAssetDependencies};
use bevy::prelude::*;
use bevy_material::AlphaMode;
use bevy_pbr::{
    ExtendedMaterial, Material, MaterialExtension, MeshMaterial3d, StandardMaterial,
    check_entities_needing_specialization,
};
use wgpu_types::Face;

use super::candidates::{Candidates, Opacity};
use super::mesh_cache::prepare_meshes;
use super::picking::pick_occluders;
use crate::occlusion::occludees::find_biased;
use crate::occlusion::settings::OcclusionSystems;

/// Lets occlusion read a material of your own, so that it never occludes while it is cut out,
/// see-through or waiting for a `#[dependency]`, and is picked when it is none of those.
/// `StandardMaterial` needs none.
///
/// One with a vertex shader of its own is never picked, since it may move the mesh.
#[derive(Debug)]
#[doc(alias("custom material"))]
pub struct OccluderMaterialPlugin<M> {
    cull_mode: Option<fn(&M) -> Option<Face>>,
    dependencies: fn(&M, &mut dyn FnMut(UntypedAssetId)),
}

/// For a material that may cull either side. Of its meshes, only convex solids are picked.
impl<M: Material> Default for OccluderMaterialPlugin<M> {
    fn default() -> Self {
        Self {
            cull_mode: None,
            dependencies: |material, mut visit| material.visit_dependencies(&mut visit),
        }
    }
}

impl<M: Material> OccluderMaterialPlugin<M> {
    /// For a material that leaves out these faces. Bevy's default is `Some(Face::Back)`.
    pub fn culling(cull_mode: fn(&M) -> Option<Face>) -> Self {
        Self { cull_mode: Some(cull_mode), ..default() }
    }
}

impl<E: MaterialExtension> OccluderMaterialPlugin<ExtendedMaterial<StandardMaterial, E>> {
    /// For an extension that leaves culling to its base.
    pub fn extended() -> Self {
        Self {
            cull_mode: Some(|material| material.base.cull_mode),
            dependencies: |material, mut visit| material.base.visit_dependencies(&mut visit),
        }
    }
}

impl<M: Material> Plugin for OccluderMaterialPlugin<M> {
    fn build(&self, app: &mut App) {
        // `StandardMaterial` gives `ShaderRef::Default`, which cannot be named without depending on
        // `bevy_shader`.
        let may_move_vertices =
            discriminant(&M::vertex_shader()) != discriminant(&StandardMaterial::vertex_shader());
        Self { ..*self }.add(app, may_move_vertices);
    }
}

impl<M: Material> OccluderMaterialPlugin<M> {
    fn opacity(&self, material: &M, images: Option<&Assets<Image>>) -> Opacity {
        // Bevy draws nothing until it has every texture.
        let mut has_textures = true;
        (self.dependencies)(material, &mut |id| {
            has_textures &= id.try_typed::<Image>().ok().is_none_or(|id| {
                let image = images.and_then(|images| images.get(id));
                image.is_some_and(|image| {
                    image.asset_usage.contains(RenderAssetUsages::RENDER_WORLD)
                })
            });
        });
        // One whose depth is pushed away hides nothing where it stands.
        let is_opaque = material.alpha_mode() == AlphaMode::Opaque
            && !material.reads_view_transmission_texture()
            && material.depth_bias() >= 0.0;
        match self.cull_mode {
            _ if !(is_opaque && has_textures) => Opacity::SeeThrough,
            Some(cull_mode) => Opacity::Culls(cull_mode(material)),
            None => Opacity::Opaque,
        }
    }

    fn add(self, app: &mut App, may_move_vertices: bool) {
        let read = move |mut candidates: ResMut<Candidates>,
                         assets: Option<Res<Assets<M>>>,
                         images: Option<Res<Assets<Image>>>,
                         materials: Populated<&MeshMaterial3d<M>>| {
            for candidate in &mut candidates.0 {
                let Ok(handle) = materials.get(candidate.owner) else { continue };
                let material = (assets.as_ref().and_then(|assets| assets.get(handle)))
                    .filter(|_| candidate.has_marker || !may_move_vertices);
                let own = material.map_or(Opacity::SeeThrough, |material| {
                    self.opacity(material, images.as_deref())
                });
                // Of two materials on one mesh, either may be the one that is drawn.
                let agrees = candidate.material.is_none_or(|other| other == own);
                candidate.material = Some(if agrees { own } else { Opacity::SeeThrough });
            }
        };
        let read = (read, find_biased::<M>)
            .in_set(OcclusionSystems)
            .after(pick_occluders)
            .before(prepare_meshes);
        // By then Bevy has marked each mesh whose material has changed.
        app.add_systems(PostUpdate, read.after(check_entities_needing_specialization::<M>));
    }
}

/// Reads Bevy's material and this crate's own.
pub fn add_known_materials(app: &mut App) {
    OccluderMaterialPlugin::<StandardMaterial>::culling(|material| material.cull_mode)
        .add(app, false);
    #[cfg(feature = "lighting")]
    {
        use crate::lighting::{ShMaterial, ShStandardMaterial};
        OccluderMaterialPlugin::<ShMaterial>::culling(|material| material.cull_mode)
            .add(app, false);
        OccluderMaterialPlugin::<ShStandardMaterial>::culling(|material| material.base.cull_mode)
            .add(app, false);
    }
}
