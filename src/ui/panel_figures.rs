//! What each plugin has done, and what it cost.

use std::time::{Duration, Instant};

use bevy::ecs::system::SystemParam;
use bevy::prelude::{Local, Query, Real, Res, ResMut, Time};
use bevy_egui::egui::{self, Color32, ColorImage, TextureHandle, Ui};

use super::style::{EMBER, SAFE, WATER, note, upload};
use crate::lighting::LightingStats;
use crate::occlusion::CameraOcclusion;
use crate::play::{Director, Mode};
use crate::position::{RenderOrigin, WorldPosition};
use crate::rng::{HashRng, Stream};
use crate::sim::{ActorKind, Switch};
use crate::streaming::Streamer;
use crate::view::{Content, Item, Shown, Supply};
use crate::world::{SIGHT_CHUNKS, chunks_around};

const MEGABYTE: f32 = (1 << 20) as f32;

#[derive(SystemParam)]
pub(super) struct Figures<'w, 's> {
    time: Res<'w, Time<Real>>,
    origin: Res<'w, RenderOrigin>,
    lighting: Res<'w, LightingStats>,
    streamer: Res<'w, Streamer<Content>>,
    supply: ResMut<'w, Supply>,
    cameras: Query<'w, 's, &'static CameraOcclusion>,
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

impl Figures<'_, '_> {
    pub fn frame(&mut self, director: &Director) -> String {
        *self.frame_seconds += (self.time.delta_secs() - *self.frame_seconds) * 0.2;
        let tick = if let Mode::Playing(playing) = &director.mode {
            format!(", tick {}", millis(playing.tick_cost))
        } else {
            String::new()
        };
        format!(
            "{:.0} frames a second, {:.1} ms each{tick}",
            self.frame_seconds.recip(),
            *self.frame_seconds * 1e3
        )
    }

    pub fn line(&self, switch: Switch, shown: &Shown, director: &Director) -> String {
        let gauges = &shown.frame.gauges;
        match switch {
            Switch::FixedPoint => {
                let distance =
                    match (shown.place(shown.eye.position) - WorldPosition::ZERO).length() / 1e3 {
                        kilometres @ ..1e6 => format!("{kilometres:.2} km"),
                        kilometres => format!("{:.1} million km", kilometres / 1e6),
                    };
                format!(
                    "{distance} from zero, {} origin moves, {}",
                    self.origin.moves(),
                    millis(self.origin.cost())
                )
            }
            Switch::ReversibleRng => {
                let embers = shown
                    .frame
                    .actors
                    .iter()
                    .filter(|actor| actor.kind() == ActorKind::Ember)
                    .count();
                format!(
                    "Seed {}, {embers} embers aloft, {:.1} ns a draw",
                    shown.atlas.seed(),
                    nanos_per_draw()
                )
            }
            Switch::Fire => {
                let cost = if let Mode::Playing(playing) = &director.mode {
                    playing.live.simulation().fire_cost()
                } else {
                    Duration::ZERO
                };
                format!(
                    "{} cells burnt, {} live tiles, {} a step",
                    gauges.cells_burnt,
                    gauges.live_tiles,
                    millis(cost)
                )
            }
            Switch::ShLighting => format!(
                "{} lights, {} relit, {}",
                self.lighting.lights,
                self.lighting.gathered,
                millis(self.lighting.cost)
            ),
            Switch::Streaming => {
                let (stats, budget) =
                    (self.streamer.stats(), self.supply.budget_bytes as f32 / MEGABYTE);
                format!(
                    "{:.1} of {budget:.0} MB, {} waiting, {}",
                    stats.total_bytes() as f32 / MEGABYTE,
                    stats.waiting,
                    millis(self.streamer.cost())
                )
            }
            Switch::Occlusion => {
                let stats =
                    self.cameras.iter().next().map(CameraOcclusion::stats).unwrap_or_default();
                format!(
                    "{} drawn, {} hidden, {}",
                    stats.drawn,
                    stats.occluded,
                    millis(stats.draw_time + stats.test_time)
                )
            }
        }
    }

    pub fn slow_disk(&mut self, millis: u64) {
        self.supply.disk_millis = millis;
    }

    pub fn budget(&mut self, ui: &mut Ui, shown: &Shown) {
        let mut megabytes = self.supply.budget_bytes >> 20;
        if ui
            .add(
                egui::Slider::new(&mut megabytes, 1..=256)
                    .clamping(egui::SliderClamping::Edits)
                    .logarithmic(true)
                    .text("MB"),
            )
            .changed()
        {
            self.supply.budget_bytes = megabytes << 20;
        }
        ui.add(
            egui::Slider::new(&mut self.supply.disk_millis, 0..=200)
                .text("Slow the disk: ms for each load"),
        );
        let stats = self.streamer.stats();
        let [resident, loading, dying] =
            [stats.resident_bytes, stats.in_flight_bytes, stats.dying_bytes]
                .map(|bytes| bytes as f32 / MEGABYTE);
        note(
            ui,
            format!("{resident:.1} MB resident, {loading:.1} loading, {dying:.1} being freed"),
        );
        note(ui, format!("{} waiting, and {} in the fetch queue", stats.waiting, stats.in_flight));
        note(
            ui,
            format!("{} known, {} loads, {} reloads", stats.known, stats.loads, stats.reloads),
        );
        note(ui, format!("{} stalls, where a chunk was made on the spot", shown.atlas.stalls()));
        self.resident_map(ui, shown);
        note(
            ui,
            "Round you, north up. Blue is coarse, green middling, orange fine and grey absent. A larger square has a higher priority.",
        );
    }

    fn resident_map(&self, ui: &mut Ui, shown: &Shown) {
        const POINTS: f32 = 9.0;
        let (area, _) = ui.allocate_exact_size(
            egui::Vec2::splat((2 * SIGHT_CHUNKS + 1) as f32 * POINTS),
            egui::Sense::hover(),
        );
        let centre = shown.eye.chunk();
        for key in chunks_around(centre, SIGHT_CHUNKS) {
            let Some(priority) = self.streamer.priority(&Item::Scenery(key)) else { continue };
            let color = self
                .streamer
                .level(&Item::Scenery(key))
                .map_or(Color32::GRAY, |level| [WATER, SAFE, EMBER][usize::from(level.min(2))]);
            let middle = area.center()
                + egui::vec2((key.x - centre.x) as f32, (key.z - centre.z) as f32) * POINTS;
            let side = (6.0 + priority.log2()).clamp(1.5, POINTS - 0.5);
            ui.painter().rect_filled(
                egui::Rect::from_center_size(middle, egui::Vec2::splat(side)),
                0,
                color,
            );
        }
    }

    pub fn depth_buffer(&mut self, ui: &mut Ui) {
        let Some(occlusion) = self.cameras.iter().next() else { return };
        let (culler, stats) = (occlusion.culler(), occlusion.stats());
        let shade = |depth: &f32| {
            Color32::from_gray(if *depth > 0.0 {
                (300.0 + depth.log2() * 21.0).max(30.0) as u8
            } else {
                0
            })
        };
        let image = ColorImage::new(
            culler.size().as_usizevec2().into(),
            culler.rows().flatten().map(shade).collect(),
        );
        ui.image((upload(ui.ctx(), &mut self.depth_texture, image), egui::vec2(256.0, 144.0)));
        note(
            ui,
            format!(
                "{} occluders in {}, tests in {}",
                stats.occluders,
                millis(stats.draw_time),
                millis(stats.test_time)
            ),
        );
    }
}
