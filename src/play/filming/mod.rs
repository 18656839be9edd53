//! Saves a stretch of a replay as an animated picture.
//!
//! While [`Filming`] exists the interface is hidden. The playhead is put at each of its ticks in turn, and
//! moves on once the window's picture has come back from the GPU. So the result is the same at any frame rate.

use bevy::prelude::*;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use image::imageops::thumbnail;

use super::{Notices, Replay, Screen, remove_with_session};
use crate::files::{BadInput, folders, printable};
use crate::platform::storage::write_atomically;
use crate::platform::window::FileTransfer;
use crate::view::Animation;

const MAX_WIDTH: u32 = 560;
/// The first picture waits this many frames, for what is in view to load after the seek.
const FIRST_WAIT_FRAMES: u8 = 20;

#[derive(Resource)]
pub struct Filming {
    /// Those still to take, with the next one last.
    ticks: Vec<f64>,
    /// The frames until the next picture is asked for. It is `None` while one is on its way.
    wait: Option<u8>,
    animation: Animation,
}

impl Filming {
    /// The most ticks that one picture can cover, in a replay at `speed` times real time.
    pub fn max_ticks(speed: f64) -> f64 {
        crate::frame::ticks(Animation::MAX_SECONDS * speed) as f64
    }

    /// It runs from one tick to the other, which may be backward.
    pub fn new(from: f64, to: f64, speed: f64) -> Self {
        let step = (Animation::TICKS_PER_FRAME as f64 * speed).copysign(to - from);
        let frames = ((to - from).abs().min(Self::max_ticks(speed)) / step.abs()) as u32;
        let ticks = (0..=frames).rev().map(|n| from + step * f64::from(n)).collect();
        Self { ticks, wait: Some(FIRST_WAIT_FRAMES), animation: Animation::default() }
    }
}

pub(super) fn plugin(app: &mut App) {
    let stop = |mut commands: Commands| commands.remove_resource::<Filming>();
    app.add_plugins(remove_with_session::<Filming>)
        .add_systems(OnExit(Screen::Game), stop)
        .add_systems(Update, film);
}

fn film(
    mut commands: Commands,
    mut filming: If<ResMut<Filming>>,
    mut replay: If<ResMut<Replay>>,
    mut notices: ResMut<Notices>,
) {
    replay.is_paused = true;
    let Some(&tick) = filming.ticks.last() else {
        match save(std::mem::take(&mut filming.animation), &replay.recording.header.name) {
            Ok(notice) => notices.info(notice),
            Err(error) => notices.warn(error),
        }
        return commands.remove_resource::<Filming>();
    };
    replay.seek(tick);
    if filming.wait == Some(0) {
        commands.spawn(Screenshot::primary_window()).observe(add_picture);
    }
    filming.wait = filming.wait.and_then(|frames| frames.checked_sub(1));
}

fn add_picture(
    captured: On<ScreenshotCaptured>,
    mut commands: Commands,
    mut filming: If<ResMut<Filming>>,
    mut notices: ResMut<Notices>,
) {
    match captured.image.clone().try_into_dynamic().map(|picture| picture.into_rgb8()) {
        Ok(picture) => {
            let width = picture.width().min(MAX_WIDTH);
            filming.animation.add(&thumbnail(
                &picture,
                width,
                picture.height() * width / picture.width(),
            ));
            filming.ticks.pop();
            filming.wait = Some(1);
        }
        Err(cause) => {
            notices.warn(format!("The window's picture could not be read: {cause}"));
            commands.remove_resource::<Filming>();
        }
    }
}

/// Gives the words that say where it is.
fn save(animation: Animation, name: &str) -> Result<String, BadInput> {
    let path = folders::new_picture(name);
    let saved = animation.finish().and_then(|bytes| write_atomically(&path, &bytes));
    saved.map_err(|error| {
        BadInput::new(path.display(), format!("cannot save the picture: {error}"))
    })?;
    Ok(printable(&format!("The picture is saved as {}", FileTransfer::hand_over(&path))))
}
