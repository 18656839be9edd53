//! The simulation: a [`TickInput`] goes in, and a [`Frame`](crate::frame::Frame) comes out, sixty times a second.
//!
//! It is a Bevy `World` of its own, apart from the one that draws, so nothing about frame rate, camera
//! or loading can reach it. The same inputs always give the same state, to the bit. That is what lets
//! a session be rewound and verified.
//!
//! Each subfolder is a feature with one plugin. A feature registers its state as `state.rs` says, puts
//! its systems in the sets of `tick.rs`, and writes its part of the frame through `publish.rs`. Start
//! with `tick.rs`, which has the whole order of a tick.
//!
//! # Components
//!
//! Entities are bundles of small components, and one system serves all that have a component.
//!
//! | Component | Means |
//! |---|---|
//! | `Player`, `Steering` | It goes by inputs. `Live` marks the player of now, and the rest have an `EchoPlayback`. |
//! | `Body` | It has a shape in the physics. `GroundAnchor` keeps ground under it. |
//! | `Health`, `HeatTolerance` | Heat hurts it |
//! | `Flammable`, `Burning` | It can catch fire; it has |
//! | `BurnsAway`, `Explosive` | What happens after it has burnt for so many ticks |
//! | `Carriable`, `Carried` | The hand can pick it up; it has |
//! | `Walker` | It follows a route |
//! | `Footsteps` | It plants its feet |
//! | `Crew` | It is carrying out an order |
//! | `MassSpring` | It is a hose or a cloth |
//!
//! # The same result on every CPU
//!
//! The simulation gives the same bits on every CPU, since it uses only the float operations that IEEE 754 defines exactly, in a fixed order.
//! `.ci/targets exact` checks that on emulated ARM, and `.ci/web test` in a browser.
//!
//! | What would differ | What the simulation uses |
//! |---|---|
//! | Sines, powers and the like, from the system's C library | Bevy's `ops`, with its `libm` feature |
//! | Bevy's `Quat`, `Vec4` and matrices, which add and divide in another order for each kind of SIMD | Its own `Rotation`, and `Vec3`, which has no SIMD. A test refuses the others. |
//! | `bevy_rapier3d`, which shares those types with Bevy | `rapier3d` with `enhanced-determinism`, which has another version of glam, built without SIMD |
//!
//! Bevy's own glam cannot be built that way, since `bevy_reflect` needs Serde's traits for `BVec3A`, which `scalar-math` leaves out.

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
