//! Giving entities the meshes that streaming has delivered, and drawing them.

mod drawing;
mod instances;

use bevy::prelude::*;

pub(super) use self::drawing::{ModelDraws, Moving, ShadowId};
pub(super) use self::instances::{ModelCache, ModelInstance, model_level};
use super::ViewSystems;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<ModelCache>()
        .add_systems(Update, instances::assign_meshes.in_set(ViewSystems::Derive))
        .add_systems(PostUpdate, drawing::draw_moving.in_set(ViewSystems::Draws));
}
