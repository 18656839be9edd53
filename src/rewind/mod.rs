//! Exact rewind, seeking and replay for a Bevy game, physics included.
//!
//! A game whose ticks depend only on its state and its inputs can be put back at any moment: restore a
//! [`Snapshot`] from a little before, and run the recorded inputs from there. So [`RewindPlugin`] keeps every
//! input, and snapshots that thin out with age. It also keeps a hash of the state after each tick, which
//! proves that a replay is the game that was played, or names the first tick and type that differ.
//!
//! ```
//! use backburn::rewind::{RewindApp, RewindPlugin, RewindUpdate, Timeline};
//! use bevy::{prelude::*, time::TimeUpdateStrategy};
//! use serde::{Deserialize, Serialize};
//!
//! #[derive(Resource, Clone, Default, Serialize, Deserialize)]
//! struct Coins(u32);
//!
//! #[derive(Resource, Clone, Default, Serialize)]
//! struct Score(u32);
//!
//! let mut app = App::new();
//! app.add_plugins((MinimalPlugins, RewindPlugin::<Coins>::default()))
//!     .init_resource::<Score>()
//!     .rewind_resource::<Score>()
//!     .add_systems(RewindUpdate, |coins: Res<Coins>, mut score: ResMut<Score>| score.0 += coins.0);
//! # app.insert_resource(TimeUpdateStrategy::FixedTimesteps(1)).update();
//! for _ in 0..100 {
//!     app.insert_resource(Coins(2)).update();
//! }
//! app.world_mut().resource_mut::<Timeline>().rewind(60);
//! app.update();
//! assert_eq!(app.world().resource::<Score>().0, 80);
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Say what is state | [`RewindApp`] and [`Rewindable`] |
//! | Pause, rewind and seek | [`Timeline`], and `TimelinePanelPlugin` with the `rewind_egui` feature |
//! | Record, replay and verify | [`RewindPlugin::recording_to`], [`Recording`] and [`verify()`] |
//! | Find what you forgot | [`RewindPlugin::with_checks`] |
//! | Rewind `bevy_rapier3d` | `RapierRewindPlugin`, with the `rewind_rapier` feature |
//! | Run the ticks yourself | [`Snapshot`], [`History`], [`state_hash`], [`unregistered_state`] and [`Framing`] |
//!
//! # When to pick something else
//!
//! For multiplayer rollback, pick `bevy_ggrs`. It has the networking, the prediction of inputs and the
//! synchronised clocks, and this plugin has none of them. If you only need to show the past and never to play on
//! from it, storing transforms is simpler, and asks no determinism of your game.
//!
//! # Why is my ... not ...?
//!
//! Switch on [`RewindPlugin::with_checks`] first. It names most of these.
//!
//! - **Why is my component not rewound?** It must be registered, and its entity must be [`Rewindable`].
//! - **Why is my entity not visible when it comes back?** It has only its registered components. Register its
//!   mesh and material with [`RewindApp::rewind_component_unhashed`], or add them when [`Restored`] is triggered.
//! - **Why is my replay not matching?** A tick reads something that is neither state nor input: a `Local`, a
//!   message from another frame, a `Changed` filter, the keyboard or a real clock. Or it depends on the order of a
//!   query or of a `HashMap`. Or it writes state through `bypass_change_detection`, which the hash then misses.
//! - **Why is my reference not following an entity that came back?** Mark the field with `#[entities]`.
//! - **Why is my key press not reaching the tick?** During a replay, ticks take recorded inputs. Call
//!   [`Timeline::cut`] to take over.

mod checks;
mod file;
mod history;
mod plugin;
#[cfg(feature = "position")]
mod positions;
#[cfg(feature = "rewind_rapier")]
mod rapier;
mod schedules;
mod state;
#[cfg(test)]
mod tests;
mod ticking;
mod timeline;
#[cfg(feature = "rewind_egui")]
mod timeline_panel;
mod verify;

pub use self::checks::Finding;
pub use self::file::{Damage, Framing, Recording, RecordingError, RewindInput};
pub use self::history::{History, HistorySettings};
pub use self::plugin::{RewindPlugin, RewindSystems};
#[cfg(feature = "rewind_rapier")]
pub use self::rapier::RapierRewindPlugin;
pub use self::schedules::RewindUpdate;
pub use self::state::{
    HashPart, Restored, RewindApp, RewindId, Rewindable, Snapshot, StateHash, checksum, state_hash,
    unregistered_state,
};
pub use self::timeline::{Divergence, Timeline};
#[cfg(feature = "rewind_egui")]
pub use self::timeline_panel::{TimelinePanelPlugin, timeline_ui};
pub use self::verify::{VerifyError, verify};
