//! The real binary, through `replay --timedemo`.

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

use crate::measure::{best, megabytes, ratio};

pub const GAME: &str = env!("CARGO_BIN_EXE_backburn");
const LANE: &str = "travel 0 62\nwalk 10";

/// `arguments` are split at spaces.
fn start(game: impl AsRef<OsStr>, folder: &Path, arguments: &str) -> Child {
    let mut command = Command::new(game);
    command.args(arguments.split_whitespace()).arg("--json").current_dir(folder);
    command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap()
}

pub fn figures(game: impl AsRef<OsStr>, folder: &Path, arguments: &str) -> Value {
    let output = start(game, folder, arguments).wait_with_output().unwrap();
    serde_json::from_slice(&output.stdout).expect("this group needs a graphics adapter")
}

/// The demo's run through the village, as far as its first line of fire.
fn village_run() -> String {
    let lines = include_str!("../../assets/scripts/demo.txt").lines();
    let run = lines.take_while(|line| !line.starts_with("walk-use"));
    run.chain(["walk-use 13"]).collect::<Vec<_>>().join("\n")
}

/// `BASELINE` names another build of the game, which records the sessions and is measured in turn.
pub fn speed() {
    let baseline = std::env::var_os("BASELINE").map(|path| std::fs::canonicalize(path).unwrap());
    let recorder = baseline.as_deref().unwrap_or(GAME.as_ref());
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let median = |game: &Path, options: &str| {
        let frame = &figures(game, folder, &format!("replay --timedemo {options}"))["frame_ms"];
        let [median, slow] = ["p50", "p99"].map(|key| frame[key].as_f64().unwrap());
        println!("    {} {options}: p99 / median {:.2}x", game.display(), slow / median);
        median / 1e3
    };
    for (session, script) in [("run", village_run()), ("lane", LANE.into())] {
        std::fs::write(folder.join("script.txt"), script).unwrap();
        figures(recorder, folder, &format!("run script.txt --record {session}"));
        let culling =
            ["--disable occlusion", ""].map(|off| format!("{session} --quality low {off}"));
        let times = best(3, |n| median(GAME.as_ref(), &culling[n]));
        ratio(&format!("{session}, culling off / on"), times);

        let stages = figures(GAME, folder, &format!("replay --timedemo --stages {}", culling[1]));
        let [calls, changes] =
            ["calls", "state_changes"].map(|key| &stages["stages"]["World"][key]);
        println!("  {session}, the world's calls and changes of state: {calls}, {changes}");

        let Some(baseline) = baseline.as_deref() else { continue };
        for (quality, rounds) in [("low", 3), ("high", 1)] {
            let options = format!("{session} --quality {quality}");
            let times = best(rounds, |n| median([GAME.as_ref(), baseline][n], &options));
            ratio(&format!("{session} at {quality}, this build / the baseline"), times);
        }
    }
}

pub fn memory() {
    let [far, near] = [100, 10].map(|kilometres| {
        let hops: String =
            (0..kilometres * 20).map(|hop| format!("travel {} 0\nwait 0.1\n", hop * 50)).collect();
        // The script stands in for the bundled demo, so no session file is held in memory.
        let assets = tempfile::tempdir().unwrap();
        std::fs::create_dir(assets.path().join("scripts")).unwrap();
        let script = format!("scenario sandbox\n{hops}");
        std::fs::write(assets.path().join("scripts/demo.txt"), script).unwrap();
        let arguments = "replay demo --timedemo --assets . --size 160x90 --budget-mb 8";
        let mut game = start(GAME, assets.path(), arguments);
        let mut peak = 0.0;
        while game.try_wait().unwrap().is_none() {
            peak = megabytes(&game.id().to_string(), "VmHWM").unwrap_or(peak);
            std::thread::sleep(std::time::Duration::from_millis(100));
        }
        peak
    });
    println!(
        "  peak process memory over 100 km / 10 km: {:.2}x ({far:.0} MB / {near:.0} MB)",
        far / near
    );
}
