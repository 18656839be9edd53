//! Lights, shadows and reflections.
//!
//! Every fire, lantern and window is a light of [`crate::lighting`], which sums any number of them into
//! spherical harmonics. Small things gather their own light. The ground and buildings read a grid of
//! probes, which is laid out here to follow the eye. The sun's shadows and the reflections are further
//! cameras, which draw the scenery into textures.

mod blockers;
mod parallax_box;
mod radiosity;
mod reflections;
mod roof_heightmap;
mod shadow_casters;
mod shadows;
mod sources;

use bevy::math::I64Vec3;
use bevy::prelude::*;

use super::scene::{Graphics, ViewState, ViewSystems};
use super::terrain::Terrain;
use crate::fire::Cell;
use crate::frame::Switch;
use crate::lighting::{ProbeGrid, ShLightingPlugin, ShSettings};
use crate::position::{RenderOrigin, WorldPosition};
use crate::render::Quality;
use crate::world::ground_position;

/// The distance between neighbouring light probes.
const PROBE_METRES: f32 = 4.0;

pub fn plugin(app: &mut App) {
    app.add_plugins(ShLightingPlugin::with_room_for(512))
        .init_resource::<roof_heightmap::RoofHeightmap>()
        .add_systems(Update, roof_heightmap::update.in_set(ViewSystems::Place))
        .add_systems(
            Update,
            (apply_settings, sources::place, blockers::place).in_set(ViewSystems::Effects),
        )
        .add_systems(PostUpdate, (lay_probes, sources::aim_lamp).in_set(ViewSystems::RenderSpace))
        .add_systems(PostUpdate, reflections::draw.in_set(ViewSystems::Offscreen))
        .add_systems(
            PostUpdate,
            (shadows::draw_far, shadows::draw_near).in_set(ViewSystems::Draws),
        );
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
    terrain: Res<Terrain>,
    origin: Res<RenderOrigin>,
    mut grid: ResMut<ProbeGrid>,
    mut laid: Local<Option<WorldPosition>>,
) {
    // The probes lie on a grid that is fixed in the world, so that the light does not swim as the eye moves.
    const SNAP: i64 = 2 * PROBE_METRES as i64;
    let metres = view.eye.position.whole_metres().div_euclid(I64Vec3::splat(SNAP)) * SNAP
        - (ProbeGrid::SIDE as f32 * PROBE_METRES) as i64 / 2;
    let least = ground_position(Cell::new(metres.x, metres.z));
    if laid.replace(least) == Some(least) && !terrain.is_changed() && !origin.is_changed() {
        return;
    }
    let render = view.to_render(&origin, least);
    *grid = ProbeGrid::new(render.xz(), PROBE_METRES, |at| {
        let ground = terrain.under(least + (at - render.xz()).round().extend(0.0).xzy());
        render.y + ground.map_or(0.0, |(chunk, within)| chunk.height(within.xz())) + 1.0
    });
}
