//! Collects the lights that shine in this frame, applies the settings to them, and sorts them into
//! the grid from which objects look them up.

use bevy::camera::visibility::{RenderLayers, VisibilityRange};
use bevy::ecs::system::SystemParam;
use bevy::platform::time::Instant;
use bevy::prelude::*;

use super::light_grid::LightGrid;
use super::{LightingStats, MOST_REAL_LIGHTS, Sh, ShBlocker, ShLight, ShSettings, Sky};

/// The lights and the sky of this frame, with the settings applied.
#[derive(Resource, Default)]
pub(super) struct ActiveLights {
    pub grid: LightGrid,
    pub sky: Sh,
}

/// Says whether a light is hidden, and whether any camera is there to see it.
#[derive(SystemParam)]
pub(super) struct LightVisibility<'w, 's> {
    cameras:
        Query<'w, 's, (&'static Camera, &'static GlobalTransform, Option<&'static RenderLayers>)>,
    inherited: Query<'w, 's, &'static InheritedVisibility>,
    parents: Query<'w, 's, &'static ChildOf>,
}

impl LightVisibility<'_, '_> {
    /// A light or a blocker need have no `Visibility` of its own to be hidden with an ancestor.
    fn is_shown(&self, light: Entity) -> bool {
        let mut lineage = std::iter::once(light).chain(self.parents.iter_ancestors(light));
        lineage.find_map(|entity| self.inherited.get(entity).ok()).is_none_or(|shown| shown.get())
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

/// What limits the cameras that a light is for.
type LayersAndRange = (Option<&'static RenderLayers>, Option<&'static VisibilityRange>);

pub(super) fn collect_lights(
    settings: Res<ShSettings>,
    sky: Res<Sky>,
    all_lights: Query<(Entity, &ShLight, &GlobalTransform, LayersAndRange)>,
    all_blockers: Query<(Entity, &ShBlocker, &GlobalTransform)>,
    visibility: LightVisibility,
    mut active: ResMut<ActiveLights>,
    mut stats: ResMut<LightingStats>,
) {
    let start = Instant::now();
    let mut lights: Vec<(Vec3, ShLight)> = (all_lights.iter())
        .filter(|(entity, light, transform, (layers, range))| {
            light.outer_metres > 0.0
                && visibility.is_shown(*entity)
                && visibility.has_camera(transform.translation(), *layers, *range)
        })
        .map(|(_, light, transform, _)| {
            let (radius_metres, bounce) =
                (light.radius_metres * settings.radius_scale, light.bounce * settings.bounce_scale);
            (transform.translation(), ShLight { radius_metres, bounce, ..*light })
        })
        .collect();
    let blockers: Vec<_> = (all_blockers.iter())
        .filter(|(entity, ..)| settings.enabled && visibility.is_shown(*entity))
        .map(|(_, blocker, transform)| blocker.placed(transform))
        .collect();
    let mut sky = sky.0;
    if !settings.enabled {
        // This stands in for a plain forward renderer: flat ambient light, and the nearest few lights.
        let camera = visibility.cameras.iter().find(|(camera, ..)| camera.is_active);
        let eye = camera.map_or(Vec3::ZERO, |(_, transform, _)| transform.translation());
        lights.sort_by(|a, b| a.0.distance_squared(eye).total_cmp(&b.0.distance_squared(eye)));
        lights.truncate(MOST_REAL_LIGHTS);
        for (_, light) in &mut lights {
            *light = ShLight::focus(light.color, light.inner_metres, light.outer_metres);
        }
        sky = Sh::ambient(sky.mean());
    }
    *stats = LightingStats { lights: lights.len(), ..default() };
    if active.is_added()
        || settings.is_changed()
        || sky != active.sky
        || lights != active.grid.lights
        || blockers != active.grid.blockers
    {
        active.grid.rebuild(lights, blockers);
        active.sky = sky;
    }
    stats.cost += start.elapsed();
}
