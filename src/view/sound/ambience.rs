//! Works out how loud the continuous noises are at the camera: the fire, steam, wind, spray, rain and a rewind.

use std::time::Duration;

use bevy::prelude::*;

use super::captions::Captions;
use super::mixer::Speakers;
use super::noises::Ambience;
use super::panning::gains;
use crate::frame::{Status, Tool, Unit};
use crate::view::flames::{FireCluster, VisibleFires};
use crate::view::scene::ViewState;

/// A world that has stood still for this long is paused, and silent.
const PAUSE: Duration = Duration::from_millis(150);

/// Unrelated noises add by their power. The sum levels off toward 1, and is half that power at `half`.
fn loudness(powers: impl Iterator<Item = Vec2>, half: f32) -> Vec2 {
    let power: Vec2 = powers.sum();
    (power / (power.max_element() + half)).map(f32::sqrt)
}

pub fn at_eye(view: &ViewState, fires: &VisibleFires) -> Ambience {
    let (eye, Status { player, weather, .. }) = (&view.eye, &view.frame.status);
    // The higher the exponent, the sooner a noise fades with distance.
    let flames = |metres: f32, exponent: f32| {
        let power = move |fire: &FireCluster| {
            gains(eye, fire.centre, metres).powf(exponent) * fire.strength
        };
        fires.clusters.iter().map(power)
    };
    let wind = weather.wind.extend(0.0).xzy();
    let engines =
        view.frame.unit_actors().filter(|(_, it)| !it.has_left).filter_map(|(actor, it)| {
            let metres = if it.unit.is_aircraft() {
                Some(120.0)
            } else {
                (it.unit == Unit::Dozer).then_some(20.0)
            };
            Some(gains(eye, actor.position, metres?).powf(2.0))
        });
    let ambience = Ambience {
        engines: loudness(engines, 0.3),
        roar: loudness(flames(5.0, 2.0), 25.0),
        crackle: loudness(flames(6.0, 4.0), 0.6),
        steam: loudness(fires.steam.iter().map(|steam| gains(eye, steam.foot, 4.0).powf(2.0)), 1.5),
        // It is louder in the ear that it blows into.
        wind: gains(eye, eye.position + -wind, 1e3) * wind.length() / (wind.length() + 6.0),
        spray: f32::from(player.tool == Tool::Water && player.is_using && player.water > 0),
        rain: weather.rain,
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
