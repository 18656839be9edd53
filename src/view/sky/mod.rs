//! The sky, the sun and the clouds.

mod clouds;
mod daylight;

use bevy::prelude::*;

pub(super) use self::clouds::cloud_scroll;
pub(super) use self::daylight::Daylight;
use super::ViewSystems;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Daylight>()
        .add_systems(Startup, daylight::spawn)
        .add_systems(Update, (daylight::follow_hour, clouds::drift).in_set(ViewSystems::Derive));
}
