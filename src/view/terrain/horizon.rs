//! Draws a landscape beyond the chunks, out to the horizon. Its mesh is made again when the camera has
//! moved far enough, or the fire has spread.

use bevy::math::Affine3A;
use bevy::prelude::*;

use super::horizon_mesh::{Horizon, SNAP_METRES};
use crate::fire::Cell;
use crate::position::RenderOrigin;
use crate::render::{CameraCulling, Draw, DrawList, Instance};
use crate::view::scene::{ShadowId, ViewState, materials};
use crate::world::ground_position;

/// The burn on it is brought up to date this often.
const BURN_TICKS: u64 = 60;

pub fn follow_eye(
    mut commands: Commands,
    view: Res<ViewState>,
    known: Option<Res<Horizon>>,
    mut meshes: ResMut<Assets<Mesh>>,
) {
    let Some(landscape) = &view.store.blueprint().landscape else {
        return known.into_iter().for_each(|_| commands.remove_resource::<Horizon>());
    };
    let eye = Cell::containing(view.eye.position);
    let [x, z] = [eye.x, eye.z]
        .map(|metres| (metres + SNAP_METRES / 2).div_euclid(SNAP_METRES) * SNAP_METRES);
    let centre = Cell::new(x, z);
    let is_stale = |known: Res<Horizon>| {
        let has_burnt = !known.frame.arrivals.is(&view.frame.arrivals)
            && known.frame.tick / BURN_TICKS != view.frame.tick / BURN_TICKS;
        has_burnt || known.centre != centre || known.landscape != *landscape
    };
    if known.is_none_or(is_stale) {
        commands.insert_resource(Horizon::new(landscape, &view.frame, centre, &mut meshes));
    }
}

pub fn draw(
    view: Res<ViewState>,
    origin: Res<RenderOrigin>,
    culling: Res<CameraCulling>,
    horizon: If<Res<Horizon>>,
    mut list: ResMut<DrawList>,
) {
    let centre = view.to_render(&origin, ground_position(horizon.centre));
    let instance = Instance::new(Affine3A::from_translation(centre), ShadowId::GROUND.0);
    for (indices, bounds) in &horizon.patches {
        if culling.is_in_frustum(centre + Vec3::from(bounds.center), bounds.half_extents.length()) {
            let draw = Draw::new(&materials::HORIZON, &horizon.mesh, indices.clone(), instance);
            list.eye.draws.extend(culling.scissor_to_box(draw, *bounds));
        }
    }
}
