//! Clouds, by the cellular automaton of Dobashi and others.
//!
//! Each cell of a small 3D grid has three bits: humid, active and cloud. Humid air beside an active cell
//! turns active, and an active cell turns to cloud. A row of cells is one 64-bit word, so a step is a
//! few bitwise operations. The random births and deaths are hashes of the step's number, so the sky at
//! any tick can be made again, and it rewinds. The shader blends between two steps.

use std::sync::LazyLock;

use bevy::prelude::*;

use super::billows::billows;
use crate::frame::TICKS_PER_SECOND;
use crate::render::{CLOUD_MAP, square_image};
use crate::rng::{HashRng, Stream};
use crate::view::scene::{Globals, ViewState};

const SIDE: usize = 64;
const LAYERS: usize = 3;
const STEP_TICKS: u64 = 3 * TICKS_PER_SECOND;
/// The steps taken before tick zero, so that the sky does not start empty.
const WARM_UP: u64 = 60;

static BILLOWS: LazyLock<Vec<u8>> = LazyLock::new(|| billows(SIDE));

type Bits = [[u64; SIDE]; LAYERS];

#[derive(Clone)]
pub struct CloudAutomaton {
    humid: Bits,
    active: Bits,
    cloud: Bits,
    steps: u64,
    /// The seed, and the tick of the rain.
    weather: (u64, Option<u64>),
}

/// How far the storm has gathered, from 0 at the start to 1 when the rain comes.
pub fn gathering(rain_tick: Option<u64>, tick: u64) -> f32 {
    rain_tick.map_or(0.0, |rain_tick| (tick as f32 / rain_tick as f32).min(1.0))
}

impl CloudAutomaton {
    fn new(weather: (u64, Option<u64>)) -> Self {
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
            let damp = (0..64).fold(0u64, |bits, x| bits | u64::from(is_damp(x)) << x);
            let damp = damp.rotate_left(z as u32 * 2);

            let (active, row) = (before[y][z], |dz: usize| before[y][(z + dz) % SIDE]);
            let spread =
                |bits: u64, step: u32| bits | active.rotate_left(step) | row(step as usize);
            let beside = [1, 2, 62, 63].into_iter().fold(0, spread);
            let neighbours =
                beside | before[(y + 1) % LAYERS][z] | before[(y + LAYERS - 1) % LAYERS][z];
            self.active[y][z] = (!active & self.humid[y][z] & neighbours) | (damp & sparse(7));
            self.humid[y][z] = (self.humid[y][z] & !active) | (damp & sparse(2));
            self.cloud[y][z] = (self.cloud[y][z] | active) & !sparse(4);
        }
        self.steps += 1;
    }

    /// The cloud in each column, smoothed over its neighbours.
    fn density(&self) -> Vec<u8> {
        let column = |x: usize, z: usize| -> usize {
            self.cloud.iter().map(|layer| (layer[z % SIDE] >> (x % SIDE) & 1) as usize).sum()
        };
        let weight = |k: usize| [1, 2, 1][k % 3] * [1, 2, 1][k / 3];
        let blurred = |n: usize| -> usize {
            (0..9).map(|k| column(n + k % 3, n / SIDE + k / 3) * weight(k)).sum()
        };
        (0..SIDE * SIDE).map(|n| (blurred(n) * 255 / (16 * LAYERS)) as u8).collect()
    }
}

pub fn drift(
    view: Res<ViewState>,
    mut images: ResMut<Assets<Image>>,
    mut globals: ResMut<Globals>,
    mut saved: Local<Vec<CloudAutomaton>>,
) -> Result {
    /// The clouds drift across their whole texture in this time.
    const DRIFT_SECONDS: f64 = 700.0;
    /// Going back starts from the latest of the states kept this many steps apart.
    const SAVED_EVERY: u64 = 64;
    globals.cloud_shift = vec2(0.0, -(view.seconds() / DRIFT_SECONDS).fract() as f32);
    globals.cloud_blend = (view.frame.tick % STEP_TICKS) as f32 / STEP_TICKS as f32;
    let weather = (view.store.seed(), view.frame.weather.rain_tick);
    let steps = WARM_UP + view.frame.tick / STEP_TICKS;
    if saved.last().is_some_and(|sky| sky.weather == weather && sky.steps == steps) {
        return Ok(());
    }
    saved.retain(|sky| sky.weather == weather && sky.steps <= steps);
    let mut sky = saved.last().cloned().unwrap_or_else(|| CloudAutomaton::new(weather));
    saved.retain(|sky| sky.steps.is_multiple_of(SAVED_EVERY));
    while sky.steps < steps {
        sky.step();
        let is_kept = sky.steps < steps && sky.steps.is_multiple_of(SAVED_EVERY);
        saved.extend(is_kept.then(|| sky.clone()));
    }
    let mut next = sky.clone();
    next.step();
    let pairs = sky.density().into_iter().zip(next.density()).zip(&*BILLOWS);
    let texels: Vec<[u8; 4]> = pairs.map(|((now, next), billow)| [now, next, *billow, 0]).collect();
    saved.push(sky);
    Ok(images.insert(&CLOUD_MAP, square_image(SIDE, &texels))?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clouds_gather_for_the_rain() {
        let mut sky = CloudAutomaton::new((1, Some(90 * STEP_TICKS)));
        let mut cover_after = |steps: u64| {
            (0..steps).for_each(|_| sky.step());
            sky.density().iter().filter(|density| **density > 100).count() * 100 / (SIDE * SIDE)
        };
        let (fair, stormy) = (cover_after(WARM_UP), cover_after(95));
        assert!((5..45).contains(&fair) && stormy > 85, "{fair}% and {stormy}%");
    }
}
