//! Which materials hide what is behind them.

use std::marker::PhantomData;
use std::mem::discriminant;

use bevy::prelude::*;
use bevy_material::AlphaMode;
use bevy_pbr::{Material, MeshMaterial3d, StandardMaterial};
use wgpu_types::Face;

use super::OcclusionSystems;
use super::automatic::pick_occluders;
use super::occluder::Candidates;
use super::prepared::prepare_meshes;

/// Lets occlusion read a material of your own, so that it never occludes while it is cut out or
/// see-through, and is picked from a scene when it is not. `StandardMaterial` needs none.
///
/// One with a vertex shader of its own is never picked automatically, since it may move the mesh.
#[derive(Debug)]
pub struct OccluderMaterialPlugin<M>(PhantomData<fn(M)>);

impl<M> Default for OccluderMaterialPlugin<M> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<M: Material> Plugin for OccluderMaterialPlugin<M> {
    fn build(&self, app: &mut App) {
        // `StandardMaterial` has the default, which this crate has no name for.
        let may_move_vertices =
            discriminant(&M::vertex_shader()) != discriminant(&StandardMaterial::vertex_shader());
        add_material::<M>(app, !may_move_vertices, |material| {
            if is_opaque(material) { Opacity::Opaque } else { Opacity::Clear }
        });
    }
}

/// What is known of how a mesh is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opacity {
    /// It may show what is behind it.
    Clear,
    /// Which faces it culls is not known.
    Opaque,
    /// It is opaque, and leaves these faces out.
    Culls(Option<Face>),
}

pub(super) fn plugin(app: &mut App) {
    add_material(app, true, standard_opacity);
    #[cfg(feature = "lighting")]
    {
        use crate::lighting::{ShMaterial, ShStandardMaterial};
        add_material::<ShMaterial>(app, true, |material| {
            if is_opaque(material) { Opacity::Culls(material.cull_mode) } else { Opacity::Clear }
        });
        add_material::<ShStandardMaterial>(app, true, |material| standard_opacity(&material.base));
    }
}

fn is_opaque<M: Material>(material: &M) -> bool {
    material.alpha_mode() == AlphaMode::Opaque && !material.reads_view_transmission_texture()
}

/// One whose depth is pushed away hides nothing where it stands.
fn standard_opacity(material: &StandardMaterial) -> Opacity {
    if is_opaque(material) && material.depth_bias >= 0.0 {
        Opacity::Culls(material.cull_mode)
    } else {
        Opacity::Clear
    }
}

fn add_material<M: Material>(app: &mut App, may_be_picked: bool, opacity: fn(&M) -> Opacity) {
    let read = move |mut candidates: ResMut<Candidates>,
                     assets: Option<Res<Assets<M>>>,
                     materials: Populated<&MeshMaterial3d<M>>| {
        for candidate in candidates
            .0
            .iter_mut()
            .filter(|candidate| may_be_picked || candidate.picked_by.is_none())
        {
            if let Ok(handle) = materials.get(candidate.body) {
                let material = assets.as_ref().and_then(|assets| assets.get(handle));
                candidate.opacity = material.map_or(Opacity::Clear, opacity);
            }
        }
    };
    let read = read.in_set(OcclusionSystems).after(pick_occluders).before(prepare_meshes);
    app.add_systems(PostUpdate, read);
}
