//! Scripted tests of hoses, water, carts, collapsing houses and the crew.

mod collapse;
mod crew;
mod hoses;
mod water;

use std::sync::Arc;

use bevy::prelude::*;

use super::{CART, CRATE, PIECE, STUMP, of_kind, play};
use crate::fire::Cell;
use crate::frame::GroundState;
use crate::frame::{
    Actor, ActorKind, FULL_TANK, Frame, Imprint, Interaction, Mood, Order, Reply, Wetness,
};
use crate::position::WorldPosition;
use crate::session::{LiveSession, MarkKind, Start};
use crate::sim::{Scenario, Simulation, TickInput};
use crate::world::{ChunkKey, ground_position};

/// Level ground round (x, 0), with the player there and facing north.
fn yard_at(x: i64, rest: &str) -> Start {
    let mut text = format!(
        "home_village = false\nstart = {{ x = @0 }}\n{rest}
        [[sculpt]]\npoints = [[@0, 0]]\nwidth = 200\nlevel = 2\n[[paint]]\npoints = [[@0, 0]]\nwidth = 200\ncover = 'grass'"
    );
    // `@N` is N metres east of there.
    while let Some(at) = text.find('@') {
        let end = at
            + 1
            + text[at + 1..].find(|sign: char| !sign.is_ascii_digit() && sign != '-').unwrap();
        let metres = x + text[at + 1..end].parse::<i64>().unwrap();
        text.replace_range(at..end, &metres.to_string());
    }
    Start { scenario: Scenario::parse("yard", &text).unwrap(), ..default() }
}

fn frames(rest: &str, script: &str) -> Vec<Arc<Frame>> {
    let mut recording = play(LiveSession::new(&yard_at(0, rest), None), script).recording;
    (0..=recording.length()).map(|tick| recording.track.frame(tick)).collect()
}

fn last(rest: &str, script: &str) -> Arc<Frame> {
    frames(rest, script).pop().unwrap()
}

fn metres(position: WorldPosition) -> Vec3 {
    (position - WorldPosition::ZERO).as_vec3()
}

fn orders(frame: &Frame) -> Vec<Order> {
    frame.villager_actors().filter_map(|(_, villager)| villager.order).collect()
}

fn hose(frame: &Frame) -> Vec<Vec3> {
    frame.hoses.iter().flat_map(|hose| &hose.points).copied().map(metres).collect()
}

fn soil(frame: &Frame, x: i64, z: i64) -> Wetness {
    let (key, index) = ChunkKey::locate(Cell::new(x, z));
    Wetness(frame.soil.cells(key)[index])
}

const WELL: &str = "{ kind = 'well', x = @0, z = 3 }";
const BURNING_HOUSE: &str = "{ kind = 'house', x = @-14, z = -14 }";
const ITS_FIRE: &str =
    "fire = [{ x = @-16, to_x = @-12, z = -14 }]\nroad = [{ points = [[@-14, -14]], width = 30 }]";
const HAMLET: &str = "{ kind = 'safe-ground', x = @20, z = 20 }, { kind = 'villager', x = @4, z = -3 }, { kind = 'villager', x = @-5, z = 2 },
    { kind = 'villager', x = @6, z = 6 }, { kind = 'villager', x = @-7, z = 8 }, { kind = 'villager', x = @9, z = 9 }";

#[test]
fn restoring_at_every_tick_of_a_hose_a_collapse_water_and_orders_changes_nothing_near_or_far() {
    let things = "{ kind = 'pump', x = @14, z = -4 }, { kind = 'flag', x = @3, z = 4 }, { kind = 'fence', x = @0, z = -9 }, { kind = 'cart', x = @-2, z = -16, facing = 90 }";
    let level = format!(
        "wind = [{{ speed = 1, toward = 270 }}]\nplace = [{WELL}, {HAMLET}, {things}, {}]\n{}",
        BURNING_HOUSE.replace("z = -14", "z = -34"),
        ITS_FIRE.replace("-14 }", "-34 }").replace("-14]", "-34]")
    );
    let script = "interact\nwait 0.1\nturn 60\norder hose\nwait 0.1\nturn 90\norder dig\nwait 0.1\nturn -150\norder follow\nuse 4\nwalk 1.8\ntool axe\npitch -20\nuse 1
        wait 2\nsprint 1.1\ninteract\ntravel {} -16\nwait 0.1\ninteract\nturn 90\nsprint 5\nwait 22\norder shelter\nwait 12";
    for x in [0, 7_000_000_000_300] {
        let (start, mut kinds) = (yard_at(x, &level), Vec::new());
        let [mut steady, mut restored, mut other] = [(); 3]
            .map(|()| Simulation::new(&start.scenario, start.scenario.store(), start.switches));
        let recording =
            play(LiveSession::new(&start, None), &script.replace("{}", &x.to_string())).recording;
        for (input, _) in &recording.ticks {
            let snapshot = restored.snapshot();
            restored.step(&TickInput { right: 127, ..default() });
            std::mem::swap(&mut restored, &mut other);
            restored.restore(&snapshot);
            restored.step(input);
            steady.step(input);
            assert!(
                restored.frame() == steady.frame() && restored.state_hash() == steady.state_hash(),
                "{x}: tick {}",
                steady.tick()
            );
            kinds.extend(
                orders(steady.frame())
                    .into_iter()
                    .filter(|order| !kinds.contains(order))
                    .take(1)
                    .collect::<Vec<_>>(),
            );
        }
        let frame = steady.frame();
        let moved = (of_kind(frame, CART)[0].position - ground_position(Cell::new(x - 2, -16)))
            .xz()
            .length();
        assert!(
            recording.track.marks().iter().any(|mark| mark.kind == MarkKind::HouseLost)
                && moved > 2.0,
            "{moved}"
        );
        assert_eq!((frame.hoses.len(), of_kind(frame, PIECE).len()), (2, 9));
        assert!(!frame.cloths.is_empty());
        assert!(kinds.len() == 3 && frame.soil.patches().count() > 0, "{kinds:?}");
    }
}
