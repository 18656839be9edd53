//! Captions that say in words what can be heard, and on which side. They work with no sound device.

use std::time::Duration;

use bevy::prelude::*;

use super::clips::Clip;
use super::noises::Ambience;

const SHOWN: Duration = Duration::from_millis(2500);
/// The gains, out of 1, above which a noise and a clip get a caption.
const AUDIBLE_NOISE: f32 = 0.35;
const AUDIBLE_CLIP: f32 = 0.08;

/// For each caption: its words, the side that it comes from, and when it was last heard. The oldest is first.
#[derive(Resource, Default)]
pub struct Captions(Vec<(&'static str, &'static str, Duration)>);

impl Captions {
    pub fn lines(&self) -> impl DoubleEndedIterator<Item = String> {
        self.0.iter().map(|(words, side, _)| format!("{words}{side}"))
    }

    fn add(&mut self, words: &'static str, gains: Vec2, now: Duration) {
        let side = match gains.y / gains.x {
            ..0.7 => ", on the left",
            1.43.. => ", on the right",
            _ => "",
        };
        match self.0.iter_mut().find(|known| known.0 == words) {
            Some(known) => *known = (words, side, now),
            None => self.0.push((words, side, now)),
        }
    }

    pub fn hear_clip(&mut self, clip: Clip, gains: Vec2, now: Duration) {
        let words = match clip {
            // These are the player's own doing, or that of someone in plain sight.
            Clip::Step(..) | Clip::Dig | Clip::Chop | Clip::Flare | Clip::Clink => return,
            Clip::Timber => "Timber falls",
            Clip::Collapse => "A house falls in",
            Clip::Chime => "An echo comes or goes",
            Clip::Shout(_) => "Someone cries out",
            Clip::Burst => "A barrel bursts",
            Clip::Bell => "The alarm bell rings",
        };
        if gains.max_element() > AUDIBLE_CLIP {
            self.add(words, gains, now);
        }
    }

    pub fn hear(&mut self, ambience: &Ambience, now: Duration) {
        self.0.retain(|(.., heard)| now - *heard < SHOWN);
        let is_close = ambience.crackle.max_element() > AUDIBLE_NOISE;
        let fire = match is_close {
            true => ("Flames crackle close by", ambience.crackle),
            false => ("Fire roars", ambience.roar),
        };
        for (words, gains) in [
            fire,
            ("Steam hisses", ambience.steam),
            ("An engine drones", ambience.engines),
            ("The wind blows hard", ambience.wind),
            ("Rain falls", Vec2::splat(ambience.rain)),
        ] {
            if gains.max_element() > AUDIBLE_NOISE {
                self.add(words, gains, now);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sound_is_named_once_with_its_side_for_as_long_as_it_lasts() {
        let (mut captions, second) = (Captions::default(), Duration::from_secs);
        let roaring = Ambience { roar: vec2(0.2, 0.6), steam: vec2(0.1, 0.1), ..default() };
        captions.hear_clip(Clip::Bell, vec2(0.5, 0.1), second(0));
        (0..2).for_each(|n| captions.hear(&roaring, second(n)));
        assert!(
            captions.lines().eq(["The alarm bell rings, on the left", "Fire roars, on the right"])
        );
        captions.hear(&Ambience::default(), second(3));
        assert!(captions.lines().eq(["Fire roars, on the right"]));
    }
}
