//! From the files to a list of stages and their shaders. Nothing here needs a GPU.

mod choosing;
mod file;
mod files;
mod program;
mod reading;
mod stage;
#[cfg(test)]
mod tests;

pub use self::choosing::{Plan, StageSwitches};
pub use self::file::{Blend, Cull, Format};
pub use self::files::{asset_path, bundled, listing, missing};
pub use self::program::{Job, Program, Sources};
pub use self::stage::{SCENE, Size, Stage, Target, WINDOW, problem};
