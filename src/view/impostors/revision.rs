//! Noticing that the light in the pictures is out of date.

use bevy::prelude::*;

use crate::lighting::ShSettings;
use crate::view::sky::Daylight;
use crate::view::stages::Stages;

#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Hash)]
pub(super) struct Lighting {
    /// That of the stages. The pictures of another are gone.
    pub generation: u32,
    /// Counts the changes of the sun and the sky.
    revision: u32,
}

pub(super) fn follow(
    stages: Res<Stages>,
    daylight: Res<Daylight>,
    settings: Res<ShSettings>,
    mut lighting: ResMut<Lighting>,
) {
    lighting.generation = stages.generation();
    lighting.revision += u32::from(daylight.is_changed() || settings.is_changed());
}
