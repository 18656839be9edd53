//! One line of statistics for each plugin: what it did in the last frame, and how long that took.

use std::time::Duration;

use bevy::ecs::system::SystemParam;
use bevy::platform::time::Instant;
use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, ColorImage, TextureHandle, Ui};

use super::culling_map::CullingMap;
use super::ember_map::EmberLog;
use super::streaming::megabytes;
use crate::frame::Switch;
use crate::lighting::LightingStats;
use crate::occlusion::CameraOcclusion;
use crate::play::Playing;
use crate::position::{RenderOrigin, WorldPosition};
use crate::rng::{HashRng, Stream};
use crate::streaming::Streamer;
use crate::ui::widgets::{note, upload};
use crate::view::{GameSource, StreamingBudget, ViewState};

#[derive(SystemParam)]
pub struct Statistics<'w, 's> {
    time: Res<'w, Time<Real>>,
    origin: Res<'w, RenderOrigin>,
    lighting: Res<'w, LightingStats>,
    pub streamer: Res<'w, Streamer<GameSource>>,
    pub budget: ResMut<'w, StreamingBudget>,
    pub view: Res<'w, ViewState>,
    pub playing: Option<ResMut<'w, Playing>>,
    cameras: Query<'w, 's, &'static CameraOcclusion>,
    pub culling: CullingMap<'w, 's>,
    pub embers: Res<'w, EmberLog>,
    frame_seconds: Local<'s, f32>,
    depth_texture: Local<'s, Option<TextureHandle>>,
}

fn millis(cost: Duration) -> String {
    format!("{:.2} ms", cost.as_secs_f32() * 1e3)
}

/// Draws are too quick to time one by one, so this times a thousand.
fn nanos_per_draw() -> f32 {
    let (start, mut rng) = (Instant::now(), HashRng::new(0, Stream::default()));
    (0..1000).for_each(|_| _ = std::hint::black_box(rng.draw()));
    start.elapsed().as_secs_f32() * 1e6
}

impl Statistics<'_, '_> {
    /// The frame rate, smoothed, and the cost of a tick.
    pub fn frame(&mut self) -> String {
        *self.frame_seconds += (self.time.delta_secs() - *self.frame_seconds) * 0.2;
        let (rate, each) = (self.frame_seconds.recip(), *self.frame_seconds * 1e3);
        let tick = self.playing.as_ref().map(|game| format!(", tick {}", millis(game.tick_cost)));
        format!("{rate:.0} frames a second, {each:.1} ms each{}", tick.unwrap_or_default())
    }

    pub fn line(&self, switch: Switch) -> String {
        let Self { view, origin, lighting, streamer, .. } = self;
        let (work, cost) = match switch {
            Switch::FixedPoint => {
                let metres = (view.place(view.eye.position) - WorldPosition::ZERO).length();
                let far = match metres / 1e3 {
                    kilometres @ ..1e6 => format!("{kilometres:.2} km"),
                    kilometres => format!("{:.1} million km", kilometres / 1e6),
                };
                (format!("{far} from zero, {} origin moves", origin.moves()), origin.cost())
            }
            Switch::ReversibleRng => {
                let (seed, embers) = (view.store.seed(), view.frame.embers.len());
                let nanos = nanos_per_draw();
                return format!("Seed {seed}, {embers} embers aloft, {nanos:.1} ns a draw");
            }
            Switch::Fire => {
                let (cells, tiles) = (view.frame.fire.cells_burnt, view.frame.fire.live_tiles);
                let cost = self.playing.as_ref().map(|game| game.live.simulation().fire_cost());
                let cost = millis(cost.unwrap_or_default());
                return format!("{cells} cells burnt, {tiles} live tiles, {cost} a step");
            }
            Switch::ShLighting => {
                (format!("{} lights, {} relit", lighting.lights, lighting.gathered), lighting.cost)
            }
            Switch::Streaming => {
                let [used, all] =
                    [streamer.stats().total_bytes(), self.budget.bytes].map(megabytes);
                let waiting = streamer.stats().waiting;
                (format!("{used:.1} of {all:.0} MB, {waiting} waiting"), streamer.cost())
            }
            Switch::Occlusion => {
                let stats = self.cameras.single().map(CameraOcclusion::stats).unwrap_or_default();
                let cost = stats.draw_time + stats.test_time;
                (format!("{} drawn, {} hidden", stats.drawn, stats.occluded), cost)
            }
        };
        format!("{work}, {}", millis(cost))
    }

    /// Shows the occlusion culler's depth buffer, with nearer things brighter.
    pub(super) fn depth_buffer(&mut self, ui: &mut Ui) {
        let Ok(occlusion) = self.cameras.single() else { return };
        let (culler, stats) = (occlusion.culler(), occlusion.stats());
        let grey =
            |depth: f32| if depth > 0.0 { (300.0 + depth.log2() * 21.0).max(30.0) } else { 0.0 };
        let pixels = culler.rows().flatten().map(|depth| Color32::from_gray(grey(*depth) as u8));
        let image = ColorImage::new(culler.size().as_usizevec2().into(), pixels.collect());
        ui.image((upload(ui.ctx(), &mut self.depth_texture, image), egui::vec2(256.0, 144.0)));
        let (drawing, testing) = (millis(stats.draw_time), millis(stats.test_time));
        note(ui, format!("{} occluders in {drawing}, tests in {testing}", stats.occluders));
    }
}
