//! The Bevy plugin, which steps a [`FireField`] at a steady rate, and its settings, clock and
//! statistics.

use std::time::Duration;

use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;

use super::wildland::DEFAULT_STEP;
use super::{FireField, Weather};
use crate::rng::RngSeed;

/// Steps the [`FireField`] resource, once you insert one, in `FixedUpdate`.
///
/// It reads the [`Weather`] resource, and the [`RngSeed`] if there is one. All its state is in the
/// field and the [`FireClock`], so a game that rolls back saves and restores those two.
#[derive(Debug, Default)]
#[doc(alias = "wildfire")]
pub struct FirePlugin;

impl Plugin for FirePlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<FireClock>().init_resource::<FireStats>();
        app.init_resource::<FireSettings>().init_resource::<Weather>().add_systems(
            FixedUpdate,
            spread_fire.run_if(resource_exists::<FireField>).in_set(FireSystems),
        );
        // A simulation that is built on `App::empty` has no registry.
        if app.world().contains_resource::<AppTypeRegistry>() {
            app.register_type::<FireField>()
                .register_type::<FireSettings>()
                .register_type::<FireClock>()
                .register_type::<FireStats>()
                .register_type::<Weather>();
        }
    }
}

/// Steps the fire. Light and quench before it, and read the result after it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct FireSystems;

/// How [`FirePlugin`] behaves.
#[derive(Resource, Reflect, Clone, Debug, PartialEq)]
#[reflect(Resource, Default)]
#[non_exhaustive]
#[doc(alias = "FireConfig")]
pub struct FireSettings {
    /// When false the fire freezes.
    pub enabled: bool,
    /// The time between steps, which sets the fire's speed. At most one is taken per fixed update.
    pub step: Duration,
    /// How much the wind wanders; see [`Wind::gusting`](super::Wind::gusting).
    pub gust_percent: u8,
    /// Decides gusts and embers in place of the [`RngSeed`].
    pub seed: Option<u64>,
}

impl Default for FireSettings {
    fn default() -> Self {
        Self { enabled: true, step: DEFAULT_STEP, gust_percent: 25, seed: None }
    }
}

/// The fire's own time, which stands still while it is not enabled.
#[derive(Resource, Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Resource, Default)]
#[cfg_attr(feature = "serialize", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
#[doc(alias = "accumulator")]
pub struct FireClock {
    /// All the time that has passed.
    pub elapsed: Duration,
    /// The part of it that counts toward the next step.
    pub owed: Duration,
}

/// What the fire costs.
#[derive(Resource, Reflect, Clone, Copy, Debug, Default, PartialEq, Eq)]
#[reflect(Resource, Default)]
#[non_exhaustive]
#[doc(alias = "diagnostics")]
pub struct FireStats {
    /// The time that the last step took.
    pub cost: Duration,
    /// See [`FireField::waiting_tiles`].
    pub waiting_tiles: usize,
}

/// A run condition for systems before [`FireSystems`]: whether this fixed update steps the fire.
///
/// Use it for whatever adds heat or water once for each step.
pub fn fire_step_is_due(
    time: Res<Time>,
    settings: Res<FireSettings>,
    clock: Res<FireClock>,
) -> bool {
    settings.enabled && clock.owed + time.delta() >= settings.step
}

fn spread_fire(
    time: Res<Time>,
    settings: Res<FireSettings>,
    weather: Res<Weather>,
    seed: Option<Res<RngSeed>>,
    mut field: ResMut<FireField>,
    mut clock: ResMut<FireClock>,
    mut stats: ResMut<FireStats>,
) {
    if !settings.enabled {
        return;
    }
    clock.elapsed += time.delta();
    clock.owed += time.delta();
    if let Some(rest) = clock.owed.checked_sub(settings.step) {
        clock.owed = rest.min(settings.step);
        let start = Instant::now();
        let seed = settings.seed.or(seed.map(|seed| seed.0)).unwrap_or(0);
        let wind = weather.wind.gusting(settings.gust_percent, seed, field.steps());
        let pool = ComputeTaskPool::try_get().map(|pool| &**pool);
        field.step_in_gust(&weather, wind, seed, pool);
        *stats = FireStats { cost: start.elapsed(), waiting_tiles: field.waiting_tiles() };
        if field.is_out_of_time() {
            error_once!("wild fuel has burnt for its limit of 388 days; start a new `FireField`");
        }
        if stats.waiting_tiles > 0 {
            warn_once!("the fire is held back by its limit, at {} live tiles", field.live_tiles());
        }
    }
}
