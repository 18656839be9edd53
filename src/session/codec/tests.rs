//! Tests that every variant of every enum in a frame survives encoding and decoding.

use bevy::prelude::*;
use strum::VariantArray;

use super::row::Row;
use super::*;
use crate::frame::*;
use crate::position::WorldPosition;

fn through_bytes(frame: &Frame) -> Frame {
    let mut read = PackedFrame::default();
    let (bytes, fits) = key_changes(&read, &PackedFrame::new(frame, &read));
    assert_eq!(fits, Ok(()));
    take_frame(&mut Cursor(&bytes), &mut read, Against::LastKey, Reading::File).unwrap();
    read.unpack()
}

fn each<T: VariantArray + Copy>() -> impl Iterator<Item = T> + Clone {
    T::VARIANTS.iter().copied()
}

fn each_or_none<T: VariantArray + Copy>() -> impl Iterator<Item = Option<T>> {
    each().map(Some).chain([None])
}

fn place(x: f32) -> WorldPosition {
    WorldPosition::default() + vec3(x, 2.5, -7_000_000.0)
}

#[test]
fn every_variant_in_a_status_survives() {
    let mut all = Vec::new();
    let mut add = |change: &dyn Fn(&mut Status)| change(all.push_mut(Status::default()));
    each().for_each(|tool| add(&|status| status.player.tool = tool));
    each().for_each(|offer| add(&|status| status.player.interaction = offer));
    each().for_each(|reply| {
        add(&|status| status.crew = CrewStatus::said(reply, Some(ActorId(0)), 8))
    });
    each().for_each(|switch| add(&|status| status.switches.set(switch, false)));
    each().for_each(|medal: Medal| add(&|status| status.mission.medals.0[medal as usize] = true));
    (0..3).for_each(|lane| add(&|status| status.echoes.is_taken[lane] = true));
    for outcome in [Outcome::Won, Outcome::Lost] {
        add(&|status| status.mission.outcome = outcome);
    }
    for status in all {
        assert_eq!(through_bytes(&Frame { status, ..default() }).status, status);
    }
}

#[test]
fn every_kind_of_actor_and_objective_survives_with_every_variant_in_it() {
    let (aim, size) = (Some(vec3(1.5, -0.25, 3.0)), vec3(4.0, 2.5, 0.375));
    let mut kinds = vec![ActorKind::Player, ActorKind::Stump, ActorKind::Burst { age_ticks: 7 }];
    kinds.push(ActorKind::Cart { rolled_metres: -1234.5 });
    kinds.extend(each().map(|kind| ActorKind::Prop(Prop { kind, is_alight: true })));
    kinds.extend(each().map(|kind| ActorKind::Piece(Piece { kind, size, is_alight: false })));
    kinds.extend(each().map(|tool| ActorKind::Echo(Echo { lane: 2, last_tick: 99, tool, aim })));
    for mood in each() {
        kinds
            .extend(each_or_none().map(|order| ActorKind::Villager(Villager { mood, order, aim })));
    }
    let foot = |x| Foot { foothold: place(x), toward: Vec2::X, swing: 0.25 };
    let stride = Some(Stride { feet: [foot(-0.5), foot(0.5)], velocity: vec2(1.5, -2.0) });
    let actor =
        |(id, kind)| Actor { scale: 1.25, stride, ..Actor::new(ActorId(id), kind, place(0.0)) };
    let goals = each_or_none().map(|casualty| ObjectiveKind::Survive { until_tick: 600, casualty });
    let (place, most) = (crate::fire::Cell::new(-8_000_000_000_000, 8_000_000_000_000), u64::MAX);
    let goals = goals.chain([
        ObjectiveKind::KeepHouses { needed: 5 },
        ObjectiveKind::Contain { ticks_to_hold: Some(90), fires_to_come: 2 },
        ObjectiveKind::Evacuate { place, arrived: 3, needed: 7 },
        ObjectiveKind::KeepRoad { closed_at: Some(place), closed_ticks: most, max_ticks: most },
        ObjectiveKind::Protect { place, is_alight: true },
        ObjectiveKind::PlannedBurn {
            percent: 9,
            needed_percent: 80,
            by_tick: most,
            outside: Some([most; 2]),
        },
    ]);
    let frame = Frame {
        actors: (1..).zip(kinds).map(actor).collect(),
        objectives: goals
            .flat_map(|kind| each().map(move |state| Objective { kind, state }))
            .collect(),
        ..default()
    };
    assert_eq!(through_bytes(&frame), frame);
}

#[test]
fn hoses_cloths_embers_and_waypoints_survive() {
    let hose = |id, holder, burnt_link| Hose {
        id: ActorId(id),
        points: [0.0, 1.0, 2.0].map(place).into(),
        is_pressurised: true,
        holder,
        burnt_link,
    };
    let (points, look) = ([place(4.0); _], ClothLook { is_washing: true, variant: 200 });
    let flight = vec3(30.0, -1.0, 2.5);
    let frame = Frame {
        hoses: vec![hose(4, Some(ActorId(1)), None), hose(6, None, Some(0))],
        cloths: vec![Cloth { id: ActorId(5), points, look }],
        embers: vec![Ember { id: 3, from: place(1.0), flight, thrown_tick: 8, flight_ticks: 90 }],
        waypoints: [1890, 1920].map(|tick| Waypoint { lane: 1, tick, position: place(9.0) }).into(),
        ..default()
    };
    assert_eq!(through_bytes(&frame), frame);
}

#[test]
fn a_kind_of_actor_or_of_prop_that_a_later_release_added_is_left_out() {
    let known = Actor::new(ActorId(1), ActorKind::Prop(default()), place(0.0));
    let mut packed = PackedFrame::new(&Frame { actors: vec![known], ..default() }, &default());
    for (id, field) in [(2, 0), (3, 25)] {
        packed.rows.push_mut(Row { id, ..packed.rows[0] }).fields[field] = 99;
    }
    assert_eq!(packed.unpack().actors, [known]);
}

#[test]
fn the_goal_of_an_older_session_becomes_two_objectives() {
    use ObjectiveState::{Failed, Met, Pending};
    for (code, outcome, states, casualty) in [
        (0, Outcome::Playing, [Pending, Met], None),
        (1, Outcome::Won, [Met, Met], None),
        (2, Outcome::Lost, [Pending, Failed], None),
        (3, Outcome::Lost, [Failed, Met], Some(Casualty::Villager)),
        (4, Outcome::Lost, [Failed, Met], Some(Casualty::Player)),
    ] {
        let mut packed = PackedFrame::default();
        (packed.status[25], packed.status[28], packed.status[29]) = (4, 600, code);
        let kinds = [
            ObjectiveKind::Survive { until_tick: 600, casualty },
            ObjectiveKind::KeepHouses { needed: 4 },
        ];
        let objectives = [0, 1].map(|n| Objective { kind: kinds[n], state: states[n] });
        let frame = packed.unpack();
        assert_eq!((frame.mission.outcome, frame.objectives), (outcome, objectives.into()));
    }
}
