//! Which materials hide what is behind them.

use std::marker::PhantomData;

use bevy::prelude::*;
use bevy_material::AlphaMode;
use bevy_pbr::{Material, MeshMaterial3d, StandardMaterial};
use wgpu_types::Face;

use super::OcclusionSystems;
use super::occluder::{Candidates, gather_occluders, prepare_meshes};

/// Lets occlusion read a material of your own, so that it never occludes while it is cut out or
/// see-through, and is picked from a scene when it is not. `StandardMaterial` needs none.
#[derive(Debug)]
pub struct OccluderMaterialPlugin<M>(PhantomData<fn(M)>);

impl<M> Default for OccluderMaterialPlugin<M> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<M: Material> Plugin for OccluderMaterialPlugin<M> {
    fn build(&self, app: &mut App) {
        add_material::<M>(app, is_opaque);
    }
}

pub(super) fn plugin(app: &mut App) {
    add_material(app, is_standard_opaque);
    #[cfg(feature = "lighting")]
    {
        use crate::lighting::{ShMaterial, ShStandardMaterial};
        add_material::<ShMaterial>(app, |material| {
            is_opaque(material) && material.cull_mode != Some(Face::Front)
        });
        add_material::<ShStandardMaterial>(app, |material| is_standard_opaque(&material.base));
    }
}

fn is_opaque<M: Material>(material: &M) -> bool {
    material.alpha_mode() == AlphaMode::Opaque && !material.reads_view_transmission_texture()
}

/// One that shows only its back faces, as an outline does, hides nothing at its front ones. Nor
/// does one whose depth is pushed away.
fn is_standard_opaque(material: &StandardMaterial) -> bool {
    is_opaque(material) && material.cull_mode != Some(Face::Front) && material.depth_bias >= 0.0
}

fn add_material<M: Material>(app: &mut App, is_opaque: fn(&M) -> bool) {
    let read = move |mut candidates: ResMut<Candidates>,
                     assets: Option<Res<Assets<M>>>,
                     materials: Populated<&MeshMaterial3d<M>>| {
        for candidate in &mut candidates.0 {
            if let Ok(handle) = materials.get(candidate.body) {
                let material = assets.as_ref().and_then(|assets| assets.get(handle));
                candidate.is_opaque = material.is_some_and(is_opaque);
            }
        }
    };
    let read = read.in_set(OcclusionSystems).after(gather_occluders).before(prepare_meshes);
    app.add_systems(PostUpdate, read);
}
