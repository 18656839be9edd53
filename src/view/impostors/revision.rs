//! Notices when the pictures of impostors are out of date, because the light has changed or their atlas
//! has been lost.

use bevy::prelude::*;

use crate::lighting::ShSettings;
use crate::render::Stages;
use crate::view::sky::Daylight;

#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Hash)]
pub struct LightRevision {
    /// The generation of the stages. Pictures that were drawn in another are gone.
    pub generation: u32,
    /// Counts the changes of the sun and the sky.
    light: u32,
}

pub fn update(
    stages: Res<Stages>,
    daylight: Res<Daylight>,
    settings: Res<ShSettings>,
    mut revision: ResMut<LightRevision>,
) {
    revision.generation = stages.generation();
    revision.light += u32::from(daylight.is_changed() || settings.is_changed());
}
