//! Seven Bevy plugins, and the wildfire game that they carry.
//!
//! | Module and cargo feature | What it gives you |
//! |---|---|
//! | [`position`] | World positions that are exact to a micrometre out past Pluto |
//! | [`rng`] | Random numbers that step back and jump in constant time |
//! | [`fire`] | Wildfire that grows true ellipses, at a million cells |
//! | [`lighting`] | Any number of lights for the price of three |
//! | [`streaming`] | Loading by priority inside a fixed memory budget |
//! | [`occlusion`] | CPU occlusion culling that never hides anything visible |
//! | [`rewind`] | Exact rewind, seeking and replay, with physics |
//!
//! The `gltf` feature adds whole glTF scenes to [`streaming`]. `rewind_rapier` adds Rapier to [`rewind`], and
//! `rewind_egui` a timeline.
//!
//! Each module opens with its idea and an example. To lift one, switch the default features off,
//! so that no Rapier, egui or game code is compiled:
//!
//! ```toml
//! [dependencies]
//! backburn = { path = "../backburn", default-features = false, features = ["occlusion"] }
//!
//! [profile.dev.package.backburn]
//! opt-level = 2    # the inner loops are far too slow without it
//! ```
//!
//! Settings types are `#[non_exhaustive]`, so that they can grow. Start from the default and set
//! fields, or change the resource that the plugin has inserted.

#[cfg(feature = "fire")]
pub mod fire;
#[cfg(feature = "lighting")]
pub mod lighting;
#[cfg(feature = "occlusion")]
pub mod occlusion;
#[cfg(feature = "position")]
pub mod position;
#[cfg(feature = "rewind")]
pub mod rewind;
#[cfg(feature = "rng")]
pub mod rng;
#[cfg(feature = "streaming")]
pub mod streaming;

// The game, in order: each folder uses only the plugins and the folders before it.
#[cfg(feature = "game")]
mod platform;

#[cfg(feature = "game")]
#[allow(missing_docs, missing_debug_implementations, reason = "only benchmarks reach it")]
mod files;

#[cfg(feature = "game")]
#[allow(missing_docs, missing_debug_implementations, reason = "only benchmarks reach it")]
mod world;

#[cfg(feature = "game")]
#[allow(missing_docs, missing_debug_implementations, reason = "only benchmarks reach it")]
mod frame;

#[cfg(feature = "game")]
#[allow(missing_docs, missing_debug_implementations, reason = "only benchmarks reach it")]
mod sim;

#[cfg(feature = "game")]
#[allow(missing_docs, missing_debug_implementations, reason = "only benchmarks reach it")]
mod session;

#[cfg(feature = "game")]
mod odds;

#[cfg(feature = "game")]
mod render;

#[cfg(feature = "game")]
mod view;

#[cfg(feature = "game")]
mod import;

#[cfg(feature = "game")]
mod play;

#[cfg(feature = "game")]
mod editor;

#[cfg(feature = "game")]
mod ui;

#[cfg(feature = "game")]
mod cli;

#[cfg(feature = "game")]
#[doc(hidden)]
pub mod internals;

#[cfg(feature = "game")]
pub use cli::run;

#[cfg(all(
    test,
    any(feature = "fire", feature = "lighting", feature = "streaming", feature = "rewind")
))]
mod fuzzing;

// The manual's whole programs are compiled with the other examples.
#[cfg(all(doctest, feature = "game"))]
#[doc = include_str!("../docs/first-plugin.md")]
#[doc = include_str!("../docs/rng.md")]
struct Manual;

/// Property tests run the same cases every time, and write nothing.
#[cfg(test)]
#[cfg(any(feature = "rng", feature = "position", feature = "lighting", feature = "streaming"))]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 32,
        ..Default::default()
    }
}
