//! The textures that every shader may read.

use bevy::asset::uuid_handle;
use bevy::prelude::*;
use bevy::render::extract_resource::ExtractResource;

pub const GROUND_MAP: Handle<Image> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c03");
pub const CLOUD_MAP: Handle<Image> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c04");
pub const GROUND_TILES: Handle<Image> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c05");

/// The ground's texture array, at whatever detail has been streamed.
#[derive(Resource, Clone, ExtractResource)]
pub struct GroundLayers(pub Handle<Image>);
