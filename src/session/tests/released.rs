//! Compatibility tests: old sessions can still be watched, and the rules never change unannounced.

use crate::files::assets::AssetFolder;
use crate::frame::{BurnMap, Frame, PatchMap};
use crate::session::file::read_from;
use crate::session::{LaunchOptions, LiveSession, Verdict, verify};
use crate::sim::RULES_VERSION;
use crate::world::{ChunkKey, Thing, chunks_around};

const VERSION_1: &[u8] = include_bytes!("../../../tests/fixtures/version-1.backburn");
const VERSION_2: &[u8] = include_bytes!("../../../tests/fixtures/version-2.backburn");

/// The player's feet, as the file has them.
fn steps(frame: &Frame) -> [i64; 3] {
    (frame.player.feet.to_bits() >> 10u32).into()
}

/// How many rows the file has for all that is in a frame, objectives apart.
fn rows(frame: &Frame) -> usize {
    let hoses = frame.hoses.iter().map(|hose| hose.points.len());
    let masses: usize = hoses.chain(frame.cloths.iter().map(|cloth| cloth.points.len())).sum();
    frame.actors.len() + masses + frame.embers.len() + frame.waypoints.len()
}

/// The values are as a second reader, written from `docs/session-format.md`, finds them.
#[test]
fn a_version_1_session_plays_back_with_no_simulation() {
    let mut recording = read_from(VERSION_1, |_| {}).unwrap();
    assert_eq!((recording.length(), recording.header.seed, &recording.damage), (762, 3, &None));
    for (tick, feet, cells_burnt, actors, patch_sum) in [
        (762, [27_387, 1086, -60_923], 960, 46, 21_129),
        (0, [512, 1146, 27_136], 0, 34, 0),
        (601, [27_386, 1086, -60_923], 740, 46, 15_208),
        (300, [35_107, 1044, 10_752], 480, 40, 5911),
    ] {
        let (frame, no_burn) = (recording.track.frame(tick), BurnMap::default());
        let sum: u32 =
            frame.burn.changes_since(&no_burn).flat_map(|(.., patch)| patch.map(u32::from)).sum();
        assert_eq!(
            (steps(&frame), frame.fire.cells_burnt, rows(&frame), sum),
            (feet, cells_burnt, actors, patch_sum)
        );
    }
    let block = recording.store.load(ChunkKey { x: 1, z: 1 });
    assert_eq!((block.heights[0][0], block.things.len()), (64, 18));
}

/// So are these.
#[test]
fn a_version_2_session_plays_back_with_its_layers_its_model_and_its_echo() {
    let mut recording = read_from(VERSION_2, |_| {}).unwrap();
    assert_eq!((recording.length(), &recording.damage), (2706, &None));
    let sum = |layer: &PatchMap| -> u32 {
        layer.patches().flat_map(|(_, patch)| patch.map(u32::from)).sum()
    };
    for (tick, feet, status, actors, layers) in [
        (2706, [-2771, 1_126_315, -15_020], [4400, 10_160, 0, 5], 67, [7584, 1240, 1847]),
        (0, [512, 1_126_490, 512], [0; 4], 4, [0; 3]),
        (1300, [-2776, 1_126_316, -15_023], [3888, 0, 0, 0], 59, [6060, 895, 1519]),
        (300, [-4616, 1_126_549, -10_271], [808, 0, 1, 0], 66, [3405, 339, 9]),
    ] {
        let frame = recording.track.frame(tick);
        let bits = |flags: [bool; 3]| (0..3).map(|bit| u64::from(flags[bit]) << bit).sum();
        let (echoes, medals) = (bits(frame.echoes.is_taken), bits(frame.mission.medals.0));
        assert_eq!(
            (steps(&frame), [frame.fire.cells_burnt, frame.mission.score, echoes, medals]),
            (feet, status)
        );
        assert_eq!(
            (rows(&frame), [&*frame.burn, &*frame.soil, &*frame.arrivals].map(sum)),
            (actors, layers)
        );
    }
    let tape = &recording.ticks[30].0.echoes[0];
    assert_eq!((tape.steering.len(), tape.path.len()), (480, 17));
    assert!(recording.header.models.0.keys().eq(["tent.gltf"]));
}

/// A free camera can fly past the land that a file holds, which is then made again.
#[test]
fn the_generator_still_makes_the_land_that_the_first_release_stored() {
    let recording = read_from(VERSION_1, |_| {}).unwrap();
    for key in chunks_around(ChunkKey { x: 0, z: 0 }, 7) {
        let (stored, made) = (recording.store.load(key), recording.store.blueprint().chunk(key));
        assert!(stored.heights == made.heights && stored.cover == made.cover, "{key:?}");
        let trees = |things: &[Thing]| things.iter().filter(|thing| thing.kind.is_tree()).count();
        assert_eq!(trees(&stored.things), trees(&made.things), "{key:?}");
    }
}

#[test]
fn a_session_of_earlier_rules_is_neither_verified_nor_taken_over() {
    for (rules, file) in [(1, VERSION_1), (2, VERSION_2)] {
        let mut stored = read_from(file, |_| {}).unwrap();
        let named = format!("under rules version {rules}, and this is version {RULES_VERSION}");
        assert!(
            matches!(verify(&mut stored, |_| {}), Ok(Verdict::OtherRules(how)) if how == named)
        );
        let refusal = LiveSession::take_over(&stored, 100, None).err().unwrap();
        assert!(refusal.to_string().contains(&named), "{refusal}");
    }
}

/// For each rules version from 1, the state after the fixture's script and after the demo. If this
/// test fails, raise `RULES_VERSION` and add a line. Never edit one that has been released.
const RULES: [[&str; 2]; 3] = [
    ["513dadb386755634", "17a97dda1a9fd8e2"],
    ["5dc52ac775863e44", "64f1c2717f2e11a1"],
    ["4e49d875bec3b82d", "26be82eab3ac82db"],
];

#[test]
fn the_rules_change_only_with_their_version() {
    let hashes = ["tests/fixtures/version-1.txt", "demo"].map(|script| {
        let plan = LaunchOptions { script: Some(script.into()), ..LaunchOptions::default() };
        let (start, script) = plan.load(&AssetFolder::default()).unwrap();
        script
            .play(LiveSession::new(&start, None), |_, _| true)
            .simulation()
            .state_hash()
            .to_string()
    });
    assert_eq!(RULES.len(), RULES_VERSION as usize);
    assert_eq!(hashes, RULES[RULES.len() - 1]);
}
