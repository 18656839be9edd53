//! Sound, all synthesised and placed round the eye. The game says what is heard, and a thread mixes it.

mod ambience;
mod captions;
#[cfg(any(feature = "sound", not(target_os = "linux")))]
#[path = "bevy_audio.rs"]
mod device;
#[cfg(not(any(feature = "sound", not(target_os = "linux"))))]
#[path = "pulse.rs"]
mod device;
mod events;
mod mixer;
mod noises;
mod placing;
#[cfg(test)]
mod tests;

use bevy::prelude::*;

pub use self::captions::Captions;
pub use self::mixer::{Speakers, Volumes};
use super::ViewSystems;

/// It goes with the view's plugin, in an app that has a window.
pub fn plugin(app: &mut App) {
    let hear = (ambience::listen, events::listen, events::play).chain();
    app.init_resource::<Speakers>()
        .init_resource::<Captions>()
        .init_resource::<events::Cues>()
        .add_plugins(device::plugin)
        .add_systems(Update, hear.after(ViewSystems::Finish));
}
