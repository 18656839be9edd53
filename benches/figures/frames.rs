//! The real binary, through `replay --timedemo`.

use crate::game::{figures, figures_and_peak_megabytes};
use crate::measure::{best, ratio};

const LANE: &str = "travel 0 62\nwalk 10";

/// The demo's run through the village, as far as its first line of fire.
fn village_run() -> String {
    let lines = include_str!("../../assets/scripts/demo.txt").lines();
    let run = lines.take_while(|line| !line.starts_with("walk-use"));
    run.chain(["walk-use 13"]).collect::<Vec<_>>().join("\n")
}

pub fn speed() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let median = |options: &str| {
        let frame = &figures(folder, &format!("replay --timedemo {options}"))["frame_ms"];
        let [median, slow] = ["p50", "p99"].map(|key| frame[key].as_f64().unwrap());
        println!("    {options}: 99th percentile / median {:.2}x", slow / median);
        median / 1e3
    };
    for (session, script) in [("run", village_run()), ("lane", LANE.into())] {
        std::fs::write(folder.join("script.txt"), script).unwrap();
        figures(folder, &format!("run script.txt --record {session}"));
        let options = ["low", "low --disable occlusion", "high"]
            .map(|end| format!("{session} --quality {end}"));
        let [low, unculled, high] = best(2, |n| median(&options[n]));
        ratio(&format!("{session}, culling off / on"), [unculled, low]);
        ratio(&format!("{session}, high / low"), [high, low]);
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
        figures_and_peak_megabytes(assets.path(), arguments).1
    });
    println!(
        "  peak process memory over 100 km / 10 km: {:.2}x ({far:.0} MB / {near:.0} MB)",
        far / near
    );
}
