//! Flags and washing, which show the wind. Each is a small sheet of masses and springs, pinned along one
//! edge, and only the few nearest to the player are simulated.

use std::sync::LazyLock;

use bevy::prelude::*;
use serde::Serialize;

use super::springs::{MassSpring, Solver, Spring};
use super::{GRAVITY, Level, Live, NextFrame, PublishApp, StatePart, Tick, TickSystems, sorted};
use crate::fire::Weather;
use crate::frame::{self, CLOTH_MASSES, ClothLook, TICK_SECONDS, cloth_at_rest};
use crate::position::WorldPosition;
use crate::rewind::{RewindApp, RewindId};
use crate::world::{chunk_at, chunks_around, corner};

const WIDE: usize = CLOTH_MASSES[0];
const COUNT: usize = WIDE * CLOTH_MASSES[1];
/// Only the nearest few move, within this far. The view draws the rest as they lie at rest.
const MAX_CLOTHS: usize = 4;
const NEAR_METRES: f64 = 60.0;
const TICKS_PER_LOOK: u64 = 60;
const TICKS_PER_STEP: u64 = 2;
const SECONDS: f32 = TICK_SECONDS * TICKS_PER_STEP as f32;
/// The share of the air's velocity that it takes up in a second: across its face, and along it.
const DRAG: [f32; 2] = [16.0, 5.0];
/// Wet washing is heavy, and takes this share of the wind that a flag does.
const WASHING_LIGHTNESS: f32 = 0.12;

#[derive(Component, Clone, Serialize)]
pub(super) struct Cloth {
    /// How its masses lie when nothing moves them.
    rest: Vec<Vec3>,
    look: ClothLook,
}

static SOLVER: LazyLock<Solver> = LazyLock::new(|| {
    let apart = |[a, b]: [usize; 2]| [(a % WIDE).abs_diff(b % WIDE), (a / WIDE).abs_diff(b / WIDE)];
    let pairs = (0..COUNT).flat_map(|b| (0..b).map(move |a| [a, b]));
    let spring = |ends| match apart(ends) {
        [0, 1] | [1, 0] => Some(Spring { ends, newtons_per_metre: 120.0 }),
        [1, 1] => Some(Spring { ends, newtons_per_metre: 0.7 }),
        _ => None,
    };
    Solver::new(
        COUNT,
        0.03,
        pairs.filter_map(spring).collect(),
        (0..WIDE).map(|n| (n, 1e5)).collect(),
        SECONDS,
    )
});

pub(super) fn plugin(app: &mut App) {
    let every = |ticks: u64| move |tick: Res<Tick>| tick.0.is_multiple_of(ticks);
    let systems = (hang.run_if(every(TICKS_PER_LOOK)), blow.run_if(every(TICKS_PER_STEP))).chain();
    app.rewind_component::<Cloth>()
        .add_systems(FixedUpdate, systems.in_set(TickSystems::Cloth))
        .publish(publish);
}

fn publish(
    mut frame: ResMut<NextFrame>,
    cloths: Query<(&RewindId, &WorldPosition, &MassSpring, &Cloth)>,
) {
    for (id, foot, masses, cloth) in sorted(cloths, |row| *row.0) {
        let points = std::array::from_fn(|n| *foot + masses.places[n]);
        frame.cloths.push(frame::Cloth { id: (*id).into(), points, look: cloth.look });
    }
}

fn hang(
    mut commands: Commands,
    level: Res<Level>,
    feet: Single<&WorldPosition, With<Live>>,
    cloths: Query<(Entity, &WorldPosition), With<Cloth>>,
) {
    let mut wanted = Vec::new();
    for key in chunks_around(chunk_at(**feet), 2) {
        let chunk = level.store.chunk(key);
        let hung = chunk
            .things
            .iter()
            .filter_map(|thing| Some((corner(key) + chunk.foot(thing), cloth_at_rest(thing)?)));
        wanted.extend(hung.filter(|(foot, ..)| (*foot - **feet).length() < NEAR_METRES));
    }
    wanted.sort_by(|a, b| (a.0 - **feet).length().total_cmp(&(b.0 - **feet).length()));
    wanted.truncate(MAX_CLOTHS);
    for (entity, _) in
        cloths.iter().filter(|(_, foot)| wanted.iter().all(|cloth| cloth.0 != **foot))
    {
        commands.entity(entity).despawn();
    }
    for (foot, (places, look)) in wanted {
        if cloths.iter().all(|(_, known)| *known != foot) {
            let parts = (Cloth { rest: places.into(), look }, MassSpring::at_rest(places.into()));
            commands.spawn((StatePart::Physics.entity_at(foot), parts));
        }
    }
}

fn blow(
    weather: Res<Weather>,
    tick: Res<Tick>,
    mut cloths: Populated<(&RewindId, &Cloth, &mut MassSpring)>,
) {
    let wind = weather.wind.velocity().extend(0.0).xzy();
    for (id, Cloth { rest, look }, mut masses) in &mut cloths {
        let lightness = if look.is_washing { WASHING_LIGHTNESS } else { 1.0 };
        let MassSpring { places, velocities } = &mut *masses;
        for (n, velocity) in velocities.iter_mut().enumerate() {
            let (row, column) = ((n / WIDE).max(1), (n % WIDE).max(1));
            let sides = [
                places[row * WIDE + n % WIDE] - places[(row - 1) * WIDE + n % WIDE],
                places[n / WIDE * WIDE + column] - places[n / WIDE * WIDE + column - 1],
            ];
            let normal = sides[0].cross(sides[1]).normalize_or_zero();
            // Eddies run down it from the held edge.
            let phase = ((tick.0 + u64::from(id.0) * 7) % 45) as f32 / 45.0 * std::f32::consts::TAU;
            let air = wind
                + normal
                    * wind.length()
                    * 0.3
                    * ops::sin(phase - 1.7 * (n / WIDE) as f32 + 0.5 * column as f32)
                - *velocity;
            let push = normal * air.dot(normal) * DRAG[0]
                + air * DRAG[1] * (wind.length() / 2.0).clamp(0.5, 2.0);
            *velocity += (push * lightness - Vec3::Y * GRAVITY * 0.5) * SECONDS;
        }
        let places = SOLVER.solve(
            &masses,
            &rest[..WIDE],
            4,
            |[a, b], _, _| rest[a].distance(rest[b]),
            |_| {},
        );
        SOLVER.finish(&mut masses, places);
    }
}
