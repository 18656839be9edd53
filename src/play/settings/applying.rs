//! Passes the settings for volume and reduced motion on to the view, which does not know of the
//! settings file.

use bevy::prelude::*;

use super::values::Settings;
use crate::play::Notices;
use crate::view::{Graphics, Speakers, Volumes};

pub(super) fn set_reduced_motion(settings: Res<Settings>, mut graphics: If<ResMut<Graphics>>) {
    if graphics.is_calm != settings.less_motion {
        graphics.is_calm = settings.less_motion;
    }
}

/// It also tells the player, once, if the sound cannot be played.
pub(super) fn set_volumes(
    settings: Res<Settings>,
    speakers: If<Res<Speakers>>,
    mut notices: ResMut<Notices>,
) {
    let (volume, mut mixer) = (&settings.volume, speakers.lock());
    let [master, ambience, effects] =
        [volume.master, volume.ambience, volume.effects].map(|percent| percent.0 as f32 / 100.0);
    mixer.volumes = Volumes { master, ambience, effects };
    if let Some(cause) = mixer.problem.take() {
        notices.warn(format_args!("Playing with no sound: {cause}"));
    }
}
