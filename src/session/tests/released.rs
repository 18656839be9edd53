//! What every release must keep: old sessions stay watchable, and rules never change unannounced.

use crate::files::assets::AssetFolder;
use crate::session::reader::read_from;
use crate::session::{Live, Script};
use crate::sim::{BurnMap, RULES_VERSION};
use crate::world::ChunkKey;

/// The values are as a second reader, written from `docs/session-format.md`, finds them.
#[test]
fn a_version_1_session_plays_back_with_no_simulation() {
    let file = include_bytes!("../../../tests/fixtures/version-1.backburn");
    let mut recording = read_from(&file[..], |_| {}).unwrap();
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
            (frame.gauges.feet, frame.gauges.cells_burnt, frame.actors.len(), sum),
            (feet, cells_burnt, actors, patch_sum)
        );
    }
    let block = recording.atlas.load(ChunkKey { x: 1, z: 1 });
    assert_eq!((block.heights[0][0], block.things.len()), (64, 18));
    // It is the file's own chunk, where the generator would make a new one each time.
    assert!(std::sync::Arc::ptr_eq(&block, &recording.atlas.load(ChunkKey { x: 1, z: 1 })));
}

/// For each rules version from 1, the state after the fixture's script and after the demo.
/// If this test fails, raise `RULES_VERSION` and add a line. Never edit one.
const RULES: [[&str; 2]; 1] = [["513dadb386755634", "17a97dda1a9fd8e2"]];

#[test]
#[cfg_attr(not(target_arch = "x86_64"), ignore = "physics is exact only within one architecture")]
fn the_rules_change_only_with_their_version() {
    let assets = AssetFolder::default();
    let fixture = Script::parse("fixture", include_str!("../../../tests/fixtures/version-1.txt"));
    let hashes =
        [fixture, Script::load("demo".as_ref(), &assets)].map(Result::unwrap).map(|script| {
            let start = script.start(&assets).unwrap();
            script.play(Live::new(&start, None), |_, _| {}).simulation().digest().to_string()
        });
    assert_eq!(RULES.len(), RULES_VERSION as usize);
    assert_eq!(hashes, RULES[RULES.len() - 1]);
}
