//! Entities that are drawn as streamed models.
//!
//! A feature has a type that names each of its meshes, and implements [`Model`] for it. An entity with
//! a [`ModelInstance`] is given that mesh, and its occluder, for as long as streaming holds them.

use std::hash::Hash;

use bevy::camera::visibility::VisibilityClass;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::graphics::{Effect, Graphics};
use super::order::ViewSystems;
use super::state::ViewState;
use crate::occlusion::{Occluder, OccluderMesh};
use crate::position::WorldPosition;
use crate::render::{Cullable, LodMesh, Material};

/// Further off than this, a model has only its coarse levels of detail, and trim is not drawn.
const DETAIL_METRES: f32 = 150.0;
/// Further off than this, a model hides too little to be worth drawing as an occluder.
const OCCLUDING_METRES: f32 = 100.0;
/// No level of detail has a larger error. It is a pixel at the edge of sight, and less than the side of any wall.
pub const MAX_LOD_ERROR_METRES: f32 = 0.65;
/// The most that a model with one streaming level may take.
pub const SMALL_MODEL_BYTES: u64 = 40 << 10;

/// Names a picture of one of the level's models, as a surface uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureKey {
    pub model: u8,
    pub picture: u8,
    /// As in the surface's finish. The mips of a cut-out depend on it.
    pub alpha_cutoff: u8,
}

/// The textures that have been streamed in.
#[derive(Resource, Default)]
pub struct ModelTextures(pub HashMap<TextureKey, Handle<Image>>);

/// Names a mesh that any number of entities share.
pub trait Model: Copy + Eq + Hash + Send + Sync + 'static {
    fn material(self) -> &'static Material;

    fn texture(self) -> Option<TextureKey> {
        None
    }

    /// Whether it is only fine detail on another model, which distant and coarse views leave out.
    fn is_trim(self) -> bool {
        false
    }

    /// What to show until it has been streamed in.
    fn placeholder(self) -> Option<Self> {
        None
    }

    /// The streaming level that is needed at this distance, if it is drawn at all.
    fn level(self, graphics: &Graphics, metres: f32) -> Option<u8> {
        let is_near = metres < DETAIL_METRES || !graphics.has(Effect::MeshDetail);
        (is_near || !self.is_trim()).then_some(is_near.into())
    }
}

#[derive(Component, Clone, Copy, PartialEq)]
#[require(WorldPosition, Visibility)]
pub struct ModelInstance<M: Model>(pub M);

/// The mesh that an instance shows now.
#[derive(Component)]
#[require(Cullable)]
pub struct ModelMesh {
    pub mesh: LodMesh,
    pub material: &'static Material,
    pub texture: Option<TextureKey>,
    pub is_trim: bool,
}

/// The mesh and the occluder of each model that has been streamed in.
#[derive(Resource)]
pub struct ModelCache<M: Model>(pub HashMap<M, (Option<LodMesh>, Option<OccluderMesh>)>);

/// Add it once for each type of model.
pub fn model_plugin<M: Model>(app: &mut App) {
    app.insert_resource(ModelCache::<M>(default()))
        .add_systems(Update, assign_meshes::<M>.in_set(ViewSystems::Derive));
}

fn assign_meshes<M: Model>(
    mut commands: Commands,
    view: Res<ViewState>,
    graphics: Res<Graphics>,
    cache: Res<ModelCache<M>>,
    entities: Query<(Entity, &ModelInstance<M>, &WorldPosition, Option<&ModelMesh>, Has<Occluder>)>,
) {
    let eye = view.place(view.eye.position);
    for (entity, &ModelInstance(model), position, current, is_occluding) in &entities {
        let metres = (*position - eye).length() as f32;
        let resident = || cache.0.get(&model).or_else(|| cache.0.get(&model.placeholder()?));
        let resident = model.level(&graphics, metres).and_then(|_| resident());
        let (mesh, occluder) = resident.map_or((None, None), |(a, b)| (a.as_ref(), b.as_ref()));
        let occluder = occluder.filter(|_| metres < OCCLUDING_METRES);
        let id = |mesh: &LodMesh| mesh.mesh.id();
        if mesh.map(id) == current.map(|own| id(&own.mesh)) && occluder.is_some() == is_occluding {
            continue;
        }
        let mut entity = commands.entity(entity);
        let (material, texture, is_trim) = (model.material(), model.texture(), model.is_trim());
        match mesh.cloned() {
            Some(mesh) => {
                entity.try_insert((mesh.bounds, ModelMesh { mesh, material, texture, is_trim }))
            }
            // Bevy adds to the visibility class at each insertion, and never takes away.
            None => entity.try_remove::<(ModelMesh, Cullable, VisibilityClass)>(),
        };
        match occluder {
            Some(shape) => entity.try_insert(Occluder::Mesh(shape.clone())),
            None => entity.try_remove::<Occluder>(),
        };
    }
}

pub fn visible_if(is_shown: bool) -> Visibility {
    if is_shown { Visibility::Inherited } else { Visibility::Hidden }
}
