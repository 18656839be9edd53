//! The simulation: a [`TickInput`] goes in, and a [`Frame`] comes out, sixty times a second.
//!
//! It is a Bevy `World` of its own, apart from the one that draws, so nothing about frame rate,
//! camera or loading can reach it. `tick.rs` has the order of a tick, and `simulation.rs` the plugins.

mod arrival_map;
mod burn_map;
mod carried;
mod carts;
mod cloth;
mod collapse;
mod digest;
mod echoes;
mod first_burns;
mod flammable;
mod floating;
mod frame;
mod frame_codes;
mod haste;
mod health;
mod hoses;
mod input;
mod jet;
mod looks;
mod mission;
mod patch_map;
mod people;
mod physics;
mod player;
mod props;
mod publish;
mod reach;
mod rollback;
mod scenario;
mod simulation;
mod soil;
mod soil_map;
mod springs;
mod tick;
mod tools;
mod weather;
mod wells;
mod wildfire;

pub use self::arrival_map::{Arrival, ArrivalMap};
pub use self::burn_map::{Burn, BurnMap, Surface};
pub use self::carts::{HALF_TRACK_METRES, WHEEL_METRES};
pub use self::cloth::{CLOTH_MASSES, cloth_at_rest};
pub use self::digest::{Digest, PARTS};
pub use self::first_burns::FirstBurns;
pub use self::frame::{Actor, ActorKind, Frame, Gauges, Mood, Outcome, STEPS_PER_METRE};
pub use self::frame_codes::{Interaction, Medal, PieceKind, Reply};
pub use self::input::{
    Buttons, Command, MAX_ECHOES, Order, Steering, Switch, Switches, TURN_STEPS, Tape, TickInput,
};
pub use self::jet::Jet;
pub use self::mission::POINTS_PER_HOUSE;
pub use self::patch_map::{Patch, PatchMap};
pub use self::people::{MAX_CREW, foot_landing, stranded_villagers};
pub use self::player::{EYE_METRES, FULL_HEALTH, MAX_PITCH, facing};
pub use self::publish::preview;
pub use self::rollback::Snapshot;
pub use self::scenario::{
    Goal, Lesson, MAX_FIRE_SPEED, MaterialChanges, Mission, Moisture, Outbreak, PlayerStart,
    Practice, Scenario, WindAt,
};
pub use self::simulation::{RULES_VERSION, Simulation};
pub use self::soil_map::{SoilMap, Track, Wetness};
pub use self::tick::{TICK, TICK_SECONDS, TICKS_PER_SECOND, ticks};
pub use self::tools::{FULL_TANK, Tool};
pub use self::weather::{RAIN_ONSET_TICKS, SURFACE_WIND_SHARE};

// What the features have in common.
use self::carried::{Carriable, Carried};
use self::digest::{Part, checksum};
use self::haste::{Haste, HurriedStep};
use self::health::{Health, HeatTolerance};
use self::looks::Looks;
use self::physics::{Body, GRAVITY, GroundAnchor, Physics, PhysicsFocus, Scale, Shape};
use self::player::{Live, Player, standing_room};
use self::rollback::{Id, Ids, RollbackApp, sorted};
use self::scenario::Level;
use self::tick::{Tick, TickSystems};
