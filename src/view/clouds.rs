//! Clouds, by Dobashi and others' cellular automaton: three bits a cell, and a row to a word.
//!
//! Humid air beside an active cell turns active, and an active cell turns to cloud. The random
//! births and deaths are hashes of the step, so the sky at any tick can be made again, and rewinds.

use bevy::asset::uuid_handle;
use bevy::prelude::*;

use super::ground_map::square_image;
use super::{Shown, ground_textures};
use crate::rng::{HashRng, Stream};
use crate::sim::TICKS_PER_SECOND;

pub(super) const CLOUD_MAP: Handle<Image> = uuid_handle!("6a0c1d0e-51b7-4c0a-8f3e-1b9d7a2e4c04");
const SIDE: usize = 64;
const LAYERS: usize = 3;
const STEP_TICKS: u64 = 3 * TICKS_PER_SECOND;
/// The steps taken before tick zero, so that the sky does not start empty.
const WARM_UP: u64 = 60;

type Bits = [[u64; SIDE]; LAYERS];

#[derive(Clone)]
pub(super) struct Automaton {
    humid: Bits,
    active: Bits,
    cloud: Bits,
    steps: u64,
    /// The seed, and the tick of the rain.
    weather: (u64, i64),
}

/// From 0 at the start to 1 when the rain comes.
pub(super) fn gathering(rain_tick: i64, tick: u64) -> f32 {
    if rain_tick > 0 { (tick as f32 / rain_tick as f32).min(1.0) } else { 0.0 }
}

impl Automaton {
    fn new(weather: (u64, i64)) -> Self {
        Self { humid: [[0; _]; _], active: [[0; _]; _], cloud: [[0; _]; _], steps: 0, weather }
    }

    fn step(&mut self) {
        let (seed, rain_tick) = self.weather;
        let mut rng = HashRng::new(seed, Stream::named("clouds").with(self.steps));
        let gathered = gathering(rain_tick, self.steps.saturating_sub(WARM_UP) * STEP_TICKS);
        // Each draw halves the odds of a bit.
        let mut sparse = |halvings: u32| (0..halvings).fold(u64::MAX, |bits, _| bits & rng.draw());
        let before = self.active;
        for (y, z) in (0..LAYERS).flat_map(|y| (0..SIDE).map(move |z| (y, z))) {
            // Vapour rises in patches, which widen as the rain nears.
            let patches = HashRng::new(seed, Stream::named("vapour").with((z / 5) as u64));
            let is_damp =
                |x: u64| (patches.peek(x / 6) % 100) as f32 <= 28.0 + 80.0 * gathered * gathered;
            let damp = (0..64)
                .fold(0u64, |bits, x| bits | u64::from(is_damp(x)) << x)
                .rotate_left(z as u32 * 2);

            let (own, row) = (before[y][z], |dz: usize| before[y][(z + dz) % SIDE]);
            let beside = [1, 2, 62, 63]
                .iter()
                .fold(0, |bits, step| bits | own.rotate_left(*step) | row(*step as usize));
            let neighbours =
                beside | before[(y + 1) % LAYERS][z] | before[(y + LAYERS - 1) % LAYERS][z];
            self.active[y][z] = (!own & self.humid[y][z] & neighbours) | (damp & sparse(7));
            self.humid[y][z] = (self.humid[y][z] & !own) | (damp & sparse(2));
            self.cloud[y][z] = (self.cloud[y][z] | own) & !sparse(4);
        }
        self.steps += 1;
    }

    /// The cloud in each column, smoothed over its neighbours.
    fn density(&self) -> Vec<u8> {
        let column = |x: usize, z: usize| {
            self.cloud
                .iter()
                .map(|layer| (layer[z % SIDE] >> (x % SIDE) & 1) as usize)
                .sum::<usize>()
        };
        let blurred = |n: usize| {
            (0..9)
                .map(|k| column(n + k % 3, n / SIDE + k / 3) * [1, 2, 1][k % 3] * [1, 2, 1][k / 3])
                .sum::<usize>()
        };
        (0..SIDE * SIDE).map(|n| (blurred(n) * 255 / (16 * LAYERS)) as u8).collect()
    }
}

/// How far the clouds have drifted, and how far they are from one step to the next.
pub(super) fn scroll(shown: &Shown) -> (Vec2, f32) {
    let drift = (shown.seconds() / 700.0).fract() as f32;
    (vec2(0.0, -drift), (shown.frame.tick % STEP_TICKS) as f32 / STEP_TICKS as f32)
}

pub(super) fn drift(
    shown: Res<Shown>,
    mut images: ResMut<Assets<Image>>,
    mut saved: Local<Vec<Automaton>>,
) -> Result {
    /// Going back starts from the latest of the states kept this many steps apart.
    const SAVED_EVERY: u64 = 64;
    let (weather, steps) = (
        (shown.atlas.seed(), shown.frame.gauges.rain_tick),
        WARM_UP + shown.frame.tick / STEP_TICKS,
    );
    if saved.last().is_some_and(|sky| sky.weather == weather && sky.steps == steps) {
        return Ok(());
    }
    saved.retain(|sky| sky.weather == weather && sky.steps <= steps);
    let mut sky = saved.last().cloned().unwrap_or_else(|| Automaton::new(weather));
    saved.retain(|sky| sky.steps.is_multiple_of(SAVED_EVERY));
    while sky.steps < steps {
        sky.step();
        saved.extend(
            (sky.steps < steps && sky.steps.is_multiple_of(SAVED_EVERY)).then(|| sky.clone()),
        );
    }
    let mut next = sky.clone();
    next.step();
    let texels: Vec<[u8; 4]> = sky
        .density()
        .into_iter()
        .zip(next.density())
        .map(|(now, next)| [now, next, 0, 0])
        .collect();
    saved.push(sky);
    Ok(images.insert(
        &CLOUD_MAP,
        Image { sampler: ground_textures::tiling(), ..square_image(SIDE, &texels) },
    )?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clouds_gather_for_the_rain() {
        let mut sky = Automaton::new((1, 90 * STEP_TICKS as i64));
        let mut cover_after = |steps: u64| {
            (0..steps).for_each(|_| sky.step());
            sky.density().iter().filter(|density| **density > 100).count() * 100 / (SIDE * SIDE)
        };
        let (fair, stormy) = (cover_after(WARM_UP), cover_after(95));
        assert!((5..45).contains(&fair) && stormy > 85, "{fair}% and {stormy}%");
    }
}
