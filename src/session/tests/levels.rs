//! Tests that objects placed by a level behave like procedurally generated ones.

use std::sync::Arc;

use serde_json::json;

use super::*;
use super::{BARREL, BURST, CRATE, VILLAGER, failure, of_kind};
use crate::fire::Cell;
use crate::frame::{Actor, ActorKind, FULL_TANK, Frame, Mood, ObjectiveKind};
use crate::position::WorldPosition;
use crate::session::{Verdict, verify};
use crate::sim::Scenario;
use crate::world::models::tests::shed;
use crate::world::{Catalogue, chunks_around};

/// On the empty meadow, beside `shed.gltf`, which is gone before play begins.
fn level(text: &str) -> Start {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("shed.gltf"), shed(json!({ "mesh": 0 })).to_string())
        .unwrap();
    let text = format!("home_village = false\ngusts = 0\n{text}");
    let scenario =
        Scenario::open(&folder.path().join("a.toml"), &text, Arc::clone(Catalogue::bundled()));
    Start { scenario: scenario.unwrap(), ..Start::default() }
}

fn last_frame(text: &str, script: &str) -> Arc<Frame> {
    Arc::clone(play(LiveSession::new(&level(text), None), script).frame())
}

/// Where a player who walks north from (0, 30) for six seconds ends, along z.
fn walked_to(keys: &str, rest: &str) -> f64 {
    let text =
        format!("start = {{ x = 0, z = 30 }}\nplace = [{{ x = 0.5, z = 20, {keys} }}]\n{rest}");
    (last_frame(&text, "walk 6").player.feet - WorldPosition::ZERO).z
}

#[test]
fn things_collide_as_they_are_turned_scaled_and_filtered() {
    for (keys, rest, z) in [
        ("kind = 'barn'", "", 24.1),
        ("kind = 'barn', facing = 90", "", 26.3),
        ("kind = 'fence', scale = 2", "", 20.5),
        ("model = 'shed.gltf', scale = 3", "", 23.3),
        ("model = 'shed.gltf', scale = 3, collider = 'none'", "", 5.85),
        ("kind = 'wall', lift = 2.5", "", 5.85),
        ("kind = 'wall', group = 'mist'", "groups = ['mist']", 20.7),
        ("kind = 'wall', group = 'mist'", "groups = ['mist']\nfilters = ['mist=tool']", 5.85),
    ] {
        let end = walked_to(keys, rest);
        assert!((end - z).abs() < 0.2, "{keys} {rest}: {end}");
    }
}

#[test]
fn a_long_wall_stops_a_player_who_is_chunks_from_its_centre() {
    let text = "start = { x = 0, z = 30 }\nplace = [{ kind = 'wall', x = 85, z = 20, size = [190, 4, 1] }]";
    assert_eq!(last_frame(text, "walk 4").player.feet.whole_metres().z, 20);
}

#[test]
fn houses_and_models_burn_and_count_toward_the_goal() {
    let text = "start = { z = 95 }\ngoal = { rain_at = 200, houses_percent = 50 }\nwind = [{ speed = 2, toward = 180 }]
        fire = [{ x = -20, z = -12, to_x = 50 }]
        place = [{ kind = 'house', x = 0, z = 0, facing = 30 }, { model = 'shed.gltf', x = 32, z = 0, scale = 3 },
        { kind = 'house', x = 16, z = 0, material = 'bare' }, { model = 'shed.gltf', x = 16, z = 20 }]";
    let status = last_frame(text, "wait 100");
    assert_eq!(
        (status.houses.at_start, status.houses.standing, failure(&status)),
        (3, 1, Some(ObjectiveKind::KeepHouses { needed: 2 }))
    );
}

#[test]
fn villagers_go_round_a_fence_to_safe_ground() {
    let text = "start = { z = 90 }\nfire = [{ x = 0, z = -12 }]
        place = [{ kind = 'villager', x = 0, z = 0 }, { kind = 'safe-ground', x = 0, z = 60 },
        { kind = 'fence', x = 0, z = 25, facing = 10, size = [40, 1.25, 0.125] }]";
    let start = level(text);
    let (fence, mut live) =
        (start.scenario.blueprint().placed[2], play(LiveSession::new(&start, None), "wait 35"));
    let places = (0..live.recording.length())
        .map(|tick| live.recording.track.frame(tick).villager_actors().next().unwrap().0.position);
    let gaps = places
        .map(|at| (at - crate::world::corner(fence.key)).as_vec3())
        .map(|at| fence.thing.metres_to([at.x, at.z].into()));
    let nearest = gaps.fold(f32::MAX, f32::min);
    let villager = of_kind(live.frame(), VILLAGER)[0];
    assert!((0.2..2.0).contains(&nearest) && villager.mood() == Some(Mood::Safe), "{nearest}");
    assert!((villager.position.whole_metres().z - 60).abs() <= 3);
}

#[test]
fn a_level_has_only_the_props_that_it_places() {
    let frame = last_frame("place = [{ kind = 'barrel', x = 20, z = 20 }]", "wait 1");
    let kinds: Vec<ActorKind> = frame.actors.iter().map(|actor| actor.kind).collect();
    assert!(matches!(kinds[..], [ActorKind::Player, prop] if BARREL(prop)), "{kinds:?}");
}

#[test]
fn a_well_on_the_next_chunk_refills_and_a_large_crate_rests_higher() {
    let text = "start = { x = 31, z = 9 }\nplace = [{ kind = 'well', x = 34, z = 9.5 }, { kind = 'crate', x = 20, z = 20, scale = 3 }]";
    let frame = last_frame(text, "use 2\nwait 1");
    let large = frame.actors.iter().find(|actor| CRATE(actor.kind) && actor.scale == 3.0).unwrap();
    assert_eq!(frame.player.water, FULL_TANK);
    assert!(((large.position - frame.player.feet).y - 1.2).abs() < 0.1);
}

#[test]
fn a_session_holds_its_level_and_each_model_once() {
    let record = |sheds: u32| {
        let places: String = (0..sheds)
            .map(|n| {
                format!("{{ model = 'shed.gltf', x = {}, z = 20, scale = 2, facing = 9 }},", n * 9)
            })
            .collect();
        let start = level(&format!(
            "start = {{ x = 0, z = 30 }}\nvillage = [{{ layout = 'hamlet', x = -70, z = 0 }}]\nplace = [{places}]"
        ));
        record_from(&start, "walk 3\nrewind 1\nwalk 2")
    };
    let ((_, one), (live, five)) = (record(1), record(5));
    assert!(five.len() < one.len() + 1000, "{} and {}", one.len(), five.len());
    let mut stored = open(&five).unwrap();
    assert_eq!(stored.store.blueprint().models, live.recording.store.blueprint().models);
    assert!(
        chunks_around(Default::default(), 9)
            .all(|key| stored.store.load(key) == live.recording.store.load(key))
    );
    assert!(matches!(verify(&mut stored, |_| {}), Ok(Verdict::Matches(_))));
}

#[test]
fn props_high_on_a_mountain_appear_once() {
    let text = "landscape = 'bundled:mountain'\nplace = [{ kind = 'crate', x = 5, z = 5 }]";
    let scenario = Scenario::parse("a", text).unwrap();
    let live =
        super::play(LiveSession::new(&Start { scenario, ..Start::default() }, None), "sprint 12");
    assert_eq!(of_kind(live.frame(), CRATE).len(), 1);
}

#[test]
fn every_crate_and_barrel_of_a_crowded_level_appears_and_is_recorded() {
    // 256 in each square of 32 m.
    let place = |n: usize| {
        let (kind, x, z) = (["crate", "barrel"][n % 2], 1 + n % 80 * 2, 1 + n / 80 * 2);
        format!("{{ kind = '{kind}', x = {}, z = {z} }},", x as i64 - 64)
    };
    let places: String = (0..4400).map(place).collect();
    let start = level(&format!("start = {{ x = 16, z = 0 }}\nplace = [{places}]"));
    let last = Arc::clone(open(&record_from(&start, "wait 0.05").1).unwrap().track.last());
    assert_eq!([CRATE, BARREL].map(|kind| of_kind(&last, kind).len()), [2200; 2]);
}

#[test]
fn long_words_are_kept_whole() {
    let words = "Fire. ".repeat(200) + "Run!";
    let text = format!("name = '{words}'\nmission = {{ title = '{words}', briefing = '{words}' }}");
    let Scenario { name, objectives, .. } = Scenario::parse("a", &text).unwrap();
    assert!(
        name == words
            && objectives.mission.is_some_and(|it| it.title == words && it.briefing == words)
    );
}

#[test]
fn a_barrel_that_nobody_is_near_bursts_in_the_fire_and_does_not_come_back() {
    let text = "start = { x = 900, z = 16 }\nfire = [{ x = 16, z = 16 }]\nplace = [{ kind = 'barrel', x = 16.5, z = 16.5 }]";
    let count = |frame: &Frame| [BARREL, BURST].map(|kind| of_kind(frame, kind).len());
    assert_eq!(count(&last_frame(text, "wait 4.5")), [0, 1]);
    let visit = last_frame(text, "wait 8\ntravel 2000 16\nwait 0.1\ntravel 90 16\nwait 0.1");
    let is_at_the_fire = |prop: &&Actor| Cell::containing(prop.position).x < 32;
    assert_eq!(of_kind(&visit, BARREL).iter().filter(is_at_the_fire).count(), 0);
}

#[test]
fn a_villager_who_starts_far_from_safe_ground_runs_all_the_way_there() {
    let text = "start = { x = 0, z = 50 }\nmaterials.grass.fuel = 0\nmaterials.scrub.fuel = 0\nmaterials.forest.fuel = 0
        fire = [{ x = 412, z = 0 }]
        place = [{ kind = 'safe-ground', x = 0, z = 0 }, { kind = 'villager', x = 400, z = 0 }, { kind = 'house', x = 412, z = 0 }]";
    let mood = |script| last_frame(text, script).villager_actors().next().unwrap().1.mood;
    assert_eq!(["wait 60", "wait 150"].map(mood), [Mood::Fleeing, Mood::Safe]);
}

#[test]
fn sculpting_past_the_limit_of_height_is_refused() {
    let open = |strokes| {
        let stroke = "{ raise = -200, points = [[90, 90]] },\n";
        Scenario::parse("a", &format!("sculpt = [{}]", stroke.repeat(strokes))).map(drop)
    };
    assert_eq!(open(79), Ok(()));
    assert_eq!(
        open(81).unwrap_err().to_string(),
        "a:81: this is over the limit of 16000 m of height"
    );
}

#[test]
fn every_arrival_brings_a_stack_however_many_came_before() {
    let hops: String =
        (0..40).map(|n| format!("travel {} {}\nwait 0.02\n", n % 8 * 40, n / 8 * 40)).collect();
    let frame = last_frame("", &hops);
    let crates = of_kind(&frame, CRATE);
    assert!(crates.iter().any(|it| (it.position - frame.player.feet).length() < 15.0));
    assert!(crates.len() < 220, "{}", crates.len());
}
