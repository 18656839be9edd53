//! A house that has burnt far enough becomes pieces. Its roof sags and falls in, and then its walls topple.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::prelude::*;
use serde::Serialize;

use super::pieces::{Sagging, new_piece};
use crate::frame::{BurnMap, PieceKind};
use crate::rng::{HashRng, RngSeed, Stream};
use crate::sim::flammable::Burning;
use crate::sim::physics::{Felled, RUIN_METRES};
use crate::sim::wildfire::BurnTracker;
use crate::sim::{Body, Level, Physics, Rotation, StatePart};
use crate::world::{Chunk, ROOF_PITCH, Thing, ThingKind, corner};

const SAG_TICKS: u16 = 100;
const WALL_METRES: f32 = 0.4;

/// The burn as it was when houses were last looked at.
#[derive(Resource, Clone, Default, Serialize)]
pub(super) struct LastBurn {
    #[serde(skip)]
    burn: BurnMap,
}

/// A piece along its house's own axes, with the ridge along x.
struct Panel {
    kind: PieceKind,
    size: Vec3,
    centre: Vec3,
    rotation: Rotation,
    /// How it starts to move.
    velocity: Vec3,
    spin: Vec3,
    sagging: Sagging,
}

/// Each is built on the side toward +z, and then turned to its own.
fn parts(house: &Thing, rng: &mut HashRng) -> Vec<(Rotation, Panel)> {
    let ((half, _), eaves, mut parts) = (house.ridge_plan(), house.metres().y, Vec::new());
    let roof = if house.kind == ThingKind::ThatchedHouse {
        PieceKind::Thatch
    } else {
        PieceKind::Shingles
    };
    for (side, end) in [(0.0, -1.0), (0.0, 1.0), (PI, -1.0), (PI, 1.0)] {
        let size = vec3(half.x, 0.3, half.y * ops::hypot(1.0, ROOF_PITCH));
        let centre =
            vec3(end * half.x / 2.0, eaves + half.y * ROOF_PITCH / 2.0 + 0.1, half.y / 2.0);
        // It hinges at the eaves and at the gable, so the middle of the ridge sinks most.
        let sagging = Sagging {
            ticks: SAG_TICKS + rng.below(30) as u16,
            drift: vec3(0.0, -0.17 * half.y, 0.0) / f32::from(SAG_TICKS),
            turn: Rotation::from_scaled_axis(vec3(-0.2, 0.0, 0.2 * end) / f32::from(SAG_TICKS)),
            half_size: size * vec3(0.36, 0.5, 0.33),
            ..default()
        };
        let rotation = Rotation::from_rotation_x(ops::atan(ROOF_PITCH));
        let (velocity, spin) =
            (vec3(-0.3 * end, -0.5, -0.5), vec3(-rng.between(0.8, 1.6), 0.0, 0.5 * end));
        parts.push((
            Rotation::from_rotation_y(side),
            Panel { kind: roof, size, centre, rotation, velocity, spin, sagging },
        ));
    }
    for quarter in 0..4u8 {
        let (kind, half) =
            if quarter % 2 == 0 { (PieceKind::Wall, half) } else { (PieceKind::Gable, half.yx()) };
        let size = vec3(2.0 * half.x, (eaves - RUIN_METRES).max(0.3), WALL_METRES);
        let half_size = (size / 2.0 - vec3(WALL_METRES + 0.2, 0.02, 0.0)).max(Vec3::splat(0.1));
        let sagging =
            Sagging { ticks: SAG_TICKS + 60 + rng.below(150) as u16, half_size, ..default() };
        let centre = vec3(0.0, RUIN_METRES + size.y / 2.0, half.y - WALL_METRES / 2.0);
        // It turns about its foot.
        let tip = rng.between(0.7, 1.1) * (3.0 / size.y).sqrt();
        let (velocity, spin) =
            (Vec3::Z * tip * size.y / 2.0, vec3(tip, rng.between(-0.15, 0.15), 0.0));
        parts.push((
            Rotation::from_rotation_y(f32::from(quarter) * FRAC_PI_2),
            Panel { kind, size, centre, rotation: Rotation::IDENTITY, velocity, spin, sagging },
        ));
    }
    parts
}

/// Houses in a row overlap, and a piece must not start inside the one next door.
fn is_clear(chunk: &Chunk, house: &Thing, centre: Vec3, rotation: Rotation, half: Vec3) -> bool {
    let others =
        || chunk.all_things().filter(|other| other.is_building() && other.place != house.place);
    [-1.0, 0.0, 1.0].into_iter().all(|along| {
        let point = centre + rotation * (Vec3::X * half.x * along);
        others().all(|other| other.metres_to(point.xz()) > 0.0)
    })
}

pub(super) fn bring_down(
    mut commands: Commands,
    level: Res<Level>,
    fire: Res<BurnTracker>,
    seed: Res<RngSeed>,
    mut last: ResMut<LastBurn>,
    mut felled: ResMut<Felled>,
    mut physics: ResMut<Physics>,
) {
    if last.burn.is(&fire.map) {
        return;
    }
    let before = std::mem::replace(&mut last.burn, fire.map.clone());
    for (key, ..) in fire.map.changes_since(&before) {
        for seen in level.store.chunk(key).all_things().filter(|thing| thing.is_building()) {
            if felled.has(key, seen) || fire.map.is_standing(key, seen) {
                continue;
            }
            felled.fell(&mut physics, key, seen);
            let (home, house) = seen.at_owner(key);
            if !house.kind.is_house() {
                continue;
            }
            let (chunk, [x, z]) = (level.store.chunk(home), house.place.map(i64::from));
            let mut rng = seed.rng(Stream::named("collapse").at(home.x, home.z).at(x, z));
            for (side, Panel { kind, size, centre, rotation, velocity, spin, mut sagging }) in
                parts(&house, &mut rng)
            {
                let turn = Rotation::of_ridge(&house) * side;
                let (centre, rotation) = (chunk.foot(&house) + turn * centre, turn * rotation);
                (sagging.drift, sagging.turn) =
                    (turn * sagging.drift, turn * sagging.turn * turn.inverse());
                if is_clear(&chunk, &house, centre, rotation, sagging.half_size) {
                    let body = Body::thrown(rotation, turn * velocity, turn * spin);
                    let entity = StatePart::Physics.entity_at(corner(home) + centre);
                    commands.spawn((entity, new_piece(kind, size, body, sagging), Burning(1)));
                }
            }
        }
    }
}
