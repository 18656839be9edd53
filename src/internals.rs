//! The parts of the game that its own benchmarks measure. They are no part of the public interface,
//! and change without notice.

pub use crate::files::assets::AssetFolder;
pub use crate::frame::{ActorKind, TICK, TICKS_PER_SECOND, Tool};
pub use crate::session::{
    LaunchOptions, LiveSession, Recorder, Script, Start, Step, read as read_session,
};
pub use crate::sim::{Buttons, Command, Grid, Scenario, Simulation, TickInput};
pub use crate::world::Catalogue;
