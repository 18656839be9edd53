//! The sky: daylight by the hour, the sun, clouds and rain.
//!
//! [`Daylight`] is worked out from the frame's time of day, and from how much of the sky clouds and smoke
//! cover. It colours the sky's dome and lights all else. The clouds come from a cellular automaton, and
//! thicken as the rain nears.

mod billows;
mod clouds;
mod daylight;
mod dome;
mod rain;

use bevy::prelude::*;

pub use self::daylight::{Daylight, SmokeCover};
use super::scene::ViewSystems;

pub fn plugin(app: &mut App) {
    app.init_resource::<Daylight>()
        .init_resource::<SmokeCover>()
        .init_resource::<dome::Dome>()
        .add_systems(Update, (daylight::follow_hour, clouds::drift).in_set(ViewSystems::Derive))
        .add_systems(Update, rain::emit_rain.in_set(ViewSystems::Effects))
        .add_systems(PostUpdate, dome::draw.in_set(ViewSystems::Draws));
}
