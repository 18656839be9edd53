//! The real binary, through `replay --timedemo`.

use std::process::{Child, Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

use crate::measure::{best, megabytes, ratio};

/// The script stands in for the bundled demo, so no session file is held in memory.
fn start(script: &str, options: &str) -> (Child, TempDir) {
    let assets = tempfile::tempdir().unwrap();
    std::fs::create_dir(assets.path().join("scripts")).unwrap();
    std::fs::write(assets.path().join("scripts/demo.txt"), script).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_backburn"));
    command
        .args(["replay", "demo", "--timedemo", "--json", "--assets"])
        .arg(assets.path())
        .args(options.split_whitespace());
    (command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap(), assets)
}

fn median_frame(script: &str, options: &str) -> f64 {
    let (game, _assets) = start(script, options);
    let figures: Value = serde_json::from_slice(&game.wait_with_output().unwrap().stdout)
        .expect("this group needs a graphics adapter");
    figures["frame_ms"]["p50"].as_f64().unwrap() / 1e3
}

pub fn speed() {
    let lane = "travel 0 62\nwalk 10";
    let times =
        best(3, |n| median_frame(lane, ["--quality low --disable occlusion", "--quality low"][n]));
    ratio("in a lane, culling off / on", times);
    let front =
        "scenario sandbox\ntool torch\nsprint 0.1\nwalk-use 7\nturn 90\nwalk 3\nturn 140\nwait 12";
    println!(
        "  frames a second at low: {:.0} in the lane, {:.0} by a fire",
        times[1].recip(),
        median_frame(front, "--quality low").recip()
    );
}

pub fn memory() {
    let [far, near] = [100, 10].map(|kilometres| {
        let hops: String =
            (0..kilometres * 20).map(|hop| format!("travel {} 0\nwait 0.1\n", hop * 50)).collect();
        let (mut game, _assets) =
            start(&format!("scenario sandbox\n{hops}"), "--size 160x90 --budget-mb 24");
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
