//! One tick of a hose's physics. It is a chain of masses, whose links resist stretching, and which water
//! pressure straightens. The well pins one end, and the holder's hand pulls the other.

use std::sync::LazyLock;

use bevy::prelude::*;

use super::walls::{MAX_MOVE_METRES, Walls, push_out, turn_back};
use crate::frame::TICK_SECONDS;
use crate::sim::GRAVITY;
use crate::sim::springs::{MassSpring, Solver, Spring};

pub(super) const LINKS: usize = 40;
pub(super) const LINK_METRES: f32 = 1.0;
const RADIUS_METRES: f32 = 0.04;
const KILOGRAMS_PER_LINK: f32 = 0.5;
const FRICTION: f32 = 0.3;
const ROUNDS: u32 = 8;
/// In newtons a metre: along it, across each bend, at the well, and in the hand. With a stiffer hose,
/// these few rounds would drag the masses behind a corner the wrong way, into folds.
const STIFFNESS: [f32; 4] = [4500.0, 300.0, 1e7, 1500.0];
/// The hand pulls from no further off than this. That bounds its force, and so the stretch.
const MAX_PULL_METRES: f32 = 0.1;
const MAX_STRETCH: f32 = 1.03;
/// Under pressure, two links span at least this share of their length.
const STRAIGHTNESS: f32 = 0.97;

static SOLVER: LazyLock<Solver> = LazyLock::new(|| {
    let spans = |links: usize, newtons_per_metre| {
        (0..=LINKS - links).map(move |n| Spring { ends: [n, n + links], newtons_per_metre })
    };
    let springs = spans(1, STIFFNESS[0]).chain(spans(2, STIFFNESS[1])).collect();
    Solver::new(
        LINKS + 1,
        KILOGRAMS_PER_LINK,
        springs,
        vec![(0, STIFFNESS[2]), (LINKS, STIFFNESS[3])],
        TICK_SECONDS,
    )
});

/// A link resists only being stretched, so they can all start in one place, and pay out in turn.
pub(super) fn wound_up() -> MassSpring {
    MassSpring::at_rest(vec![Vec3::Y * RADIUS_METRES; LINKS + 1])
}

/// `ground` gives the height under a place.
pub(super) fn step(
    masses: &mut MassSpring,
    hand: Option<Vec3>,
    is_pressurised: bool,
    walls: &Walls,
    ground: impl Fn(Vec3) -> f32,
) {
    let floors: Vec<f32> =
        masses.places.iter().map(|place| ground(*place) + RADIUS_METRES).collect();
    for ((place, velocity), floor) in masses.places.iter().zip(&mut masses.velocities).zip(&floors)
    {
        if place.y > floor + 0.02 {
            velocity.y -= GRAVITY * TICK_SECONDS;
        } else {
            let level =
                velocity.with_y(0.0).move_towards(Vec3::ZERO, FRICTION * GRAVITY * TICK_SECONDS);
            *velocity = level.with_y(velocity.y.min(0.0));
        }
    }
    let coasting = masses.places[LINKS] + masses.velocities[LINKS] * TICK_SECONDS;
    let pinned = [
        Vec3::Y * RADIUS_METRES,
        hand.map_or(coasting, |hand| coasting.move_towards(hand, MAX_PULL_METRES)),
    ];
    let wanted = |[a, b]: [usize; 2], length: f32, places: &[Vec3]| match b - a {
        1 => length.min(LINK_METRES),
        _ if is_pressurised => {
            // What is still wound up, or heaped, has no bend to straighten.
            let links = [a, b].map(|end| places[end].distance(places[a + 1]));
            length.max(
                (links[0] + links[1])
                    * STRAIGHTNESS
                    * f32::from(links[0].min(links[1]) > LINK_METRES / 2.0),
            )
        }
        _ => length,
    };
    let contacts = walls.contacts(&masses.places);
    let mut places =
        SOLVER.solve(masses, &pinned, ROUNDS, wanted, |places| push_out(&contacts, places));
    // A hose that comes up short at a run would bounce like elastic, where canvas does not give.
    for n in 1..=LINKS {
        places[n] = places[n - 1].move_towards(places[n], MAX_STRETCH * LINK_METRES);
    }
    push_out(&contacts, &mut places);
    places
        .iter_mut()
        .zip(&masses.places)
        .for_each(|(to, from)| *to = from.move_towards(*to, MAX_MOVE_METRES));
    turn_back(&contacts, &masses.places, &mut places);
    places.iter_mut().zip(floors).for_each(|(place, floor)| place.y = place.y.max(floor));
    SOLVER.finish(masses, places);
}
