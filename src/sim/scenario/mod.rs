//! A scenario: the TOML file that a session starts from, which `docs/scenarios.md` describes.
//!
//! Its keys belong to the features that read them, each of which has a type for its settings. This
//! folder gathers those, checks them together, and opens the models and the landscape that they name.

mod file;
mod lessons;
mod locating;
mod opening;
mod varying;
mod world_settings;

pub use self::file::Scenario;
pub use self::lessons::{Lesson, LessonCondition, LessonGoal};
pub use self::varying::Variation;
