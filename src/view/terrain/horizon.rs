//! A landscape beyond the chunks, out to the horizon.

mod rings;

use bevy::math::Affine3A;
use bevy::prelude::*;

use self::rings::{Horizon, SNAP_METRES};
use super::draws::{Draw, DrawList, Instance, Sight};
use super::materials::GameMaterial;
use super::models::ShadowId;
use super::{ViewState, ViewSystems};
use crate::fire::Cell;
use crate::position::RenderOrigin;
use crate::world::ground_position;

/// The burn on it is brought up to date this often.
const BURN_TICKS: u64 = 60;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, follow_eye.in_set(ViewSystems::Derive)).add_systems(
        PostUpdate,
        draw.run_if(resource_exists::<Horizon>).in_set(ViewSystems::Draws),
    );
}

fn follow_eye(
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
    let is_stale = |known: Res<Horizon>| {
        let (tick, arrivals) = (view.frame.tick, &view.frame.arrivals);
        let has_burnt = !known.frame.arrivals.is(arrivals)
            && known.frame.tick / BURN_TICKS != tick / BURN_TICKS;
        has_burnt || known.centre != Cell::new(x, z) || known.landscape != *landscape
    };
    if known.is_none_or(is_stale) {
        commands.insert_resource(Horizon::new(
            landscape,
            &view.frame,
            Cell::new(x, z),
            &mut meshes,
        ));
    }
}

fn draw(
    view: Res<ViewState>,
    origin: Res<RenderOrigin>,
    sight: Res<Sight>,
    horizon: Res<Horizon>,
    mut list: ResMut<DrawList>,
) {
    let centre = origin.to_render(view.place(ground_position(horizon.centre)));
    let instance = Instance::new(Affine3A::from_translation(centre), ShadowId::GROUND.0);
    let seen = horizon.patches.iter().filter(|(_, bounds)| {
        sight.reaches(centre + Vec3::from(bounds.center), bounds.half_extents.length())
    });
    let draws = seen.filter_map(|(indices, bounds)| {
        sight.trim(
            Draw::new(GameMaterial::Horizon, &horizon.mesh, indices.clone(), instance),
            *bounds,
        )
    });
    list.eye.draws.extend(draws);
}
