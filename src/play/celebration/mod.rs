//! The moment after a win: the camera rises from the player's eyes, and flies round what was saved
//! while the rain falls. The debrief waits until it has had its time, or the player skips it.

use bevy::math::FloatExt;
use bevy::prelude::*;

use super::devices::ActionState;
use super::playing::PlayingSystems;
use super::states::WRITE_VIEW;
use super::{InputAction, Mode, Panel, Playing, Settings, remove_with_session};
use crate::frame::Outcome;
use crate::view::{Eye, ViewState};
use crate::world::{ChunkStore, ground_position};

/// The camera takes the first of these to reach its circle, and the debrief opens after the second.
const RISING_SECONDS: f32 = 5.0;
const SECONDS: f32 = 11.0;
const RADIANS_PER_SECOND: f32 = 0.1;
/// The least and the greatest radius of the circle.
const RADIUS_METRES: [f32; 2] = [45.0, 100.0];
/// The camera's height, as a share of that radius.
const HEIGHT_SHARE: f32 = 0.45;
const MIN_CLEARANCE_METRES: f32 = 1.5;

/// It exists from a win until a rewind takes that back.
#[derive(Resource)]
pub struct Celebration {
    /// The game's time at the win, and the player's view then.
    start_seconds: f64,
    from: Eye,
    pub is_over: bool,
}

pub(super) fn plugin(app: &mut App) {
    let systems = (begin_or_end, fly).chain().after(PlayingSystems).in_set(WRITE_VIEW);
    app.add_plugins(remove_with_session::<Celebration>)
        .add_systems(RunFixedMainLoop, systems.run_if(in_state(Mode::Playing)));
}

/// A run condition: the mission is decided, and neither a script nor the flight is still going on.
pub fn shows_debrief(playing: Option<Res<Playing>>, flight: Option<Res<Celebration>>) -> bool {
    playing.is_some_and(|game| game.ending().is_some() && game.script.is_none())
        && flight.is_none_or(|flight| flight.is_over)
}

fn begin_or_end(
    mut commands: Commands,
    playing: Res<Playing>,
    settings: Res<Settings>,
    view: Res<ViewState>,
    flight: Option<Res<Celebration>>,
    mut had_ended: Local<bool>,
) {
    let ending = playing.ending();
    // Whatever was open would hide how the mission ended.
    if !std::mem::replace(&mut *had_ended, ending.is_some()) && ending.is_some() {
        commands.set_state(Panel::Closed);
    }
    let is_due = ending == Some(Outcome::Won) && playing.script.is_none() && !settings.less_motion;
    match (is_due, flight) {
        (true, None) => commands.insert_resource(Celebration {
            start_seconds: view.seconds(),
            from: view.eye,
            is_over: playing.is_over(),
        }),
        (false, Some(_)) => commands.remove_resource::<Celebration>(),
        _ => {}
    }
}

fn fly(
    playing: Res<Playing>,
    actions: Res<ActionState>,
    mouse: Res<ButtonInput<MouseButton>>,
    mut flight: If<ResMut<Celebration>>,
    mut view: ResMut<ViewState>,
) {
    let seconds = (view.seconds() - flight.start_seconds) as f32;
    // The player may still be clicking at the fire as the mission ends.
    let is_skipped = actions.pressed.contains(&InputAction::Jump)
        || (mouse.just_pressed(MouseButton::Left) && seconds > 2.0);
    flight.is_over |= seconds >= SECONDS || is_skipped || playing.is_over();
    let eye = flight.eye(&view.store, seconds);
    view.look_from(eye);
}

impl Celebration {
    fn eye(&self, store: &ChunkStore, seconds: f32) -> Eye {
        let blueprint = store.blueprint();
        let centre = store.ground(blueprint.centre.map_or(self.from.position, ground_position));
        let spread =
            blueprint.houses().map(|house| (house.position() - centre).xz().length() as f32);
        let radius = (spread.fold(0.0, f32::max) + 25.0).clamp(RADIUS_METRES[0], RADIUS_METRES[1]);
        let start = (self.from.position - centre).as_vec3();
        let around =
            Vec2::from_angle(seconds * RADIANS_PER_SECOND).rotate(start.xz().normalize_or(Vec2::Y));
        let share = EaseFunction::SmoothStep.sample_clamped(seconds / RISING_SECONDS);
        // It climbs before it moves, to clear the roofs.
        let rise = EaseFunction::QuadraticOut.sample_clamped(seconds / RISING_SECONDS);
        let flat = start.xz().lerp(around * radius, share);
        let over = store.ground(centre + vec3(flat.x, 0.0, flat.y));
        let ground = (over - centre).y as f32;
        // In a canyon it must be high enough to see over the rim.
        let to_see_over = |tenths: u8| {
            let way = flat * f32::from(tenths) / 10.0;
            (store.ground(centre + vec3(way.x, 0.0, way.y)) - centre).y as f32 * 10.0
                / f32::from(tenths)
        };
        let over_the_rim = (2..10).map(to_see_over).fold(0.0, f32::max).min(2.0 * radius);
        let height = start
            .y
            .lerp((ground.max(0.0) + radius * HEIGHT_SHARE).max(1.2 * over_the_rim), rise)
            .max(ground + MIN_CLEARANCE_METRES);
        let wanted = vec2(ops::atan2(-flat.x, flat.y), -ops::atan2(height * 0.75, flat.length()));
        let turn = Vec2::from_angle(self.from.look.x).angle_to(Vec2::from_angle(wanted.x));
        let look = self.from.look + vec2(turn, wanted.y - self.from.look.y) * share;
        Eye { position: centre + vec3(flat.x, height, flat.y), look }
    }
}
