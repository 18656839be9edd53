//! The harmonic lights, and the probes that they light.

mod radiosity;
mod sources;

use bevy::math::I64Vec3;
use bevy::prelude::*;

pub(super) use self::sources::lamp;
use super::scenery::Scenery;
use super::{Graphics, Quality, ViewState, ViewSystems};
use crate::fire::Cell;
use crate::frame::Switch;
use crate::lighting::{ProbeGrid, ShLightingPlugin, ShSettings};
use crate::position::{RenderOrigin, WorldPosition};
use crate::world::ground_position;

const PROBE_METRES: f32 = 4.0;

pub(super) fn plugin(app: &mut App) {
    app.add_plugins(ShLightingPlugin::with_room_for(512))
        .add_systems(Update, (apply_settings, sources::place).in_set(ViewSystems::Effects))
        .add_systems(PostUpdate, lay_probes.in_set(ViewSystems::RenderSpace));
}

/// Any change of the settings makes every object gather its light again.
fn apply_settings(
    view: Res<ViewState>,
    graphics: Res<Graphics>,
    mut settings: ResMut<ShSettings>,
    mut quality: Local<Option<Quality>>,
) {
    if quality.replace(graphics.quality) != Some(graphics.quality) {
        settings.real_lights = graphics.either(1, 2);
    }
    let is_on = view.switches.is_on(Switch::ShLighting);
    settings.map_unchanged(|light| &mut light.enabled).set_if_neq(is_on);
}

fn lay_probes(
    view: Res<ViewState>,
    scenery: Res<Scenery>,
    origin: Res<RenderOrigin>,
    mut grid: ResMut<ProbeGrid>,
    mut laid: Local<Option<WorldPosition>>,
) {
    // On the world's own grid, so that the light does not swim as the camera moves.
    const SNAP: i64 = 2 * PROBE_METRES as i64;
    let metres = view.eye.position.whole_metres().div_euclid(I64Vec3::splat(SNAP)) * SNAP
        - (ProbeGrid::SIDE as f32 * PROBE_METRES) as i64 / 2;
    let least = ground_position(Cell::new(metres.x, metres.z));
    if laid.replace(least) == Some(least) && !scenery.is_changed() && !origin.is_changed() {
        return;
    }
    let render = origin.to_render(view.place(least));
    *grid = ProbeGrid::new(render.xz(), PROBE_METRES, |at| {
        let ground = scenery.under(least + (at - render.xz()).round().extend(0.0).xzy());
        render.y + ground.map_or(0.0, |(loaded, within)| loaded.chunk.height(within.xz())) + 1.0
    });
}
