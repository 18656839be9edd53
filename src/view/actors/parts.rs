//! The models that each actor is made of.

use std::f32::consts::FRAC_PI_2;

use bevy::prelude::*;

use super::echoes::presence;
use super::gait::Gait;
use crate::frame::{
    Actor, ActorKind, HALF_TRACK_METRES, Mood, Piece, PieceKind, Tool, WHEEL_METRES,
};
use crate::view::meshes::{BodyPart, FIREFIGHTER_OUTFIT, GHOST_OUTFIT, Model, SHOULDER, Species};
use crate::view::{Ghost, ViewState};

/// Further off, a person is one rigid model.
const JOINTED_METRES: f32 = 45.0;
/// An echo or a ghost this near to the eye would fill the picture.
const TOUCHING_METRES: f32 = 2.1;

/// Each is placed from the actor's position.
pub(super) type Parts = Vec<(Model, Transform)>;

/// A bone hangs down from its joint.
fn bone(from: Vec3, to: Vec3, ahead: Vec3) -> Transform {
    Transform::from_translation(from).aligned_by(Vec3::NEG_Y, to - from, Vec3::NEG_Z, ahead)
}

fn jointed(view: &ViewState, tool: Option<Tool>, outfit: u8, gait: Gait) -> Parts {
    let (part, ahead) = (|part| Model::BodyPart(part, outfit), gait.trunk * Vec3::NEG_Z);
    let stroke = ops::sin((view.seconds() % 600.0) as f32 * 9.0);
    // With how far the arms are raised, and how it is tilted.
    let tool = tool.map(|tool| match tool {
        Tool::Shovel | Tool::Axe => (tool, 0.55 + 0.35 * stroke, -0.7 + 0.3 * stroke),
        Tool::Torch => (tool, 0.6, -0.4),
        Tool::Water | Tool::Hand => (tool, 0.9, 0.1),
    });
    let mut parts = vec![(
        part(BodyPart::Trunk),
        Transform::from_translation(gait.pelvis).with_rotation(gait.trunk),
    )];
    for (leg, side) in gait.legs.iter().zip([-1.0, 1.0]) {
        let swing = tool.map_or(
            -leg.lead * (1.1 + 0.8 * gait.running) + 0.35 * gait.running,
            |(_, raised, _)| raised,
        );
        let turn = gait.trunk
            * Quat::from_rotation_x(swing)
            * Quat::from_rotation_z(if tool.is_some() { -0.3 } else { 0.08 } * side);
        let arm = Transform::from_translation(
            gait.pelvis + gait.trunk * SHOULDER.with_x(SHOULDER.x * side),
        )
        .with_rotation(turn);
        parts.extend([
            (part(BodyPart::Thigh), bone(leg.hip, leg.knee, ahead)),
            (part(BodyPart::Shin), bone(leg.knee, leg.ankle, ahead)),
            (part(BodyPart::Foot), Transform::from_translation(leg.ankle).with_rotation(leg.foot)),
            (part(BodyPart::Arm), arm),
        ]);
        if let Some((tool, _, tilt)) = tool.filter(|_| side > 0.0) {
            let hand = Transform::from_translation(arm.transform_point(Vec3::NEG_Y * 0.55));
            parts.push((
                Model::BareTool(tool),
                hand.with_rotation(gait.trunk * Quat::from_rotation_x(tilt)),
            ));
        }
    }
    parts
}

/// With no legs to show, a person rocks as they go.
fn rigid(view: &ViewState, actor: &Actor, model: Model, turn: Quat) -> Parts {
    let is_moving = view.before(actor).position != actor.position;
    let pace = if actor.mood() == Some(Mood::Fleeing) { 13.0 } else { 6.0 };
    let step = ops::sin((view.seconds() % 600.0) as f32 * pace) * f32::from(is_moving);
    let (lift, tilt) = match actor.mood() {
        Some(Mood::Dead) => (0.2, Quat::from_rotation_x(FRAC_PI_2)),
        _ => (step.abs() * 0.06, Quat::from_rotation_z(step * 0.07)),
    };
    vec![(model, Transform::from_xyz(0.0, lift, 0.0).with_rotation(turn * tilt))]
}

pub(super) fn of(view: &ViewState, actor: &Actor, turn: Quat, metres: f32) -> Parts {
    let whole = Transform::from_rotation(turn);
    let ghost = view.ghost.filter(|_| actor.id == Ghost::ID);
    let tool = ghost.map_or(actor.work().map(|(tool, _)| tool), |ghost| ghost.tool);
    let person = |outfit: u8| {
        let gait = (metres < JOINTED_METRES && actor.mood() != Some(Mood::Dead))
            .then(|| Gait::of(view, actor));
        gait.flatten().map_or_else(
            || rigid(view, actor, Model::Person(outfit), turn),
            |gait| jointed(view, tool, outfit, gait),
        )
    };
    let parts = match actor.kind {
        ActorKind::Burst { .. } => Vec::new(),
        ActorKind::Player if ghost.is_some() && metres < TOUCHING_METRES => Vec::new(),
        ActorKind::Player if ghost.is_some() => person(GHOST_OUTFIT),
        ActorKind::Echo(_) if metres < TOUCHING_METRES => Vec::new(),
        ActorKind::Echo(echo) => {
            let thin = |(model, part): (Model, Transform)| {
                (model, part.with_scale(Vec3::splat(presence(view, echo))))
            };
            person(GHOST_OUTFIT + 1 + echo.lane).into_iter().map(thin).collect()
        }
        ActorKind::Player if view.is_first_person => Vec::new(),
        ActorKind::Player => person(FIREFIGHTER_OUTFIT),
        ActorKind::Villager(_) => person(actor.id.0 as u8 % 4),
        ActorKind::Piece(Piece { kind, size, .. }) => {
            let sized = whole.with_scale(size.max(Vec3::splat(0.01)));
            let tree = |species| {
                (Model::Felled(species), sized.with_translation(turn * Vec3::NEG_Y * size.y / 2.0))
            };
            vec![match kind {
                PieceKind::Pine => tree(Species::Pine),
                PieceKind::Oak => tree(Species::Oak),
                // Its point is as high as its house is wide, whatever the height of the wall.
                PieceKind::Gable => {
                    let point = whole
                        .with_scale(vec3(size.x, size.x, size.z).max(Vec3::splat(0.01)))
                        .with_translation(turn * Vec3::Y * size.y / 2.0);
                    return vec![
                        (Model::Piece(PieceKind::Wall), sized),
                        (Model::Piece(PieceKind::Gable), point),
                    ];
                }
                kind => (Model::Piece(kind), sized),
            }]
        }
        ActorKind::Cart { rolled_metres } => {
            let rolled = match view.before(actor).kind {
                ActorKind::Cart { rolled_metres: before } => before.lerp(rolled_metres, view.blend),
                _ => rolled_metres,
            };
            let wheel = |side: f32| {
                Transform::from_xyz(side * HALF_TRACK_METRES, 0.0, 0.0)
                    .with_rotation(Quat::from_rotation_x(-rolled / (WHEEL_METRES * actor.scale)))
            };
            vec![
                (Model::Cart, whole),
                (Model::Wheel, whole * wheel(-1.0)),
                (Model::Wheel, whole * wheel(1.0)),
            ]
        }
        ActorKind::Prop(prop) => vec![(Model::Prop(prop.kind), whole)],
        ActorKind::Stump => vec![(Model::Stump, whole)],
    };
    let scale = Transform::from_scale(Vec3::splat(actor.scale));
    parts.into_iter().map(|(model, part)| (model, scale * part)).collect()
}
