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
mod game;
mod gpu_culling;
mod great_fire;
mod landscapes;
mod levels;
mod lights;
mod loading;
mod measure;
mod odds;
#[path = "../../tests/integration/offscreen.rs"]
mod offscreen;
mod paths;
mod recordings;
mod samples;
mod shapes;
mod timeline;

const GROUPS: [(&str, fn()); 20] = [
    // First, since it reads the process's memory.
    ("session", timeline::run),
    ("recordings", recordings::run),
    ("rng", draws::run),
    ("fire", automaton::run),
    ("shapes", shapes::run),
    ("landscapes", landscapes::run),
    ("odds", odds::run),
    ("collapse", collapse::run),
    ("mountain", great_fire::run),
    ("occlusion", culling::run),
    ("gpu-culling", gpu_culling::run),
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
