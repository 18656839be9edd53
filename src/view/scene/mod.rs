//! The resources, system sets and drawing helpers that all the features of the view share.
//!
//! A feature reads [`ViewState`] and [`Graphics`], and puts its systems in the sets of `order.rs`.
//! It then has four ways to show something: spawn an entity with a [`ModelInstance`], emit particles
//! through an [`Emitter`], add faces to the [`FrameMesh`], or add draws of one of the `materials` straight
//! to the renderer's list. What its shaders need to know goes in [`Globals`].

mod camera;
mod frame_mesh;
mod globals;
mod graphics;
pub mod materials;
mod model_draws;
mod models;
mod order;
pub mod palette;
mod particles;
pub mod shading;
mod state;
#[cfg(test)]
mod tests;

use bevy::prelude::*;

pub use self::frame_mesh::FrameMesh;
pub use self::globals::Globals;
pub use self::graphics::{Effect, Graphics, Overlay};
pub use self::model_draws::{ModelBounds, ModelDraws, Moving, ShadowId};
pub use self::models::{
    MAX_LOD_ERROR_METRES, Model, ModelCache, ModelInstance, ModelTextures, SMALL_MODEL_BYTES,
    TextureKey, model_plugin, visible_if,
};
pub use self::order::ViewSystems;
pub use self::particles::{Emitter, particle_life, random_offset};
pub use self::state::{Eye, Ghost, ViewState};

pub fn plugin(app: &mut App) {
    app.init_resource::<ViewState>()
        .add_plugins((order::plugin, graphics::plugin, crate::render::plugin, camera::plugin))
        .add_plugins((globals::plugin, model_draws::plugin, particles::plugin, frame_mesh::plugin));
}
