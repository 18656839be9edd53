//! Hoses, water, carts, collapse and the crew, played from scripts.

use std::sync::Arc;

use bevy::prelude::*;

use super::play;
use crate::fire::Cell;
use crate::position::WorldPosition;
use crate::session::{LiveSession, MarkKind, Start};
use crate::sim::{Actor, ActorKind, FULL_TANK, Frame, Interaction, Mood, Order, Reply, Scenario};
use crate::sim::{Simulation, Surface, TickInput, Track, Wetness};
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

fn of_kind(frame: &Frame, kind: ActorKind) -> Vec<Actor> {
    frame.actors.iter().copied().filter(|actor| actor.kind() == kind).collect()
}

fn hose(frame: &Frame) -> Vec<Vec3> {
    of_kind(frame, ActorKind::Hose).iter().map(|mass| metres(mass.position())).collect()
}

fn soil(frame: &Frame, x: i64, z: i64) -> Wetness {
    let (key, index) = ChunkKey::locate(Cell::new(x, z));
    Wetness(frame.soil.cells(key)[index])
}

const WELL: &str = "{ kind = 'well', x = @0, z = 3 }";

#[test]
fn a_hose_holds_the_player_at_its_length_and_stretches_little_at_a_sprint() {
    let all = frames(
        &format!("place = [{WELL}]"),
        "interact\nsprint 9\nturn 90\nsprint 6\nturn 180\nsprint 6\ninteract\nsprint 6",
    );
    let length = |frame: &Arc<Frame>| {
        hose(frame).windows(2).map(|link| link[0].distance(link[1])).sum::<f32>()
    };
    let longest_link = |frame: &Arc<Frame>| {
        hose(frame).windows(2).map(|link| link[0].distance(link[1])).fold(0.0, f32::max)
    };
    let [whole, link] = [&length as &dyn Fn(&Arc<Frame>) -> f32, &longest_link]
        .map(|of| all.iter().map(of).fold(0.0, f32::max));
    let out = |tick: usize| metres(all[tick].gauges.feet()).xz().distance(vec2(0.0, 1.7));
    println!(
        "{whole} m in all, {link} m a link; {} m out after 4 s, {} after 9",
        out(240),
        out(540)
    );
    assert!((40.0..42.0).contains(&whole) && link < 1.05, "{whole} {link}");
    assert!(out(240) > 26.0 && (39.5..42.5).contains(&out(540)) && out(all.len() - 1) > 55.0);
    assert_eq!(all[500].gauges.interaction(), Interaction::DropHose);
}

#[test]
fn a_hose_catches_on_corners_and_never_passes_through_a_wall() {
    let place = format!(
        "place = [{WELL}, {{ kind = 'fence', x = 5, z = -4, size = [6, 1.25, 0.125] }}, {{ kind = 'house', x = -7, z = -8 }}]"
    );
    let boxes = [(vec2(5.0, -4.0), vec2(3.0, 0.0625)), (vec2(-7.0, -8.0), vec2(3.875, 2.75))];
    let round_the_fence = "sprint 1\nturn 90\nsprint 1.6\nturn 90\nsprint 8";
    let round_the_house = "sprint 2.1\nturn -90\nsprint 2.1\nturn -90\nsprint 5\nturn -90\nsprint 3\nuse 2\nturn 170\nsprint 5";
    for (script, corner) in
        [(round_the_fence, vec2(8.0, -4.0)), (round_the_house, vec2(-10.875, -10.75))]
    {
        let all = frames(&place, &format!("interact\n{script}"));
        let along = |frame: &Frame| {
            let links =
                hose(frame).windows(2).map(|link| [link[0].xz(), link[1].xz()]).collect::<Vec<_>>();
            links
                .into_iter()
                .flat_map(|[from, to]| (0..40u8).map(move |n| from.lerp(to, f32::from(n) / 40.0)))
        };
        // A frame rounds each mass to a 128th of a metre.
        let is_inside = |at: Vec2| {
            boxes.iter().any(|(centre, half)| (at - centre).abs().cmplt(half - 0.01).all())
        };
        assert!(all.iter().all(|frame| !along(frame).any(is_inside)), "{script}");
        let caught = &all[9 * 60];
        let taut: f32 = hose(caught).windows(2).map(|link| link[0].distance(link[1])).sum();
        assert!(
            along(caught).any(|at| at.distance(corner) < 0.7) && taut > 25.0,
            "{script}: {taut} {:?}",
            hose(caught)
        );
    }
}

#[test]
fn a_hose_has_endless_water_and_twice_the_reach_and_straightens_under_pressure() {
    let all = frames(
        &format!("place = [{WELL}]"),
        "interact\nwalk 3\nturn 170\nwalk 1\nturn -170\nwait 2\nuse 30",
    );
    let sharpest = |frame: &Frame| {
        let bends = hose(frame)
            .windows(3)
            .map(|three| [three[1] - three[0], three[2] - three[1]])
            .collect::<Vec<_>>();
        bends
            .iter()
            .filter(|[a, b]| a.length().min(b.length()) > 0.6)
            .map(|[a, b]| a.angle_between(*b))
            .fold(0.0, f32::max)
    };
    let (slack, end) = (&all[6 * 60], &all[all.len() - 1]);
    assert!(
        end.gauges.water == i64::from(FULL_TANK)
            && (19.0..21.0).contains(&end.gauges.aim().length())
    );
    assert!(sharpest(end) < 0.8 * sharpest(slack), "{} {}", sharpest(end), sharpest(slack));
}

#[test]
fn a_hose_that_is_left_in_the_fire_burns_through() {
    let all = frames(
        &format!("place = [{WELL}]\nfire = [{{ at = 8, x = -2, to_x = 2, z = -6 }}]"),
        "interact\nsprint 5\nwait 14",
    );
    let state = |second: usize| {
        (
            of_kind(&all[60 * second], ActorKind::Hose)[0].look > 0,
            all[60 * second].gauges.interaction(),
        )
    };
    assert_eq!([11, 19].map(state), [(false, Interaction::DropHose), (true, Interaction::Nothing)]);
}

#[test]
fn a_flag_hangs_in_a_calm_and_flies_downwind() {
    let tip = |wind: &str| {
        let frame = last(
            &format!("gusts = 0\nwind = [{wind}]\nplace = [{{ kind = 'flag', x = 0, z = -5 }}]"),
            "wait 8",
        );
        metres(of_kind(&frame, ActorKind::Cloth)[10].position()) - vec3(0.0, 2.0 + 4.4, -5.0)
    };
    let [calm, west] = ["{ speed = 0 }", "{ speed = 4, toward = 270 }"].map(tip);
    assert!(calm.y < -1.0 && west.x < -1.2 && west.y > -0.7, "{calm} {west}");
}

#[test]
fn the_wind_bends_the_jet_and_the_jet_pushes_a_crate() {
    let blown = last("gusts = 0\nwind = [{ speed = 6, toward = 90 }]", "use 1").gauges.aim();
    assert!((0.5..1.0).contains(&blown.x), "{blown}");
    let pushed = last("place = [{ kind = 'crate', x = 0.5, z = -4 }]", "pitch -16\nwait 1\nuse 3");
    assert!(metres(of_kind(&pushed, ActorKind::Crate)[0].position()).z < -4.5);
}

#[test]
fn water_runs_downhill_gathers_in_a_trench_and_dries_near_heat() {
    let slope = "[[sculpt]]\npoints = [[0, 0]]\nwidth = 200\nlevel = 2\n[[sculpt]]\npoints = [[-50, -30], [50, -30]]\nwidth = 80\nraise = 3";
    let text = format!(
        "home_village = false\nplace = [{{ kind = 'well', x = 0, z = 3 }}]\n{slope}\n[[paint]]\npoints = [[0, 0]]\nwidth = 90\ncover = 'grass'"
    );
    let start = Start { scenario: Scenario::parse("slope", &text).unwrap(), ..default() };
    let [dug, plain] = ["tool shovel\npitch -10\nuse 0.5\npitch 15", "pitch 5"].map(|first| {
        Arc::clone(
            play(LiveSession::new(&start, None), &format!("{first}\ninteract\nuse 7")).frame(),
        )
    });
    let landing = dug.gauges.aim().z.floor() as i64;
    let water = |frame: &Frame| (-20..0).map(|z| soil(frame, 0, z).water()).collect::<Vec<u8>>();
    assert!(
        landing < -7
            && soil(&dug, 0, landing - 5) == Wetness(0)
            && soil(&dug, 0, landing + 3).is_mud(),
        "{landing}"
    );
    // The trench's lowest row is at -3.
    assert!(
        water(&dug)[17] == 3 && water(&plain).iter().all(|level| *level < 3),
        "{:?}",
        water(&plain)
    );

    let mud_left = |fire: &str| {
        last(fire, "use 3\nwait 25")
            .soil
            .patches()
            .flat_map(|(_, patch)| patch)
            .filter(|soil| Wetness(**soil).is_mud())
            .count()
    };
    let [cool, hot] = [
        "",
        "fire = [{ at = 3, x = -4, z = -20, to_z = -4 }, { at = 3, x = 4, z = -20, to_z = -4 }]",
    ]
    .map(mud_left);
    assert!(cool >= 21 && hot < cool / 2, "{cool} {hot}");
}

#[test]
fn mud_slows_people_and_keeps_their_tracks_and_a_cart_sinks_in_it_and_leaves_ruts() {
    let walked = |script: &str| last("", &format!("{script}\nwalk 4"));
    let [dry, muddy] = ["wait 3", "use 3"].map(walked);
    assert!(metres(muddy.gauges.feet()).z > metres(dry.gauges.feet()).z + 2.0);
    assert!((-12..-7).any(|z| {
        soil(&muddy, 0, z).track().is_some_and(|(track, way)| track == Track::Feet && way.y > 0.9)
    }));

    let all = frames(
        "place = [{ kind = 'cart', x = 0.5, z = 2.5 }]",
        "use 3\ninteract\nwalk 12\ninteract\nwait 2",
    );
    let carts: Vec<Actor> = all.iter().map(|frame| of_kind(frame, ActorKind::Cart)[0]).collect();
    let ([first, end], frame) = ([carts[9], carts[carts.len() - 1]], &all[all.len() - 1]);
    let (way, lowest) = (
        metres(end.position()).distance(metres(first.position())),
        carts.iter().map(|cart| metres(cart.position()).y).fold(9.0, f32::min),
    );
    assert!(
        way > 20.0
            && (end.state as f32 / 1024.0 / way - 1.0).abs() < 0.02
            && lowest < metres(end.position()).y - 0.1,
        "{way} {lowest}"
    );
    assert!(
        [-1, 1]
            .into_iter()
            .all(|x| soil(frame, x, -10).track().is_some_and(|(track, _)| track == Track::Wheel))
    );
    assert_eq!(frame.gauges.water, i64::from(FULL_TANK));
}

#[test]
fn a_crate_floats_half_sunk_and_drifts_with_the_wind() {
    let pond = "wind = [{ speed = 4, toward = 90 }]\nwater = [{ points = [[0, -20]], width = 24, level = 1.6 }]\nplace = [{ kind = 'crate', x = 0, z = -20 }]";
    let at = metres(of_kind(&last(pond, "wait 10"), ActorKind::Crate)[0].position());
    assert!((at.y - 1.56).abs() < 0.05 && (1.0..3.0).contains(&at.x), "{at}");
}

const BURNING_HOUSE: &str = "{ kind = 'house', x = @-14, z = -14 }";
const ITS_FIRE: &str =
    "fire = [{ x = @-16, to_x = @-12, z = -14 }]\nroad = [{ points = [[@-14, -14]], width = 30 }]";

#[test]
fn a_roof_sags_and_falls_in_and_then_the_walls_topple_alight_and_come_to_rest() {
    let all = frames(
        &format!("place = [{BURNING_HOUSE}]\n{}", ITS_FIRE.replace("road = ", "# ")),
        "travel 40 -14\nwait 75",
    );
    let start = all.iter().position(|frame| frame.gauges.houses == 0).unwrap();
    let pieces = |tick: usize| of_kind(&all[tick], ActorKind::Piece);
    let mean_height = |tick: usize, range: std::ops::Range<usize>| {
        pieces(tick)[range].iter().map(|piece| metres(piece.position()).y - 2.0).sum::<f32>() / 4.0
    };
    let [roofs, walls] = [0..4, 4..8]
        .map(|range| [0, 60, 200, 900].map(|ticks| mean_height(start + ticks, range.clone())));
    assert!(pieces(start).len() == 8 && pieces(start + 400).iter().all(Actor::is_alight));
    assert!(
        roofs[1] < roofs[0] - 0.1
            && roofs[1] > 3.5
            && roofs[2] < 2.5
            && walls[1] == walls[0]
            && walls[3] < 0.9,
        "{roofs:?} {walls:?}"
    );
    assert!(pieces(start + 900)[4..].iter().all(|wall| {
        (3.0..9.0).contains(&metres(wall.position()).xz().distance(Vec2::splat(-14.0)))
    }));
    assert!(
        pieces(start + 900)
            .iter()
            .zip(pieces(all.len() - 1))
            .all(|(then, now)| then.position == now.position && !now.is_alight())
    );
}

#[test]
fn an_axe_fells_a_fence_and_a_tree_away_from_the_player_and_opens_the_way() {
    let place = "place = [{ kind = 'fence', x = 0.5, z = -3, size = [12, 1.25, 0.125] }, { kind = 'pine', x = 0.5, z = -12 }]";
    assert!(metres(last(place, "walk 2").gauges.feet()).z > -3.0);
    let frame =
        last(place, "tool axe\npitch -20\nwalk 0.5\nuse 1\nwait 3\nwalk 1.95\nuse 2.4\nwait 9");
    let (fallen, feet) = (of_kind(&frame, ActorKind::Piece), metres(frame.gauges.feet()));
    assert!(
        fallen.len() == 2 && of_kind(&frame, ActorKind::Stump).len() == 2 && feet.z < -9.0,
        "{fallen:?} {feet}"
    );
    assert!(fallen.iter().all(|piece| (piece.rotation() * Vec3::Y).z < -0.9), "{fallen:?}");
    assert_eq!(frame.burn.at(Cell::new(3, -3)).surface(), Surface::Dug);
}

const HAMLET: &str = "{ kind = 'safe-ground', x = @20, z = 20 }, { kind = 'villager', x = @4, z = -3 }, { kind = 'villager', x = @-5, z = 2 },
    { kind = 'villager', x = @6, z = 6 }, { kind = 'villager', x = @-7, z = 8 }, { kind = 'villager', x = @9, z = 9 }";

fn orders(frame: &Frame) -> Vec<Order> {
    frame.villagers().filter_map(Actor::order).collect()
}

#[test]
fn four_follow_and_a_fifth_is_refused_and_all_take_shelter() {
    let script = format!(
        "{}turn -90\nsprint 4\nwait 8\npitch 60\norder shelter\nwait 25",
        "order follow\nwait 0.5\n".repeat(5)
    );
    let all = frames(&format!("place = [{HAMLET}]"), &script);
    let (led, end) = (&all[14 * 60], &all[all.len() - 1]);
    let near =
        led.villagers().filter(|villager| (villager.position() - led.gauges.feet()).length() < 5.0);
    assert_eq!(
        (orders(led), near.count(), led.gauges.reply()),
        (vec![Order::Follow; 4], 4, Reply::CrewFull)
    );
    assert!(
        orders(end).is_empty()
            && end.villagers().filter(|villager| villager.mood() == Mood::Safe).count() == 4
    );
}

#[test]
fn the_crew_dig_a_line_and_put_out_a_fire_with_a_hose() {
    let dug = last(&format!("place = [{HAMLET}]"), "pitch -9\norder dig\nwait 26");
    assert!(
        (-6..7).all(|x| dug.burn.at(Cell::new(x, -10)).surface() == Surface::Dug)
            && dug.gauges.reply() == Reply::LineDug
    );

    let level = format!("place = [{WELL}, {HAMLET}]\nfire = [{{ at = 12, x = 2, z = -28 }}]");
    let [fought, left] = ["order hose\nwait 40", "wait 40"].map(|script| last(&level, script));
    assert!(
        orders(&fought) == [Order::Hose]
            && fought.gauges.cells_burnt * 10 < left.gauges.cells_burnt,
        "{:?}",
        fought.gauges
    );
}

#[test]
fn the_crew_refuse_what_they_cannot_do_or_would_not_live_through() {
    let reply = |rest: &str, script: &str| {
        let frame = last(&format!("{rest}\nplace = [{HAMLET}]"), &format!("{script}\nwait 0.1"));
        (frame.gauges.reply(), orders(&frame).len())
    };
    assert_eq!(reply("fire = [{ x = 0, z = -25 }]", "wait 3\norder dig"), (Reply::TooHot, 0));
    assert_eq!(
        reply("fire = [{ x = -90, to_x = 130, z = -14 }]", "wait 2\norder dig"),
        (Reply::NoWay, 0)
    );
    assert_eq!(reply("", "order hose"), (Reply::NoHose, 0));
    assert_eq!(
        reply("", "order follow\nwait 1\ntravel 0 -300\nwait 1\norder dig"),
        (Reply::TooFar, 1)
    );
    assert_eq!(reply("", "travel 0 -300\nwait 1\norder follow"), (Reply::NobodyNear, 0));
}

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
                restored.frame() == steady.frame() && restored.digest() == steady.digest(),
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
        let count = |kind| of_kind(frame, kind).len();
        let moved = (of_kind(frame, ActorKind::Cart)[0].position()
            - ground_position(Cell::new(x - 2, -16)))
        .xz()
        .length();
        assert!(
            recording.track.marks().iter().any(|mark| mark.kind == MarkKind::HouseLost)
                && moved > 2.0,
            "{moved}"
        );
        assert_eq!([ActorKind::Hose, ActorKind::Piece].map(count), [82, 9]);
        assert!(count(ActorKind::Cloth) >= 12);
        assert!(kinds.len() == 3 && frame.soil.patches().count() > 0, "{kinds:?}");
    }
}

/// Rapier keeps a list of fixed colliders for fast bodies, and does not notice every change to them.
#[test]
fn a_tree_falls_on_ground_that_has_left_the_physics_and_come_back_since_the_last_one_fell() {
    let pines =
        "place = [{ kind = 'pine', x = 0.5, z = -1.5 }, { kind = 'pine', x = 0.5, z = 2.5 }]";
    let there_and_back = "turn 90\nsprint 16\nturn 180\nsprint 16\nturn -90\nwait 0.5";
    let scenario = Scenario::parse("a", &format!("home_village = false\n{pines}")).unwrap();
    let live = LiveSession::new(&Start { scenario, ..default() }, None);
    let live = play(live, &format!("tool axe\nuse 2.5\nwait 8\n{there_and_back}\nuse 2.5\nwait 5"));
    assert_eq!(live.frame().all(ActorKind::Piece).count(), 2);
}

#[test]
fn villagers_leave_a_pen_through_a_felled_fence_that_lies_in_the_gap() {
    let side =
        |(x, z, facing)| format!("{{ kind = 'fence', x = {x}, z = {z}, facing = {facing} }},");
    let fences =
        [(0.5, -1.5, 0), (0.5, -5.5, 0), (-1.5, -3.5, 90), (2.5, -3.5, 90)].map(side).concat();
    let pen = format!(
        "place = [{fences} {{ kind = 'villager', x = 0.5, z = -4.5 }}, {{ kind = 'safe-ground', x = 0, z = 30 }}]"
    );
    let mood = |script: &str| {
        let frame = last(&pen, &format!("{script}\nwait 8\norder shelter\nwait 20"));
        frame.villagers().next().unwrap().mood()
    };
    assert_eq!([mood("wait 1"), mood("tool axe\nuse 1")], [Mood::Fleeing, Mood::Safe]);
}
