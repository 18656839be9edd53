//! How loud the fire, the weather and the rewind are at the eye.

use std::time::Duration;

use bevy::prelude::*;

use super::captions::Captions;
use super::mixer::Speakers;
use super::noises::Ambience;
use super::placing::gains;
use crate::frame::Tool;
use crate::view::ViewState;
use crate::view::flames::VisibleFires;

/// A world that has stood still for this long is paused, and silent.
const PAUSE: Duration = Duration::from_millis(150);

/// Unrelated noises add by their power. The sum levels off toward 1, and is half that power at `half`.
fn loudness(powers: impl Iterator<Item = Vec2>, half: f32) -> Vec2 {
    let power: Vec2 = powers.sum();
    (power / (power.max_element() + half)).map(f32::sqrt)
}

pub fn at_eye(view: &ViewState, fires: &VisibleFires) -> Ambience {
    let (eye, status) = (&view.eye, &view.frame.status);
    let flames = || fires.blocks.iter().map(|block| (block.centre, block.strength));
    let wind = status.weather.wind.extend(0.0).xzy();
    let ambience = Ambience {
        roar: loudness(
            flames().map(|(at, strength)| gains(eye, at, 5.0).powf(2.0) * strength),
            25.0,
        ),
        crackle: loudness(
            flames().map(|(at, strength)| gains(eye, at, 6.0).powf(4.0) * strength),
            0.6,
        ),
        steam: loudness(fires.steam.iter().map(|steam| gains(eye, steam.foot, 4.0).powf(2.0)), 1.5),
        // It is louder in the ear that it blows into.
        wind: gains(eye, eye.position + -wind, 1e3) * wind.length() / (wind.length() + 6.0),
        spray: f32::from(
            status.player.tool == Tool::Water && status.player.is_using && status.player.water > 0,
        ),
        rain: status.weather.rain,
        rewind: 0.0,
    };
    match view.rewind_strength() {
        0.0 => ambience,
        rewind => Ambience { roar: ambience.roar * 0.4, rewind, ..default() },
    }
}

pub fn listen(
    time: Res<Time<Real>>,
    view: Res<ViewState>,
    fires: Res<VisibleFires>,
    speakers: Res<Speakers>,
    mut captions: ResMut<Captions>,
    mut latest: Local<(u64, Duration)>,
) {
    if latest.0 != view.frame.tick {
        *latest = (view.frame.tick, time.elapsed());
    }
    let is_paused = time.elapsed() - latest.1 > PAUSE;
    let heard = if is_paused { default() } else { at_eye(&view, &fires) };
    captions.hear(&heard, time.elapsed());
    speakers.lock().wanted = heard;
}
