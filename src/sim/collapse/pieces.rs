//! A piece's life: held where it stood, falling as a rigid body, and then still for good.

use std::collections::BTreeMap;
use std::sync::Arc;

use bevy::prelude::*;
use serde::Serialize;

use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::sim::flammable::{Burning, Flammable};
use crate::sim::{ActorKind, Body, GroundAnchor, Id, Level, Looks, Physics, PieceKind};
use crate::sim::{STEPS_PER_METRE, Shape, sorted};
use crate::world::ground_position;

/// A house that would make more than this many fall at once leaves only its ruin.
pub(super) const MAX_FALLING: usize = 96;
/// With more than this, the oldest rubble is gone.
const MAX_RUBBLE: usize = 240;
/// A piece is rubble once it has been still for the first of these ticks, or has fallen for the second.
const REST_TICKS: [u16; 2] = [8, 360];
const BURNING_TICKS: u32 = 1200;
const KILOGRAMS_PER_CUBIC_METRE: f32 = 300.0;

/// It is not yet in the physics, and sags by this much in each tick.
#[derive(Component, Clone, Default, Serialize)]
pub(super) struct Held {
    pub ticks: u16,
    pub drift: Vec3,
    pub turn: Quat,
    /// What it then collides as.
    pub half_size: Vec3,
}

#[derive(Component, Clone, Default, Serialize)]
pub(super) struct Falling {
    ticks: u16,
    still_ticks: u16,
}

#[derive(Component, Clone, Serialize)]
pub(super) struct Rubble;

/// It goes out after a while, and does not catch again.
#[derive(Component, Clone, Serialize)]
pub(super) struct Smoulders;

/// Where one can walk, as far as that is no longer as the chunks have it.
#[derive(Resource, Clone, Default, Serialize)]
pub(in crate::sim) struct Lanes {
    /// For each such cell, whether what stood there is gone, and how many pieces lie on it.
    #[serde(skip)]
    pub cells: Arc<BTreeMap<Cell, (bool, u16)>>,
    changes: u32,
}

impl Lanes {
    pub(super) fn change(
        &mut self,
        cells: impl Iterator<Item = Cell>,
        change: fn(&mut (bool, u16)),
    ) {
        let all = Arc::make_mut(&mut self.cells);
        cells.for_each(|cell| change(all.entry(cell).or_default()));
        all.retain(|_, state| *state != (false, 0));
        self.changes += 1;
    }
}

/// `size` is what is drawn, and `body` has how it lies and how it will start to move.
pub(super) fn piece(kind: PieceKind, size: Vec3, body: Body, held: Held) -> impl Bundle {
    let looks = Looks {
        look: kind as i64,
        size: (size * STEPS_PER_METRE).as_i64vec3().into(),
        ..default()
    };
    (ActorKind::Piece, looks, body, held, Falling::default(), (Flammable, Smoulders))
}

pub(super) fn give_way(
    mut commands: Commands,
    mut pieces: Populated<(Entity, &mut WorldPosition, &mut Body, &mut Held)>,
) {
    for (entity, mut at, mut body, mut held) in &mut pieces {
        if held.ticks == 0 {
            let mass = 8.0 * held.half_size.element_product() * KILOGRAMS_PER_CUBIC_METRE;
            body.shape = Some(Shape::Slab { half_size: held.half_size, mass });
            commands.entity(entity).remove::<Held>().insert(GroundAnchor);
        } else if held.drift != Vec3::ZERO {
            (*at, body.rotation) = (*at + held.drift, (held.turn * body.rotation).normalize());
        }
        held.ticks = held.ticks.saturating_sub(1);
    }
}

/// The cells in which it is in a person's way. A fence lies flat, and must not shut the gap that it leaves.
fn cells_under(
    at: WorldPosition,
    body: &Body,
    looks: &Looks,
) -> impl Iterator<Item = Cell> + use<> {
    let (half, inverse) = (body.half_size(), body.rotation.inverse());
    let is_fence = looks.look == PieceKind::Fence as i64;
    let is_under = move |cell: &Cell| {
        let middle = (ground_position(*cell) - at).as_vec3().with_y(0.0) + vec3(0.5, 0.0, 0.5);
        !is_fence && (inverse * middle).abs().cmplt(half + 0.5).all()
    };
    Cell::containing(at).disc(half.length().min(12.0) as i64 + 1).filter(is_under)
}

pub(super) fn come_to_rest(
    mut commands: Commands,
    (level, mut physics, mut lanes): (Res<Level>, ResMut<Physics>, ResMut<Lanes>),
    mut falling: Populated<
        (Entity, &Id, &WorldPosition, &mut Body, &Looks, &mut Falling),
        Without<Held>,
    >,
    mut rubble: Query<
        (Entity, &Id, &WorldPosition, &mut Body, &Looks),
        (With<Rubble>, Without<Falling>),
    >,
) {
    let mut count = rubble.iter().len();
    for (entity, _, at, mut body, looks, mut state) in sorted(&mut falling, |row| *row.1) {
        let is_still = body.velocity.length() < 0.25 && body.spin.length() < 0.12;
        *state = Falling {
            ticks: state.ticks + 1,
            still_ticks: (state.still_ticks + 1) * u16::from(is_still),
        };
        if state.still_ticks < REST_TICKS[0] && state.ticks < REST_TICKS[1] {
            continue;
        }
        // One that everyone left behind in mid-air, or that fell through the ground, is dropped.
        let has_landed = body.is_dynamic() && (*at - level.store.ground(*at)).y > -1.0;
        physics.remove(&mut body);
        if has_landed {
            *body = Body::new(Shape::Fixed(body.half_size()), body.rotation);
            lanes.change(cells_under(*at, &body, looks), |(_, pieces)| *pieces += 1);
            commands.entity(entity).remove::<(Falling, GroundAnchor)>().insert(Rubble);
            count += 1;
        } else {
            commands.entity(entity).despawn();
        }
    }
    if count > MAX_RUBBLE {
        for (entity, _, at, mut body, looks) in
            sorted(&mut rubble, |row| *row.1).into_iter().take(count - MAX_RUBBLE)
        {
            lanes.change(cells_under(*at, &body, looks), |(_, pieces)| *pieces -= 1);
            physics.remove(&mut body);
            commands.entity(entity).despawn();
        }
    }
}

pub(super) fn burn_out(
    mut commands: Commands,
    pieces: Populated<(Entity, &Burning), With<Smoulders>>,
) {
    for (entity, _) in pieces.iter().filter(|(_, burning)| burning.0 >= BURNING_TICKS) {
        commands.entity(entity).remove::<(Burning, Flammable, Smoulders)>();
    }
}
