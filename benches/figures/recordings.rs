//! The size of a session's file, and the memory that recording it takes.

use std::path::Path;

use crate::game::{figures, figures_and_peak_megabytes};

/// Three more lines of fire of a kilometre each, to add to the village's own.
const WIDE_FIRES: &str = "
[[fire]]\nx = -500\nz = -400\nto_x = 500
[[fire]]\nx = -500\nz = 400\nto_x = 500
[[fire]]\nx = -500\nz = 800\nto_x = 500";

fn record(folder: &Path, what: &str, arguments: &str) {
    let (run, peak) =
        figures_and_peak_megabytes(folder, &format!("run {arguments} --record {what}.backburn"));
    let [ticks, cells] = ["ticks", "cells_burnt"].map(|key| run[key].as_f64().unwrap());
    let megabytes = folder.join(format!("{what}.backburn")).metadata().unwrap().len() as f64 / 1e6;
    let (each_minute, hectares) = (megabytes * 3600.0 / ticks, cells / 1e4);
    println!(
        "  {what}: {hectares:.0} ha burnt, {each_minute:.2} MB of file a minute, {peak:.0} MB of memory at the peak"
    );
}

pub fn run() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    for mission in figures(folder, "missions")["missions"].as_array().unwrap() {
        let name = mission["name"].as_str().unwrap();
        record(folder, name, &format!("demo:{name}"));
    }
    let village = include_str!("../../assets/scenarios/village.toml");
    std::fs::write(folder.join("wide.toml"), format!("{village}{WIDE_FIRES}")).unwrap();
    std::fs::write(folder.join("wait.txt"), "wait 280").unwrap();
    record(folder, "wide", "wait.txt --scenario wide.toml");
}
