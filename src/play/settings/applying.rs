//! Handing the volume settings to the speakers, and saying once when there are none.

use bevy::prelude::*;

use super::{Notices, Settings};
use crate::view::{Speakers, Volumes};

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, follow_settings);
}

fn follow_settings(
    settings: Res<Settings>,
    speakers: If<Res<Speakers>>,
    mut notices: ResMut<Notices>,
) {
    let (volume, mut mixer) = (&settings.volume, speakers.lock());
    let [master, ambience, effects] =
        [volume.master, volume.ambience, volume.effects].map(|percent| percent.0 as f32 / 100.0);
    mixer.volumes = Volumes { master, ambience, effects };
    mixer
        .problem
        .take()
        .inspect(|cause| notices.warn(format_args!("Playing with no sound: {cause}")));
}
