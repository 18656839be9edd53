//! The look of the units that are ordered from the air: crews in file, the machines, and what aircraft drop.

mod drops;
mod machines;

use bevy::prelude::*;

pub use self::drops::emit;
pub use self::machines::Machine;
use crate::frame::{Deployment, Stage, Tool, Unit};
use crate::position::WorldPosition;
use crate::view::scene::ViewState;

/// Those of a crew walk this far apart.
const FILE_METRES: f32 = 1.8;

/// One rigid part of a unit.
pub enum UnitPart {
    Machine(Machine),
    Firefighter,
    Tool(Tool),
}

/// The parts of a unit that is at `position`, each with its transform from there.
pub fn parts(
    view: &ViewState,
    position: WorldPosition,
    deployment: Deployment,
    turn: Quat,
) -> Vec<(UnitPart, Transform)> {
    let (whole, seconds) = (Transform::from_rotation(turn), (view.seconds() % 600.0) as f32);
    let rise = |by: Vec3| (view.store.ground(position + by) - position).y as f32;
    let file = |people: u8, tool: Tool| {
        let person = |n: u8| {
            let behind = turn * vec3(0.4 * f32::from(n % 2), 0.0, FILE_METRES * f32::from(n));
            let swing = ops::sin(seconds * 7.0 + 2.1 * f32::from(n));
            let stoop = if deployment.stage == Stage::Working { -0.25 - 0.15 * swing } else { 0.0 };
            let rotation =
                turn * Quat::from_rotation_x(stoop) * Quat::from_rotation_z(0.06 * swing);
            let body =
                Transform::from_translation(behind.with_y(rise(behind))).with_rotation(rotation);
            [
                (UnitPart::Firefighter, body),
                (UnitPart::Tool(tool), body * Transform::from_xyz(0.28, 0.85, -0.1)),
            ]
        };
        (0..people).flat_map(person).collect()
    };
    let machine = |machine, transform| (UnitPart::Machine(machine), transform);
    match deployment.unit {
        _ if deployment.has_left => Vec::new(),
        Unit::Crew => file(5, Tool::Shovel),
        Unit::Firing => file(2, Tool::Torch),
        Unit::Dozer => {
            let ahead = turn * Vec3::NEG_Z * 2.0;
            let pitch = Quat::from_rotation_x(ops::atan((rise(ahead) - rise(-ahead)) / 4.0));
            vec![machine(Machine::Dozer, Transform::from_rotation(turn * pitch))]
        }
        Unit::Helicopter => {
            let rotor = whole * Transform::from_rotation(Quat::from_rotation_y(seconds * 23.0));
            vec![machine(Machine::Helicopter, whole), machine(Machine::Rotor, rotor)]
        }
        Unit::Tanker => vec![machine(Machine::Tanker, whole)],
    }
}
