//! The camera of the view from the air. When that view opens, it rises from the player's eyes in one move,
//! and it comes down the same way.
//!
//! It looks north and down at a place on the ground. Until the player moves it, it keeps them and the fire
//! in view by itself. `ui/air` has its controls.

use bevy::math::FloatExt;
use bevy::prelude::*;

use super::states::{SessionEnding, WRITE_VIEW};
use super::{Mode, Panel, Settings};
use crate::fire::Cell;
use crate::frame::Burn;
use crate::position::WorldPosition;
use crate::view::{Eye, ViewState};
use crate::world::ground_position;

const RISING_SECONDS: f32 = 2.2;
const FALLING_SECONDS: f32 = 1.3;
/// Following the fire, and the lie of the land, closes this share of the gap in a second.
const EASING: f32 = 2.0;
/// While it follows, it is this high, and higher by a share of the width and the depth of what it must show.
const FOLLOWING_METRES: f32 = 70.0;
const FOLLOWING_SHARES: Vec2 = vec2(0.55, 0.85);
/// A fire further from the player than this would not fit in the picture with them.
const FOLLOWED_METRES: f32 = 12_000.0;

#[derive(Resource, Default)]
pub struct AirCamera {
    /// The place that it looks at.
    pub centre: WorldPosition,
    /// Its height above that place.
    pub metres: f32,
    pub is_following: bool,
    /// Where the player would drop in.
    pub target: Option<Cell>,
    /// From 0 at the player's eyes to 1 once it has arrived.
    risen: f32,
}

pub(super) fn plugin(app: &mut App) {
    let is_watching = in_state(Mode::Playing).or_else(in_state(Mode::Replay));
    app.init_resource::<AirCamera>()
        .add_observer(land)
        .add_systems(OnEnter(Panel::Air), frame_the_fire)
        .add_systems(RunFixedMainLoop, fly.after(WRITE_VIEW).run_if(is_watching));
}

impl AirCamera {
    pub fn has_arrived(&self) -> bool {
        self.risen == 1.0
    }

    pub fn zoom(&mut self, factor: f32) {
        self.metres = (self.metres * factor).clamp(Eye::AIR_METRES[0], Eye::AIR_METRES[1]);
        self.is_following = false;
    }

    /// Moves `share` of the way to where it would show the player and the whole fire.
    fn follow(&mut self, view: &ViewState, share: f32) {
        let is_alight =
            |patch: &[u8]| Burn(patch.iter().fold(0, |any, cell| any | cell)).is_burning();
        let chunks = view.frame.burn.patches().filter(|(_, patch)| is_alight(*patch));
        let fires =
            chunks.map(|(key, _)| key.cell(0).offset(16, 16)).chain(view.frame.arrivals.front());
        let offsets = fires.map(|cell| (ground_position(cell) - view.feet()).xz().as_vec2());
        let offsets = offsets.filter(|offset| offset.length() < FOLLOWED_METRES);
        let area = offsets.fold(Rect::default(), |area, offset| area.union_point(offset));
        let middle = view.feet() + area.center().extend(0.0).xzy();
        let metres = FOLLOWING_METRES + (area.size() * FOLLOWING_SHARES).max_element();
        self.centre += (middle - self.centre).as_vec3().with_y(0.0) * share;
        self.metres = self.metres.lerp(metres.min(Eye::AIR_METRES[1]), share);
    }

    /// The view `share` of the way from `from` to the air.
    fn eye(&self, view: &ViewState, from: Eye, share: f32) -> Eye {
        let to = Eye::in_the_air(&view.store, self.centre, self.metres);
        // Its height grows by the same factor in each moment, which looks like a steady speed. It moves
        // over the land in step with its height, and so leaves straight up.
        let along = (ops::powf(self.metres, share) - 1.0) / (self.metres - 1.0);
        let mut position =
            from.position + from.to(to.position) * vec3(along * share, along, along * share);
        let clearance = (position - view.store.rough_ground(position)).y as f32;
        // It is lifted over any hill on its way, once it has left the player's eyes.
        let climbed = self.metres * along;
        position += Vec3::Y * (0.3 * climbed - clearance).max(0.0) * (climbed / 10.0).min(1.0);
        let turn = Vec2::from_angle(from.look.x).angle_to(Vec2::X);
        Eye { position, look: from.look + vec2(turn, to.look.y - from.look.y) * share }
    }
}

fn land(
    _: On<SessionEnding>,
    mut commands: Commands,
    panel: Res<State<Panel>>,
    mut camera: ResMut<AirCamera>,
) {
    *camera = default();
    if *panel == Panel::Air {
        commands.set_state(Panel::Closed);
    }
}

fn frame_the_fire(view: Res<ViewState>, mut camera: ResMut<AirCamera>) {
    // A player who has taken the camera over keeps their height for the rest of the session.
    (camera.is_following, camera.target) = (camera.is_following || camera.metres == 0.0, None);
    // On its way down it only turns back.
    if camera.risen == 0.0 {
        camera.centre = view.feet();
        if camera.is_following {
            camera.follow(&view, 1.0);
        }
        camera.centre = view.store.rough_ground(camera.centre);
    }
}

fn fly(
    time: Res<Time<Real>>,
    panel: Res<State<Panel>>,
    settings: Res<Settings>,
    mut camera: ResMut<AirCamera>,
    mut view: ResMut<ViewState>,
) {
    let seconds = if settings.less_motion { RISING_SECONDS } else { time.delta_secs() };
    let step =
        if *panel == Panel::Air { seconds / RISING_SECONDS } else { -seconds / FALLING_SECONDS };
    camera.risen = (camera.risen + step).clamp(0.0, 1.0);
    if camera.risen == 0.0 {
        return;
    }
    // After a journey, or a rewind past one, there is no way down to fly.
    if *panel != Panel::Air && view.eye.to(camera.centre).length() > 10.0 * Eye::AIR_METRES[1] {
        return camera.risen = 0.0;
    }
    let easing = (EASING * time.delta_secs()).min(1.0);
    if camera.is_following {
        camera.follow(&view, easing);
    }
    camera.centre = camera.centre.lerp(view.store.rough_ground(camera.centre), easing);
    let from = view.eye;
    let eye = camera.eye(&view, from, EaseFunction::SmoothStep.sample_clamped(camera.risen));
    view.look_from(eye);
    // What is round the player stays loaded for the way down.
    view.future = vec![from.position];
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::ChunkStore;

    #[test]
    fn one_unbroken_move_leads_from_the_eyes_to_ten_kilometres_and_never_through_the_ground() {
        let view = ViewState { store: ChunkStore::generated(3), ..default() };
        let feet = view.store.ground(ground_position(Cell::new(40, -300)));
        let from = Eye { position: feet + Vec3::Y * 1.7, look: vec2(5.5, 0.3) };
        let centre = view.store.ground(feet + vec3(-900.0, 0.0, 2000.0));
        let camera = AirCamera { centre, metres: Eye::AIR_METRES[1], ..default() };
        let eyes =
            Vec::from_iter((0..=200u8).map(|n| camera.eye(&view, from, f32::from(n) / 200.0)));
        assert_eq!(eyes[0], from);
        assert!((eyes[200].to(centre).y + 10_000.0).abs() < 1.0);
        assert!((eyes[200].rotation() * Vec3::NEG_Z).angle_between(eyes[200].to(centre)) < 0.001);
        for [before, after] in eyes.array_windows() {
            let height = -after.to(view.store.ground(after.position)).y;
            assert!(
                height > 1.5 && before.to(after.position).length() < 0.15 * height,
                "{after:?}"
            );
            assert!(before.look.distance(after.look) < 0.02);
        }
    }
}
