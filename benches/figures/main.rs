//! The groups of `docs/benchmarks.md`. `cargo figures` runs them all, and `cargo figures -- fire` one group.
//!
//! Times are given as ratios of things measured in turn in one run, so the machine's speed cancels out.

mod automaton;
mod clustered;
mod collapse;
mod compression;
mod culling;
mod draws;
mod flight;
mod frames;
#[path = "../../tests/integration/gallery.rs"]
mod gallery;
mod landscapes;
mod levels;
mod lights;
mod loading;
mod measure;
#[path = "../../tests/integration/offscreen.rs"]
mod offscreen;
mod paths;
mod samples;
mod timeline;

// The game's inside is private, so the parts that are measured are compiled here too.
use backburn::{fire, position, rng};

#[allow(unused, reason = "only part of it is measured")]
#[path = "../../src/files/mod.rs"]
mod files;

#[allow(unused, reason = "only part of it is measured")]
#[path = "../../src/world/mod.rs"]
mod world;

#[allow(unused, reason = "only part of it is measured")]
#[path = "../../src/sim/mod.rs"]
mod sim;

#[allow(unused, reason = "only part of it is measured")]
#[path = "../../src/session/mod.rs"]
mod session;

#[allow(unused, clippy::duplicate_mod, reason = "it is private to the simulation")]
#[path = "../../src/sim/people/path.rs"]
mod path;

#[allow(unused, reason = "the tests in those folders name it, though none is run here")]
#[path = "../../src/fuzzing/mod.rs"]
mod fuzzing;

#[allow(unused, reason = "the tests in those folders name it, though none is run here")]
fn seeded(_: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config::default()
}

const GROUPS: [(&str, fn()); 15] = [
    // First, since it reads the process's memory.
    ("session", timeline::run),
    ("rng", draws::run),
    ("fire", automaton::run),
    ("landscapes", landscapes::run),
    ("collapse", collapse::run),
    ("occlusion", culling::run),
    ("streaming", loading::run),
    ("samples", samples::run),
    ("flight", flight::run),
    ("compression", compression::run),
    ("paths", paths::run),
    ("lighting", lights::run),
    ("frames", frames::speed),
    ("levels", levels::run),
    ("memory", frames::memory),
];

fn main() {
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    for (name, run) in GROUPS
        .into_iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("\n{name}");
        run();
    }
}
