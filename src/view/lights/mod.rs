//! Lights, shadows and reflections.
//!
//! Every fire, lantern and window is a light of [`crate::lighting`], which sums any number of them into
//! spherical harmonics. Small things gather their own light. The ground and buildings read a grid of
//! probes, which is laid out here to follow the eye. The sun's shadows and the reflections are further
//! cameras, which draw the scenery into textures.
//!
//! The shadow map of what stands still is kept between frames. When the eye, the sun or the world has changed,
//! the next one is drawn over up to 24 frames. At `low`, each frame copies it and adds what moves; it is too
//! coarse for a house's eaves to shadow its own walls. At `high`, a finer map of all that is near is drawn in
//! every frame. With occlusion culling on, whatever stands wholly in the shadow of a house is left out of the
//! maps.
//!
//! Each house and wall within 70 m blocks lights, so a fire behind a house does not light the lane in front of
//! it. On leaves, grass and cloth the sun is a trilight, whose side and back colours are the light that gets
//! through.
//!
//! For bounced light, each house within 60 m has a light on each wall and on the ground before each wall. Each
//! of those shines with what the sun and the fires within 44 m throw on it. Instant radiosity usually puts its
//! lights where rays land, which flickers. These stay in place, and only their brightness changes.
//!
//! Reflections, at `high`, come from a cube map that is drawn from the eye in every frame. Its parallax is
//! corrected against a box that is fitted to the nearest walls. It holds no ground, sky or smoke, and the sky's
//! gradient is used where it is clear.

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
