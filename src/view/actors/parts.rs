//! Turns an actor into the rigid parts that are drawn for it: a person's limbs and tool, a cart's body and
//! wheels, or a single model.

use std::f32::consts::FRAC_PI_2;

use bevy::prelude::*;

use super::echoes::presence;
use super::gait::Gait;
use super::gestures::{Arm, Gesture};
use super::model::ActorModel;
use super::people::{BodyPart, Outfit, SHOULDER};
use super::units::{self, UnitPart};
use crate::frame::{Actor, ActorKind, HALF_TRACK_METRES, Mood, Piece, PieceKind, WHEEL_METRES};
use crate::view::scene::{Ghost, ViewState};
use crate::view::scenery::Species;

/// Further off than this, a person is one rigid model.
const JOINTED_METRES: f32 = 45.0;
/// An echo or a ghost this near to the eye would fill the picture.
const TOUCHING_METRES: f32 = 2.1;

/// Each transform is relative to the actor's position.
pub type Parts = Vec<(ActorModel, Transform)>;

/// `turn` is the actor's rotation, and `metres` its distance from the eye.
pub fn parts_of(view: &ViewState, actor: &Actor, turn: Quat, metres: f32) -> Parts {
    let whole = Transform::from_rotation(turn);
    let ghost = view.ghost.filter(|_| actor.id == Ghost::ID);
    let tool = ghost.map_or(actor.work().map(|(tool, _)| tool), |ghost| ghost.tool);
    let person = |outfit: Outfit| {
        let is_jointed = metres < JOINTED_METRES && actor.mood() != Some(Mood::Dead);
        match is_jointed.then(|| Gait::of(view, actor)).flatten() {
            Some(gait) => jointed_person(view, Gesture::of(view, actor, tool), outfit, gait),
            None => rigid_person(view, actor, outfit, turn),
        }
    };
    let parts = match actor.kind {
        ActorKind::Burst { .. } => Vec::new(),
        ActorKind::Player if ghost.is_some() && metres < TOUCHING_METRES => Vec::new(),
        ActorKind::Player if ghost.is_some() => person(Outfit::Ghost),
        ActorKind::Player if view.is_first_person => Vec::new(),
        ActorKind::Player => person(Outfit::Firefighter),
        ActorKind::Echo(_) if metres < TOUCHING_METRES => Vec::new(),
        ActorKind::Echo(echo) => {
            let mut parts = person(Outfit::Echo(echo.lane));
            parts.iter_mut().for_each(|(_, part)| part.scale = Vec3::splat(presence(view, echo)));
            parts
        }
        ActorKind::Villager(_) => person(Outfit::Villager(actor.id.0 as u8 % Outfit::VILLAGERS)),
        ActorKind::Piece(piece) => return rubble(piece, turn, actor.scale),
        ActorKind::Cart { rolled_metres } => cart(view, actor, rolled_metres, whole),
        ActorKind::Prop(prop) => vec![(ActorModel::Prop(prop.kind), whole)],
        ActorKind::Unit(deployment) => {
            let model = |part| match part {
                UnitPart::Machine(machine) => ActorModel::Machine(machine),
                UnitPart::Firefighter => ActorModel::Person(Outfit::Firefighter),
                UnitPart::Tool(tool) => ActorModel::Tool(tool),
            };
            let parts = units::parts(view, view.pose(actor).0, deployment, turn);
            parts.into_iter().map(|(part, transform)| (model(part), transform)).collect()
        }
        ActorKind::Stump => vec![(ActorModel::Stump, whole)],
    };
    let scale = Transform::from_scale(Vec3::splat(actor.scale));
    parts.into_iter().map(|(model, part)| (model, scale * part)).collect()
}

/// The transform of a limb, whose mesh hangs down from its joint.
fn bone(from: Vec3, to: Vec3, ahead: Vec3) -> Transform {
    Transform::from_translation(from).aligned_by(Vec3::NEG_Y, to - from, Vec3::NEG_Z, ahead)
}

fn jointed_person(view: &ViewState, gesture: Gesture, outfit: Outfit, gait: Gait) -> Parts {
    let (part, ahead) = (|part| ActorModel::BodyPart(part, outfit), gait.trunk * Vec3::NEG_Z);
    let joint = |at: Vec3, turn: Quat| Transform::from_translation(at).with_rotation(turn);
    let stroke = ops::sin((view.seconds() % 600.0) as f32 * 9.0);
    let mut parts = vec![(part(BodyPart::Trunk), joint(gait.pelvis, gait.trunk))];
    for (leg, side) in gait.legs.iter().zip([-1.0, 1.0]) {
        let Arm { raised, outward } =
            gesture.arm(view.seconds(), stroke, side, leg.lead, gait.running);
        let turn =
            gait.trunk * Quat::from_rotation_x(raised) * Quat::from_rotation_z(outward * side);
        let arm = joint(gait.pelvis + gait.trunk * SHOULDER.with_x(SHOULDER.x * side), turn);
        parts.extend([
            (part(BodyPart::Thigh), bone(leg.hip, leg.knee, ahead)),
            (part(BodyPart::Shin), bone(leg.knee, leg.ankle, ahead)),
            (part(BodyPart::Foot), joint(leg.ankle, leg.foot)),
            (part(BodyPart::Arm), arm),
        ]);
        if let Some((tool, tilt)) = gesture.tool(stroke).filter(|_| side > 0.0) {
            let tilt = Quat::from_rotation_x(tilt);
            let hand = arm.transform_point(Vec3::NEG_Y * 0.55);
            parts.push((ActorModel::Tool(tool), joint(hand, gait.trunk * tilt)));
        }
    }
    parts
}

/// With no legs to show, a person rocks from side to side as they go. The dead lie on their backs.
fn rigid_person(view: &ViewState, actor: &Actor, outfit: Outfit, turn: Quat) -> Parts {
    let is_moving = view.before(actor).position != actor.position;
    let pace = if actor.mood() == Some(Mood::Fleeing) { 13.0 } else { 6.0 };
    let step = ops::sin((view.seconds() % 600.0) as f32 * pace) * f32::from(is_moving);
    let (lift, tilt) = match actor.mood() {
        Some(Mood::Dead) => (0.2, Quat::from_rotation_x(FRAC_PI_2)),
        _ => (step.abs() * 0.06, Quat::from_rotation_z(step * 0.07)),
    };
    vec![(
        ActorModel::Person(outfit),
        Transform::from_xyz(0.0, lift, 0.0).with_rotation(turn * tilt),
    )]
}

fn rubble(Piece { kind, size, .. }: Piece, turn: Quat, scale: f32) -> Parts {
    let sized = |size: Vec3| Transform::from_rotation(turn).with_scale(size.max(Vec3::splat(0.01)));
    let part = match kind {
        PieceKind::Pine | PieceKind::Oak => {
            let species = if kind == PieceKind::Pine { Species::Pine } else { Species::Oak };
            let foot = turn * Vec3::NEG_Y * size.y / 2.0;
            (ActorModel::Felled(species), sized(size).with_translation(foot))
        }
        // A gable's triangle is as high as its house is wide, whatever the height of its wall.
        PieceKind::Gable => {
            let top = sized(size.with_y(size.x)).with_translation(turn * Vec3::Y * size.y / 2.0);
            let wall = (ActorModel::Piece(PieceKind::Wall), sized(size));
            return vec![wall, (ActorModel::Piece(kind), top)];
        }
        _ => (ActorModel::Piece(kind), sized(size)),
    };
    vec![(part.0, Transform::from_scale(Vec3::splat(scale)) * part.1)]
}

fn cart(view: &ViewState, actor: &Actor, rolled_metres: f32, body: Transform) -> Parts {
    let rolled = match view.before(actor).kind {
        ActorKind::Cart { rolled_metres: before } => before.lerp(rolled_metres, view.blend),
        _ => rolled_metres,
    };
    let spin = Quat::from_rotation_x(-rolled / (WHEEL_METRES * actor.scale));
    let wheel =
        |x: f32| (ActorModel::Wheel, body * Transform::from_xyz(x, 0.0, 0.0).with_rotation(spin));
    vec![(ActorModel::Cart, body), wheel(-HALF_TRACK_METRES), wheel(HALF_TRACK_METRES)]
}
