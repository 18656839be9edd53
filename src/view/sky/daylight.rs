//! The position of the sun and the colours of the sky at each hour, and the light that they give.
//! The colours are interpolated in a table by the sun's height, and then dulled by cloud and smoke.

use std::f32::consts::{PI, TAU};

use bevy::prelude::*;

use super::clouds::gathering;
use crate::frame::facing;
use crate::lighting::{Sh, Sky};
use crate::view::scene::{Globals, ViewState};

const SUNRISE_HOUR: f32 = 6.0;
const SUNSET_HOUR: f32 = 19.6;

/// The heights of the sun at which [`COLORS`] are given.
const SUN_DEGREES: [f32; 4] = [-9.0, 1.0, 11.0, 35.0];
/// At each height of the sun: the zenith, the horizon opposite the sun, the horizon under it, and sunlight.
const COLORS: [[[f32; 3]; 4]; 4] = [
    [[0.006, 0.01, 0.032], [0.02, 0.028, 0.06], [0.04, 0.04, 0.08], [0.0, 0.0, 0.0]],
    [[0.018, 0.034, 0.11], [0.075, 0.085, 0.17], [0.5, 0.17, 0.08], [0.2, 0.07, 0.03]],
    [[0.04, 0.085, 0.23], [0.15, 0.17, 0.29], [0.9, 0.42, 0.17], [0.72, 0.36, 0.16]],
    [[0.13, 0.28, 0.66], [0.5, 0.6, 0.74], [0.8, 0.76, 0.68], [1.2, 1.08, 0.88]],
];

/// The colour of daylight that has come through smoke, for each unit of its brightness before.
const SMOKY: Vec3 = vec3(1.0, 0.56, 0.3);

/// The share of the sky over the eye that smoke hides.
#[derive(Resource, Default)]
pub struct SmokeCover(pub f32);

#[derive(Resource, Default, PartialEq)]
pub struct Daylight {
    /// Toward the sun.
    pub sun: Vec3,
    pub sunlight: Vec3,
    pub zenith: Vec3,
    pub haze: Vec3,
    pub sunset: Vec3,
    pub overcast: f32,
    /// From 0 by day to 1 at night.
    pub darkness: f32,
    smoke_cover: f32,
}

fn smoked(color: Vec3, smoke_cover: f32) -> Vec3 {
    color.lerp(SMOKY * color.element_sum() / 3.0, smoke_cover * 0.8)
}

impl Daylight {
    fn new(hour: f32, overcast: f32, smoke_cover: f32) -> Self {
        let round = (hour - SUNRISE_HOUR) / (SUNSET_HOUR - SUNRISE_HOUR) * PI;
        let degrees = ops::sin(round) * 55.0;
        let next =
            SUN_DEGREES.partition_point(|height| *height < degrees).clamp(1, SUN_DEGREES.len() - 1);
        let (low, high) = (SUN_DEGREES[next - 1], SUN_DEGREES[next]);
        let share = ((degrees - low) / (high - low)).clamp(0.0, 1.0);
        let blend = |n: usize| Vec3::from(COLORS[next - 1][n]).lerp(COLORS[next][n].into(), share);
        let [zenith, haze, sunset, sunlight] = std::array::from_fn(blend);
        // Until smoke is all round, the gaps in it stay blue.
        let dulled =
            |color: Vec3| smoked(color.lerp(haze * 0.8, overcast * 0.75), smoke_cover.powi(3));
        Self {
            sun: facing(vec2(PI / 2.0 + round * 1.08, degrees.to_radians())) * Vec3::NEG_Z,
            sunlight: sunlight * (1.0 - 0.85 * overcast),
            zenith: dulled(zenith),
            haze: dulled(haze),
            sunset: dulled(sunset),
            overcast,
            darkness: ((12.0 - degrees) / 20.0).clamp(0.0, 1.0),
            smoke_cover,
        }
    }

    /// The ambient light as spherical harmonics: the sky of `sky.wgsl` without sun or clouds, over dim ground.
    fn harmonics(&self) -> Sh {
        // The eye adapts to dusk, so the sky lights the land more than its own colour would.
        let gain = 1.0 + 1.3 * self.darkness;
        let size = uvec2(16, 8);
        let pixels = (0..size.x * size.y).map(|n| {
            let look = (uvec2(n % size.x, n / size.x).as_vec2() + 0.5) / size.as_vec2();
            let direction = facing(vec2(look.x * TAU - PI, PI / 2.0 - look.y * PI)) * Vec3::NEG_Z;
            let horizon =
                self.haze.lerp(self.sunset, (direction.dot(self.sun) * 0.5 + 0.5).powi(4));
            let sky = self.zenith.lerp(horizon, (1.0 - direction.y.max(0.0)).powi(2));
            let (ground, pale) = (horizon * vec3(0.3, 0.27, 0.18), Vec3::splat(sky.y));
            let clear = if direction.y < 0.0 { ground } else { sky.lerp(pale, 0.25) };
            // Smoke scatters sunlight down, so the light under it is browner but no dimmer.
            smoked(clear, self.smoke_cover) * gain * (1.0 + 0.5 * self.smoke_cover)
        });
        Sh::from_panorama(size, pixels).windowed(0.5)
    }
}

pub fn follow_hour(
    view: Res<ViewState>,
    smoke_cover: Res<SmokeCover>,
    mut daylight: ResMut<Daylight>,
    mut sky: ResMut<Sky>,
    mut globals: ResMut<Globals>,
) {
    let weather = view.frame.weather;
    // It changes in steps, so that most frames leave the sky, and so all light and shadow, unchanged.
    let overcast = (gathering(weather.rain_tick, view.frame.tick).powi(4) * 100.0).round() / 100.0;
    let hour = f32::from(weather.minute_of_day) / 60.0;
    if daylight.set_if_neq(Daylight::new(hour, overcast, smoke_cover.0)) {
        *sky = Sky(daylight.harmonics());
    }
    let Daylight { sun, sunlight, zenith, haze, sunset, darkness, .. } = *daylight;
    let rain = weather.rain;
    *globals =
        Globals { sun, sunlight, zenith, haze, sunset, overcast, darkness, rain, ..*globals };
}
