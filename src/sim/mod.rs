//! The simulation: a [`TickInput`] goes in, and a [`Frame`](crate::frame::Frame) comes out, sixty times a second.
//!
//! It is a Bevy `World` of its own, apart from the one that draws, so nothing about frame rate, camera
//! or loading can reach it. The same inputs always give the same state, to the bit. That is what lets
//! a session be rewound and verified.
//!
//! Each subfolder is a feature with one plugin. A feature registers its state as `state.rs` says, puts
//! its systems in the sets of `tick.rs`, and writes its part of the frame through `publish.rs`. Start
//! with `tick.rs`, which has the whole order of a tick.

mod carried;
mod carts;
mod cloth;
mod collapse;
mod echoes;
mod flammable;
mod floating;
mod health;
mod hoses;
mod hurry;
mod input;
mod interaction;
mod level;
mod objectives;
mod orders;
mod people;
mod physics;
mod player;
mod preview;
mod props;
mod publish;
mod rotation;
mod scenario;
mod simulation;
mod soil;
mod spraying;
mod springs;
mod state;
mod tick;
mod tools;
mod weather;
mod wells;
mod wildfire;

pub use self::hurry::MAX_FIRE_SPEED;
pub use self::input::{Buttons, Command, EchoInputs, Steering, TickInput};
pub use self::objectives::{
    Contain, Evacuate, Goal, KeepRoad, Mission, PlannedBurn, Protect, Score, Strip,
};
pub use self::people::{Grid, MAX_CREW};
pub use self::player::PlayerStart;
pub use self::preview::preview;
pub use self::scenario::{Lesson, LessonCondition, LessonGoal, Scenario, Variation};
pub use self::simulation::{RULES_VERSION, Simulation};
pub use self::state::{StateHash, StatePart};
pub use self::weather::{Moisture, WindAt};
pub use self::wildfire::{MaterialChanges, Outbreak, is_small_change};

// What the features have in common.
use self::carried::{Carriable, Carried};
use self::health::{Health, HeatTolerance};
use self::hurry::{Hurry, TICKS_PER_STEP};
use self::level::Level;
use self::physics::{Body, GRAVITY, GroundAnchor, Physics, PhysicsFocus, Scale, Shape};
use self::player::{Live, Player, standing_room};
use self::publish::{NextFrame, Pose, PublishApp};
use self::rotation::Rotation;
use self::state::{InitState, sorted};
use self::tick::{HurriedStep, Tick, TickSystems};
