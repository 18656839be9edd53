//! Packed levels: what proves one, that it stands alone, and how a bad one is refused.

use std::path::{Path, PathBuf};

use bevy::tasks::block_on;

use super::{play, record_from};
use crate::files::assets::AssetFolder;
use crate::frame::{Medal, Outcome};
use crate::session::pack::{self, Proof};
use crate::session::*;
use crate::sim::Scenario;

const LEVEL: &str = "home_village = false\ngoal = { rain_at = 2 }\nmission = { title = 'Vale' }\n";

fn launched(file: &Path) -> Start {
    LaunchOptions { scenario: Some(file.display().to_string()), ..LaunchOptions::default() }
        .load(&AssetFolder::default())
        .unwrap()
        .0
}

fn proof(start: &Start, script: &str) -> Proof {
    Proof::of(&play(LiveSession::new(start, None), script).recording)
}

fn written(text: &str) -> Start {
    Start { scenario: Scenario::parse("a", text).unwrap(), ..Start::default() }
}

fn packed(start: &Start, folder: &Path) -> PathBuf {
    let file = folder.join("vale.BBLEVEL");
    std::fs::write(
        &file,
        block_on(pack::pack(start.scenario.clone(), proof(start, "walk 3"))).unwrap(),
    )
    .unwrap();
    file
}

#[test]
fn a_pack_has_its_model_and_all_its_land_and_is_ranked_once_the_files_are_gone() {
    let (maker, friend) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let shed = crate::world::models::tests::shed(serde_json::json!({ "mesh": 0 }));
    std::fs::write(maker.path().join("shed.gltf"), shed.to_string()).unwrap();
    std::fs::write(
        maker.path().join("a.bbland"),
        include_bytes!("../../../tests/fixtures/version-1.bbland"),
    )
    .unwrap();
    let text = format!(
        "{LEVEL}landscape = 'a.bbland'\nplace = [{{ model = 'shed.gltf', x = 20, z = 0 }}]"
    );
    std::fs::write(maker.path().join("a.toml"), text).unwrap();
    let made = launched(&maker.path().join("a.toml"));
    let file = packed(&made, friend.path());
    drop(maker);

    let opened = launched(&file);
    let tiles =
        |start: &Start| start.scenario.world.ground.as_ref().unwrap().copy(true).used_since(0);
    assert!(
        tiles(&opened) == tiles(&made) && opened.scenario.world.models.0.contains_key("shed.gltf")
    );
    let [(theirs, session), (own, _)] =
        [&opened, &made].map(|start| record_from(start, "turn 90\nsprint 3"));
    assert_eq!(theirs.simulation().state_hash(), own.simulation().state_hash());
    assert_eq!(
        [theirs.recording.unranked(), own.recording.unranked()],
        [None, Some(Unranked::OwnScenario)]
    );
    assert!(
        theirs.status().mission.medals.to_vec().contains(&Medal::Rain)
            && theirs.recording.header.progress_key().starts_with("level-")
    );

    let stored = friend.path().join("run.backburn");
    std::fs::write(&stored, session).unwrap();
    let rank = |level| {
        verify_file(&stored, level, |_, _| {})
            .map(|(found, verdict)| (found.unranked(), matches!(verdict, Verdict::Matches(_))))
            .unwrap()
    };
    assert_eq!(
        [rank(None), rank(Some(&opened))],
        [(Some(Unranked::OwnScenario), true), (None, true)]
    );
    assert!(!rank(Some(&launched(&packed(&written(LEVEL), friend.path())))).1);
}

#[test]
fn a_packs_own_run_is_its_makers_win_and_only_its_rules_decide_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let label = |text: &str| launched(&packed(&written(text), folder.path())).pack.unwrap().label;
    assert!(
        label(&LEVEL.replace("Vale", "Dale")) == label(LEVEL)
            && label(&format!("{LEVEL}dryness = 9")).id != label(LEVEL).id
    );
    let run = read(&folder.path().join("vale.BBLEVEL"), |_, _| {}).unwrap();
    assert_eq!(
        (run.track.status().mission.outcome, run.track.status().mission.score),
        (Outcome::Won, label(LEVEL).score)
    );
}

#[test]
fn only_a_fair_win_of_the_level_as_it_is_proves_it() {
    let (level, lost) = (
        written(LEVEL),
        written(&LEVEL.replace("rain_at = 2", "rain_at = 2, burn = { points = [[0, 0]] }")),
    );
    for (level, proof, cause) in [
        (&level, proof(&level, "wait 1"), "ends before"),
        (&lost, proof(&lost, "wait 3"), "loses"),
        (&level, proof(&level, "disable fire\nwait 3"), "switched off"),
        (&level, proof(&written(&format!("{LEVEL}dryness = 0")), "wait 3"), "another level"),
        (&level, proof(&written(&format!("{LEVEL}seed = 2")), "wait 3"), "another level or seed"),
        (&written("goal = { rain_at = 2 }"), proof(&level, "wait 3"), "`[mission]`"),
    ] {
        let error = block_on(pack::pack(level.scenario.clone(), proof)).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_file_that_is_cut_changed_too_large_or_no_pack_is_refused_with_the_cause() {
    let folder = tempfile::tempdir().unwrap();
    let file = packed(&written(LEVEL), folder.path());
    let whole = std::fs::read(&file).unwrap();
    let error = |bytes: &[u8]| {
        std::fs::write(&file, bytes).unwrap();
        pack::open(&file).unwrap_err().to_string()
    };
    for at in (16..whole.len()).step_by(whole.len() / 40) {
        let mut changed = whole.clone();
        changed[at] ^= 4;
        assert!(
            error(&changed).contains("level is damaged")
                && error(&whole[..at]).contains("level is damaged"),
            "{at}"
        );
    }
    assert!(error(LEVEL.as_bytes()).contains("not a packed level"));
    assert!(error(&record_from(&written(LEVEL), "wait 3").1).contains("this is a session"));
    let small =
        crate::session::file::SessionFile::whole(Box::new(std::io::Cursor::new(whole)), 10_000);
    assert!(small.err().unwrap().contains("unpacks to more than the limit"));
    std::fs::File::create(&file).unwrap().set_len(257 << 20).unwrap();
    assert!(pack::open(&file).unwrap_err().to_string().contains("256 MB"));
}
