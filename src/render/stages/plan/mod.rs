//! Turns the stage file into a plan: the stages that will run, with their targets and shaders.
//!
//! `schema.rs` is the file as it is written. `reading.rs` looks up its names and refuses what could
//! not be drawn. `choosing.rs` leaves out the stages that are switched off or that nothing needs.
//! `program.rs` composes each shader from its imports. None of this needs a GPU.

mod choosing;
mod program;
mod reading;
mod schema;
mod sources;
mod stage;

pub use self::choosing::{Plan, StageSwitches};
pub use self::program::{PipelineKind, ShaderProgram, Sources};
pub use self::schema::{Blend, Cull, Format};
pub use self::sources::{asset_path, bundled_sources, missing_sources, read_stage_list};
#[cfg(test)]
pub use self::stage::STAGE_FILE;
pub use self::stage::{SCENE, Size, Stage, Target, WINDOW, file_error};
