//! Collecting the frame's lights.

use bevy::ecs::system::SystemParam;
use bevy::platform::time::Instant;
use bevy::prelude::*;

use super::index::LightIndex;
use super::{LightingStats, MOST_REAL_LIGHTS, Sh, ShLight, ShSettings, Sky};

/// The lights and sky with the settings applied.
#[derive(Resource, Default)]
pub(super) struct Scene {
    pub index: LightIndex,
    pub sky: Sh,
}

#[derive(SystemParam)]
pub(super) struct Sources<'w, 's> {
    sky: Res<'w, Sky>,
    lights: Query<
        'w,
        's,
        (&'static ShLight, &'static GlobalTransform, Option<&'static InheritedVisibility>),
    >,
    cameras: Query<'w, 's, (&'static Camera, &'static GlobalTransform)>,
}

pub(super) fn index_lights(
    settings: Res<ShSettings>,
    sources: Sources,
    mut scene: ResMut<Scene>,
    mut stats: ResMut<LightingStats>,
) {
    let start = Instant::now();
    let mut lights: Vec<(Vec3, ShLight)> = (sources.lights.iter())
        .filter(|(light, _, visibility)| {
            light.outer_metres > 0.0 && visibility.is_none_or(|visibility| visibility.get())
        })
        .map(|(light, transform, _)| {
            let (radius_metres, bounce) =
                (light.radius_metres * settings.radius_scale, light.bounce * settings.bounce_scale);
            (transform.translation(), ShLight { radius_metres, bounce, ..*light })
        })
        .collect();
    let mut sky = sources.sky.0;
    if !settings.enabled {
        let camera = sources.cameras.iter().find(|(camera, _)| camera.is_active);
        let eye = camera.map_or(Vec3::ZERO, |(_, transform)| transform.translation());
        lights.sort_by(|a, b| a.0.distance_squared(eye).total_cmp(&b.0.distance_squared(eye)));
        lights.truncate(MOST_REAL_LIGHTS);
        for (_, light) in &mut lights {
            *light = ShLight::focus(light.color, light.inner_metres, light.outer_metres);
        }
        sky = Sh::ambient(sky.mean());
    }
    *stats = LightingStats { lights: lights.len(), ..default() };
    if scene.is_added() || settings.is_changed() || sky != scene.sky || lights != scene.index.lights
    {
        scene.index.rebuild(lights);
        scene.sky = sky;
    }
    stats.cost += start.elapsed();
}
