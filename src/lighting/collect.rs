//! Collecting the frame's lights.

use bevy::camera::visibility::{RenderLayers, VisibilityRange};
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
    lights: Query<'w, 's, (Entity, &'static ShLight, &'static GlobalTransform, Audience)>,
    cameras:
        Query<'w, 's, (&'static Camera, &'static GlobalTransform, Option<&'static RenderLayers>)>,
    visibility: Query<'w, 's, &'static InheritedVisibility>,
    parents: Query<'w, 's, &'static ChildOf>,
}

/// What limits the cameras that a light is for.
type Audience = (Option<&'static RenderLayers>, Option<&'static VisibilityRange>);

impl Sources<'_, '_> {
    /// A light need have no `Visibility` of its own to be hidden with an ancestor.
    fn is_shown(&self, light: Entity) -> bool {
        let mut lineage = std::iter::once(light).chain(self.parents.iter_ancestors(light));
        lineage.find_map(|entity| self.visibility.get(entity).ok()).is_none_or(|shown| shown.get())
    }

    /// All cameras share the light, so it shines if it is for any one of them.
    fn has_camera(
        &self,
        at: Vec3,
        layers: Option<&RenderLayers>,
        range: Option<&VisibilityRange>,
    ) -> bool {
        let is_for = |(camera, eye, seen): (&Camera, &GlobalTransform, Option<&RenderLayers>)| {
            camera.is_active
                && layers.is_none_or(|layers| layers.intersects(seen.unwrap_or_default()))
                && range.is_none_or(|range| range.is_visible_at_all(eye.translation().distance(at)))
        };
        (layers.is_none() && range.is_none()) || self.cameras.iter().any(is_for)
    }
}

pub(super) fn index_lights(
    settings: Res<ShSettings>,
    sources: Sources,
    mut scene: ResMut<Scene>,
    mut stats: ResMut<LightingStats>,
) {
    let start = Instant::now();
    let mut lights: Vec<(Vec3, ShLight)> = (sources.lights.iter())
        .filter(|(entity, light, transform, (layers, range))| {
            light.outer_metres > 0.0
                && sources.is_shown(*entity)
                && sources.has_camera(transform.translation(), *layers, *range)
        })
        .map(|(_, light, transform, _)| {
            let (radius_metres, bounce) =
                (light.radius_metres * settings.radius_scale, light.bounce * settings.bounce_scale);
            (transform.translation(), ShLight { radius_metres, bounce, ..*light })
        })
        .collect();
    let mut sky = sources.sky.0;
    if !settings.enabled {
        let camera = sources.cameras.iter().find(|(camera, ..)| camera.is_active);
        let eye = camera.map_or(Vec3::ZERO, |(_, transform, _)| transform.translation());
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
