//! Poses a person's hips, trunk and legs by inverse kinematics.
//!
//! The frame says where each foot is planted, or how far it has swung. A swinging foot follows an arc
//! toward where it will land. The hips sink until the planted feet are in reach, the trunk leans into
//! speed and slope, and each knee is then solved from the two bones of its leg.

use std::f32::consts::PI;

use bevy::prelude::*;

use super::people::{ANKLE_METRES, HALF_HIPS_METRES, HIP_METRES};
use crate::frame::{Actor, Foot, Stride, foot_landing};
use crate::position::WorldPosition;
use crate::view::scene::ViewState;

/// A thigh and a shin are each this long.
pub const BONE_METRES: f32 = 0.44;
/// In metres a second. Between these a walk becomes a run.
const RUNNING_SPEEDS: [f32; 2] = [1.6, 3.4];

/// Its points are relative to the person's position, for a person of the usual size.
#[derive(Clone, Copy, Debug)]
pub struct Leg {
    pub hip: Vec3,
    pub knee: Vec3,
    pub ankle: Vec3,
    pub foot: Quat,
    /// How far ahead of the hip the foot is, which the arms swing against.
    pub lead: f32,
}

#[derive(Clone, Copy, Debug)]
pub struct Gait {
    pub pelvis: Vec3,
    pub trunk: Quat,
    pub legs: [Leg; 2],
    /// From 0 for a walk to 1 for a run.
    pub running: f32,
}

/// Two-bone inverse kinematics, for bones of equal length and a knee that points toward `ahead`. It returns
/// the knee, and the ankle as near to `goal` as the leg reaches.
fn solve_knee(hip: Vec3, goal: Vec3, ahead: Vec3) -> (Vec3, Vec3) {
    let span = (goal - hip).clamp_length_max(2.0 * BONE_METRES);
    let out = (BONE_METRES * BONE_METRES - span.length_squared() / 4.0).max(0.0).sqrt();
    let aside = ahead.reject_from_normalized(span.normalize_or(Vec3::NEG_Y)).normalize_or_zero();
    (hip + span / 2.0 + aside * out, hip + span)
}

fn horizontal(way: Vec2) -> Vec3 {
    way.extend(0.0).xzy()
}

impl Gait {
    /// It is `None` if the frame has no footsteps, as in the oldest session files.
    pub fn of(view: &ViewState, actor: &Actor) -> Option<Self> {
        let ((at, turn), before) = (view.pose(actor), view.before(actor));
        let (ahead, scale) = (turn * Vec3::NEG_Z, actor.scale);
        let Stride { feet, velocity } = actor.stride?;
        let feet_before = before.stride.map_or(feet, |stride| stride.feet);
        let running = f32::inverse_lerp(RUNNING_SPEEDS[0], RUNNING_SPEEDS[1], velocity.length())
            .clamp(0.0, 1.0);
        let ground = |way: Vec2| (view.store.ground(at + horizontal(way)) - at).y as f32;
        let offset = |place: WorldPosition| (place - at).as_vec3();

        let foot = |n: usize| {
            let (Foot { foothold, toward, swing: is }, was) = (feet[n], feet_before[n].swing);
            let (start, end, swing) = match (was > 0.0, is > 0.0) {
                (false, false) => (foothold, offset(foothold), 0.0),
                // It lands in this tick.
                (true, false) => {
                    (feet_before[n].foothold, offset(foothold), was.lerp(1.0, view.blend))
                }
                (_, true) => {
                    let way = foot_landing(n, ahead.xz(), velocity);
                    let landing = horizontal(way).with_y(ground(way) - ground(Vec2::ZERO));
                    (foothold, landing, was.lerp(is, view.blend))
                }
            };
            let lift =
                ops::sin(swing * PI) * (0.05 + 0.05 * velocity.length().min(1.0) + 0.2 * running);
            // At a run the foot is carried along under the body before it reaches ahead.
            let progress = (swing * swing * (3.0 - 2.0 * swing)).lerp(swing.sqrt(), running);
            let sole = offset(start).lerp(end, progress) + Vec3::Y * lift;
            let toward = toward.lerp(ahead.xz(), swing).normalize_or(toward);
            let rise = (ground(sole.xz() + toward * 0.1) - ground(sole.xz() - toward * 0.1)) / 0.2;
            let toe =
                horizontal(toward).with_y(rise - ops::sin(swing * PI) * (0.2 + 0.6 * running));
            let rotation = Transform::IDENTITY.looking_to(toe, Vec3::Y).rotation;
            (sole / scale + Vec3::Y * ANKLE_METRES, rotation, swing)
        };
        let feet = [0, 1].map(foot);

        let hip = |n: usize| turn * Vec3::X * HALF_HIPS_METRES * (2.0 * n as f32 - 1.0);
        // The hips sink until the planted feet are in reach. A foot counts for less the higher it has swung.
        let highest = |(n, (ankle, _, swing)): (usize, &(Vec3, Quat, f32))| {
            let apart = (ankle - hip(n)).xz().length_squared();
            (ankle.y + ((2.0 * BONE_METRES).powi(2) * 0.99 - apart).max(0.16).sqrt())
                + 0.5 * ops::sin(swing * PI)
        };
        let pelvis = Vec3::Y
            * feet.iter().enumerate().map(highest).fold(HIP_METRES - 0.07 * running, f32::min);
        let climb = (ground(ahead.xz() * 0.5) - ground(ahead.xz() * -0.5)).clamp(-0.7, 0.7);
        let lean = 0.045 * velocity.dot(ahead.xz()) + climb * if climb > 0.0 { 0.55 } else { 0.2 };
        let legs = [0, 1].map(|n| {
            let (knee, ankle) = solve_knee(pelvis + hip(n), feet[n].0, ahead);
            Leg { hip: pelvis + hip(n), knee, ankle, foot: feet[n].1, lead: ankle.dot(ahead) }
        });
        let twist = Quat::from_rotation_y((legs[0].lead - legs[1].lead) * 0.2);
        Some(Self { pelvis, trunk: turn * twist * Quat::from_rotation_x(-lean), legs, running })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::session::{LiveSession, Script, Start};
    use crate::sim::Scenario;

    #[test]
    fn a_planted_foot_stays_put_on_a_steep_hill_through_walking_running_stopping_and_turning() {
        let text = "home_village = false\nstart = { z = 30 }\nplace = [{ kind = 'villager', x = 2, z = 30 }]
            sculpt = [{ points = [[0, 0]], width = 60, raise = 12 }]";
        let start = Start { scenario: Scenario::parse("hill", text).unwrap(), ..default() };
        let script = "order follow\nwalk 6\nwait 2\nturn 100\nwait 1\nwalk 3\nturn 80\nsprint 4\nturn 180\ntool shovel\nwalk-use 8\nwait 3";
        let mut recording = Script::parse("walk", script)
            .unwrap()
            .play(LiveSession::new(&start, None), |_, _| true)
            .recording;
        let (mut worst, mut steps, mut steepest) = (0.0f64, 0, 0.0f64);
        let mut planted = std::collections::BTreeMap::new();
        for (tick, blend) in (3..recording.length()).flat_map(|tick| [(tick, 0.3), (tick, 1.0)]) {
            let frames = [tick - 1, tick].map(|tick| recording.track.frame(tick));
            let view = ViewState::between(&recording, frames, blend);
            for actor in
                Arc::clone(&view.frame).actors.iter().filter(|actor| actor.stride.is_some())
            {
                let (gait, at) = (Gait::of(&view, actor).unwrap(), view.pose(actor).0);
                steepest =
                    steepest.max((view.store.ground(at + Vec3::NEG_Z) - view.store.ground(at)).y);
                for (n, leg) in gait.legs.iter().enumerate() {
                    let bones = [leg.hip.distance(leg.knee), leg.knee.distance(leg.ankle)];
                    assert!(
                        bones.iter().all(|bone| (bone - BONE_METRES).abs() < 1e-3),
                        "{bones:?}"
                    );
                    let (ankle, is_down) = (
                        at + leg.ankle,
                        actor.stride.unwrap().feet[n].swing == 0.0
                            && (blend == 1.0
                                || view.before(actor).stride.unwrap().feet[n].swing == 0.0),
                    );
                    if is_down {
                        worst = worst
                            .max((ankle - *planted.entry((actor.id, n)).or_insert(ankle)).length());
                        assert!(
                            ((ankle - view.store.ground(ankle)).y as f32 - ANKLE_METRES).abs()
                                < 0.05,
                            "at {tick}"
                        );
                    } else {
                        steps += usize::from(planted.remove(&(actor.id, n)).is_some());
                    }
                }
            }
        }
        println!("{worst} m at most, in {steps} steps, on slopes up to {steepest}");
        assert!(worst < 0.02 && steps > 100 && steepest > 0.577, "{worst} {steps} {steepest}");
    }
}
