//! The game's lean materials. Their shaders are in `assets/render/`.

mod images;
mod material;

use bevy::prelude::*;
use bevy::render::extract_resource::ExtractResourcePlugin;

pub(super) use self::images::{CLOUD_MAP, GROUND_MAP, GROUND_TILES, GroundLayers};
pub(super) use self::material::{GRID_VERTEX, GameMaterial, SOLID_VERTEX};
use super::textures;

pub(super) fn plugin(app: &mut App) {
    let blank = app.world_mut().add_asset(textures::blank());
    app.insert_resource(GroundLayers(blank))
        .add_plugins(ExtractResourcePlugin::<GroundLayers>::default());
}
