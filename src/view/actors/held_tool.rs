//! The tool in the player's hand: its bobbing and its stroke, its spray, and the ring where it acts.

use std::f32::consts::TAU;

use bevy::light::NotShadowCaster;
use bevy::prelude::*;

use super::model::ActorModel;
use super::sprays;
use super::tools::SpraySource;
use crate::lighting::ShLit;
use crate::occlusion::NeverOccluded;
use crate::position::WorldPosition;
use crate::rng::Stream;
use crate::view::flames::tongue;
use crate::view::scene::{
    Emitter, Graphics, ModelInstance, Moving, ShadowId, ViewState, visible_if,
};

/// The tool is drawn small and close, inside the player's own body, so that no wall cuts it.
const SCALE: f32 = 0.28;
const DASHES: u8 = 24;

#[derive(Component)]
#[require(Moving, NeverOccluded, NotShadowCaster)]
pub struct HeldTool;

pub fn spawn(mut commands: Commands, view: Res<ViewState>) {
    let model = ModelInstance(ActorModel::HeldTool(view.frame.player.tool));
    commands.spawn((HeldTool, model, ShadowId::of(Stream::named("tool")), ShLit::new(1.0)));
}

/// The hand's pose, relative to the eye's position.
fn hand(view: &ViewState, graphics: &Graphics) -> Transform {
    let (player, eye) = (view.frame.player, view.eye.rotation());
    let pace = ((player.feet - view.previous.player.feet).xz().length() as f32 * 12.0).min(1.0);
    let seconds = if graphics.is_calm { 0.0 } else { view.seconds() };
    let wave = |hertz: f64| ops::sin(((seconds * hertz).fract() * std::f64::consts::TAU) as f32);
    let tilt = player.tool.look().first_person_tilt;
    let work = if player.is_using { tilt.radians(wave(3.0)) } else { 0.0 };
    let offset = vec3(0.44 + 0.012 * pace * wave(1.1), -0.42 + 0.014 * pace * wave(2.2), -0.62);
    let rotation = eye * Quat::from_rotation_y(0.12) * Quat::from_rotation_x(0.14 + work);
    Transform::from_translation(eye * offset).with_rotation(rotation)
}

pub fn pose(
    view: Res<ViewState>,
    graphics: Res<Graphics>,
    held: Single<(&mut WorldPosition, &mut Transform, &mut Visibility), With<HeldTool>>,
    mut instance: Single<&mut ModelInstance<ActorModel>, With<HeldTool>>,
) {
    let (mut position, mut transform, mut visibility) = held.into_inner();
    let hand = hand(&view, &graphics);
    (transform.rotation, transform.scale) = (hand.rotation, Vec3::splat(SCALE));
    *position = view.place(view.eye.position + hand.translation * SCALE);
    instance.0 = ActorModel::HeldTool(view.frame.player.tool);
    visibility.set_if_neq(visible_if(view.is_first_person));
}

pub fn emit_spray(mut out: Emitter, view: Res<ViewState>) {
    let (player, feet) = (view.frame.player, view.eye.to(view.feet()));
    let Some(spray) = &player.tool.look().spray else { return };
    let target = feet + view.previous.player.aim.lerp(player.aim, view.blend);
    // A jet starts inside its nozzle, so that no gap shows.
    let tip = if spray.source == SpraySource::Nozzle {
        vec3(0.0, 0.0, -0.47)
    } else {
        vec3(0.0, 0.04, -0.55)
    };
    let tip = hand(&view, &out.graphics).transform_point(tip);
    let from = match spray.source {
        SpraySource::Ground => target,
        _ if view.is_first_person => tip,
        _ => feet + Vec3::Y,
    };
    if player.is_using {
        sprays::emit(&mut out, spray, from, target, Stream::named("tool"));
    }
    if !view.is_first_person {
        return;
    }
    for n in (0..3).take_while(|_| spray.source == SpraySource::Wick) {
        tongue(&mut out, tip * SCALE, 0.026, Stream::named("wick").with(n), false);
    }
    // A dashed ring on the ground shows where the tool acts. It is drawn nearer the eye than it is, so that
    // grass does not hide it, and has a dark rim to be seen against flames.
    let point = |dashes: f32| {
        let spoke = Vec2::from_angle(dashes * TAU / f32::from(DASHES)) * spray.ring_metres;
        let ground = view.store.ground(view.eye.position + (target + spoke.extend(0.0).xzy()));
        (view.eye.to(ground) + Vec3::Y * 0.08) * 0.45
    };
    for [from, to] in (0..DASHES).map(|n| [0.0, 0.45].map(|share| point(f32::from(n) + share))) {
        let radius = from.length() * 0.003;
        out.streak(from * 1.002, radius * 2.0, to - from, Vec4::W * 0.6);
        out.streak(from, radius, to - from, vec4(0.85, 0.95, 1.0, 1.0));
    }
}
