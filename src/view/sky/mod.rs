//! The sky, the sun and the clouds.

mod billows;
mod clouds;
mod daylight;
mod dome;

use bevy::prelude::*;

pub(super) use self::clouds::cloud_scroll;
pub(super) use self::daylight::{Daylight, Gloom};
use super::ViewSystems;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Daylight>()
        .init_resource::<Gloom>()
        .init_resource::<dome::Dome>()
        .add_systems(PostUpdate, dome::draw.in_set(ViewSystems::Draws))
        .add_systems(Update, (daylight::follow_hour, clouds::drift).in_set(ViewSystems::Derive));
}
