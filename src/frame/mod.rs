//! Defines the frame: the visible game state after one tick, which the simulation publishes.
//!
//! A [`Frame`] holds all that is needed to draw a moment of play, and nothing that is needed to go on
//! simulating it. The view, the interface and a replay see the game only through frames, which is why
//! a session can be watched after the rules have changed. Each feature has a part of its own:
//!
//! | Part | Holds |
//! |---|---|
//! | [`Status`] | What there is one of: the player, the weather, counts of the fire, the score |
//! | [`Actor`] | A body that moves or changes, such as a villager, a crate or a falling wall |
//! | [`Hose`], [`Cloth`] | A chain or a sheet of points |
//! | [`Ember`], [`Waypoint`] | A flying ember; a point on an echo's path |
//! | [`Objective`] | One thing that the mission asks for |
//! | [`BurnMap`], [`SoilMap`], [`ArrivalMap`] | Layers that lie over the ground, with a value for each cell |
//!
//! Values here have their natural types and units. `session/codec/packing.rs` rounds them to integers.

mod actor;
mod actor_id;
mod contents;
mod first_burns;
mod layers;
mod mission;
mod people;
mod player;
mod props;
mod reach;
mod status;
mod strands;
mod switches;
mod time;
mod units;
mod water_jet;

pub use self::actor::{Actor, ActorKind};
pub use self::actor_id::ActorId;
pub use self::contents::{Ember, Frame};
pub use self::first_burns::FirstBurns;
pub use self::layers::{
    Arrival, ArrivalMap, Burn, BurnMap, GroundState, Imprint, Patch, PatchMap, SoilMap, Wetness,
};
pub use self::mission::{
    Casualty, Medal, Medals, MissionStatus, Objective, ObjectiveKind, ObjectiveState, Outcome,
};
pub use self::people::{
    CrewStatus, Echo, EchoLanes, Foot, MAX_ECHOES, Mood, Order, Reply, Stride, Villager, Waypoint,
    foot_landing,
};
pub use self::player::{
    EYE_METRES, FULL_HEALTH, FULL_TANK, Interaction, MAX_PITCH, PlayerStatus, TURN_STEPS, Tool,
    facing,
};
pub use self::props::{HALF_TRACK_METRES, Piece, PieceKind, Prop, PropKind, WHEEL_METRES};
pub use self::reach::{FuelMap, Reach};
pub use self::status::{HouseCount, RAIN_ONSET_TICKS, SURFACE_WIND_SHARE, Status, WeatherStatus};
pub use self::strands::{CLOTH_MASSES, Cloth, ClothLook, Hose, cloth_at_rest};
pub use self::switches::{Switch, Switches};
pub use self::time::{TICK, TICK_SECONDS, TICKS_PER_SECOND, ticks};
pub use self::units::{Assignment, Deployment, Reserves, Stage, Unit};
pub use self::water_jet::WaterJet;
