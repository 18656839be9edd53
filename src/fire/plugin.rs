use std::time::Duration;

use bevy::prelude::*;
use bevy::tasks::ComputeTaskPool;

use super::{FireField, Weather};
use crate::rng::RngSeed;

/// Steps the [`FireField`] resource, once you insert one, in `FixedUpdate`.
///
/// It reads the [`Weather`] resource, and the [`RngSeed`] if there is one.
#[derive(Debug, Default)]
pub struct FirePlugin;

impl Plugin for FirePlugin {
    fn build(&self, app: &mut App) {
        app.init_resource::<FireSettings>().init_resource::<Weather>().add_systems(
            FixedUpdate,
            spread_fire.run_if(resource_exists::<FireField>).in_set(FireSystems),
        );
    }
}

/// Steps the fire. Light and quench before it, and read the result after it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub struct FireSystems;

/// How [`FirePlugin`] behaves.
#[derive(Resource, Reflect, Clone, Debug, PartialEq)]
#[reflect(Resource, Default)]
#[non_exhaustive]
pub struct FireSettings {
    /// When false the fire freezes.
    pub enabled: bool,
    /// The time between steps, which sets the fire's speed. At most one is taken per fixed update.
    pub step: Duration,
    /// How much the wind wanders; see [`Wind::gusting`](super::Wind::gusting).
    pub gust_percent: u8,
}

impl Default for FireSettings {
    fn default() -> Self {
        Self { enabled: true, step: Duration::from_secs(1) / 6, gust_percent: 25 }
    }
}

fn spread_fire(
    time: Res<Time>,
    settings: Res<FireSettings>,
    weather: Res<Weather>,
    seed: Option<Res<RngSeed>>,
    mut field: ResMut<FireField>,
    mut owed: Local<Duration>,
) {
    if !settings.enabled {
        return;
    }
    *owed += time.delta();
    if let Some(rest) = owed.checked_sub(settings.step) {
        *owed = rest.min(settings.step);
        let seed = seed.map_or(0, |seed| seed.0);
        let wind = weather.wind.gusting(settings.gust_percent, seed, field.steps());
        let pool = ComputeTaskPool::try_get().map(|pool| &**pool);
        field.step(&Weather { wind, ..*weather }, seed, pool);
    }
}
