//! Sound. All of it is synthesised, and panned around the camera.
//!
//! There are two kinds. Continuous noises, such as the fire's roar, are made as they play (`noises.rs`), at
//! the loudness that `ambience.rs` sets in each frame. Short clips, such as a footstep, are made once and
//! streamed (`clips.rs`), and `events.rs` cues them. The sound device's thread mixes both (`mixer.rs`).
//!
//! On Linux the game speaks to PulseAudio or PipeWire through its socket, so it builds with no headers.
//! Elsewhere, and with the feature `sound`, the same mixer is a source of Bevy's audio. A pause and a seek are
//! silent.

mod ambience;
mod captions;
mod clips;
#[cfg(any(feature = "sound", not(target_os = "linux")))]
#[path = "bevy_audio.rs"]
mod device;
#[cfg(not(any(feature = "sound", not(target_os = "linux"))))]
#[path = "pulse.rs"]
mod device;
mod events;
mod mixer;
mod noises;
mod panning;
#[cfg(test)]
mod tests;

use bevy::prelude::*;

pub use self::captions::Captions;
pub use self::clips::{Clip, ClipCache, Footing};
pub use self::events::{Cue, Cues};
pub use self::mixer::{Speakers, Volumes};
use super::scene::ViewSystems;

/// Add it after the view's plugin, in an app that has a window.
pub fn plugin(app: &mut App) {
    let hear = (ambience::listen, events::listen).chain();
    app.init_resource::<Speakers>()
        .init_resource::<Captions>()
        .init_resource::<events::Cues>()
        .add_plugins(device::plugin)
        .add_systems(Update, hear.in_set(ViewSystems::Effects));
}
