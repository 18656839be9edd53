//! The commands that draw with no window.

use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use bevy::app::{PluginsState, TerminalCtrlCHandlerPlugin};
use bevy::camera::RenderTarget;
use bevy::prelude::*;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_resource::{PipelineCache, PollType, TextureFormat};
use bevy::render::renderer::RenderDevice;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::render::{RenderApp, RenderPlugin};
use bevy::time::TimeUpdateStrategy;
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;
use serde_json::json;

use super::arguments::Options;
use super::output::{Progress, Status, check_picture_path, report, save_png};
use super::{engine, headless};
use crate::files::BadInput;
use crate::occlusion::{CameraOcclusion, OcclusionStats};
use crate::session::Recording;
use crate::sim::{TICKS_PER_SECOND, ticks};
use crate::streaming::Streamer;
use crate::ui;
use crate::view::{Content, GameCamera, Graphics, Shown, Supply};

const TIMEDEMO_FRAMES_PER_SECOND: u64 = 10;
/// Longer than the delay from a prod to the GPU, and than the life of evicted bytes.
const QUIET_FRAMES: u32 = 6;
const MOST_SETTLING_FRAMES: u32 = 3000;

struct Stage {
    app: App,
    target: Handle<Image>,
}

fn moment(recording: &mut Recording, tick: u64, speed: f64, options: &Options) -> Shown {
    let mut shown = Shown::at(recording, tick as f64, speed);
    shown.disable(&options.disable);
    shown
}

impl Stage {
    fn new(shown: Shown, has_hud: bool, options: &Options) -> Result<Self, BadInput> {
        let suitable = engine::suitable_quality()?;
        let plugins = engine::default_plugins(options)
            .set(WindowPlugin {
                primary_window: None,
                exit_condition: ExitCondition::DontExit,
                ..default()
            })
            .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
            .disable::<WinitPlugin>()
            .disable::<PipelinedRenderingPlugin>()
            .disable::<TerminalCtrlCHandlerPlugin>();
        let mut app = App::new();
        app.add_plugins(plugins)
            .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(1)));
        engine::add_view(
            &mut app,
            options,
            Graphics::new(options.quality.unwrap_or(suitable)),
            shown,
        );
        if has_hud {
            app.add_plugins(ui::hud_plugin);
        }
        let size = options.size.unwrap_or(engine::USUAL_SIZE);
        let image = Image::new_target_texture(size.x, size.y, TextureFormat::Rgba8UnormSrgb, None);
        let target = app.world_mut().resource_mut::<Assets<Image>>().add(image);
        let aim = RenderTarget::Image(target.clone().into());
        app.add_systems(
            PostStartup,
            move |mut camera: Single<&mut RenderTarget, With<GameCamera>>| **camera = aim.clone(),
        );
        while app.plugins_state() == PluginsState::Adding {
            std::thread::yield_now();
        }
        engine::suit_few_cores(&mut app);
        app.finish();
        app.cleanup();
        Ok(Self { app, target })
    }

    /// Returns when the GPU has finished the frame.
    fn draw(&mut self) -> Result<(), BadInput> {
        self.app.update();
        self.app.world().resource::<RenderDevice>().poll(PollType::wait_indefinitely()).ok();
        engine::check_exit(self.app.should_exit().unwrap_or_default())
    }

    fn streamer(&mut self) -> Mut<'_, Streamer<Content>> {
        self.app.world_mut().resource_mut()
    }

    /// Draws until every load and shader has arrived.
    fn settle(&mut self) -> Result<(), BadInput> {
        let usual = self.streamer().settings().fetch_queue;
        self.streamer().settings_mut().fetch_queue = 1024;
        let mut quiet = 0;
        for _ in 0..MOST_SETTLING_FRAMES {
            let loads = self.streamer().stats().loads;
            self.draw()?;
            let is_compiling = self
                .app
                .sub_app(RenderApp)
                .world()
                .resource::<PipelineCache>()
                .waiting_pipelines()
                .next()
                .is_some();
            let stats = self.streamer().stats();
            quiet = if is_compiling || stats.in_flight > 0 || stats.loads > loads {
                0
            } else {
                quiet + 1
            };
            if quiet == QUIET_FRAMES {
                break;
            }
        }
        self.streamer().settings_mut().fetch_queue = usual;
        Ok(())
    }

    fn culling(&mut self) -> OcclusionStats {
        let world = self.app.world_mut();
        world
            .query::<&CameraOcclusion>()
            .iter(world)
            .next()
            .map(CameraOcclusion::stats)
            .unwrap_or_default()
    }

    fn capture(&mut self) -> Option<image::RgbImage> {
        let (sender, pictures) = mpsc::channel();
        let send =
            move |captured: On<ScreenshotCaptured>| drop(sender.send(captured.image.clone()));
        self.app.world_mut().spawn(Screenshot::image(self.target.clone())).observe(send);
        let picture = (0..MOST_SETTLING_FRAMES)
            .map_while(|_| self.draw().ok())
            .find_map(|()| pictures.try_recv().ok());
        Some(picture?.try_into_dynamic().ok()?.into_rgb8())
    }
}

pub(super) fn shot(
    session: &Path,
    seconds: f64,
    out: &Path,
    has_hud: bool,
    options: &Options,
) -> Result<Status, BadInput> {
    check_picture_path(out)?;
    let mut recording = headless::open(session, options)?;
    if ticks(seconds) > recording.length() {
        let length = headless::seconds(recording.length());
        return Err(BadInput::new(
            session.display(),
            format!("--at {seconds} is past its end at {length} s"),
        ));
    }
    let mut stage =
        Stage::new(moment(&mut recording, ticks(seconds), 0.0, options), has_hud, options)?;
    stage.settle()?;
    save_png(
        &stage
            .capture()
            .ok_or_else(|| BadInput::new(out.display(), "the graphics adapter gave no picture"))?,
        out,
    )?;
    let culling = stage.culling();
    report(&json!({ "drawn": culling.drawn, "occluded": culling.occluded }), options.json);
    Ok(Status::Fine)
}

pub(super) fn timedemo(session: &Path, options: &Options) -> Result<Status, BadInput> {
    let mut recording = headless::open(session, options)?;
    let mut stage = Stage::new(moment(&mut recording, 0, 1.0, options), false, options)?;
    stage.settle()?;
    // Streaming's clock is the recording's, so its figures do not depend on this machine's speed.
    stage.app.insert_resource(TimeUpdateStrategy::ManualDuration(
        Duration::from_secs(1) / TIMEDEMO_FRAMES_PER_SECOND as u32,
    ));
    let (mut progress, mut millis, mut drawn, mut occluded) =
        (Progress::new("drawing"), Vec::new(), 0, 0);
    for tick in
        (0..=recording.length()).step_by((TICKS_PER_SECOND / TIMEDEMO_FRAMES_PER_SECOND) as usize)
    {
        let start = Instant::now();
        stage.app.insert_resource(moment(&mut recording, tick, 1.0, options));
        stage.draw()?;
        millis.push(start.elapsed().as_secs_f64() * 1e3);
        let culling = stage.culling();
        (drawn, occluded) = (drawn + culling.drawn, occluded + culling.occluded);
        progress.show(tick, recording.length());
    }
    drop(progress);
    millis.sort_by(f64::total_cmp);
    let percentile =
        |percent: usize| (millis[(millis.len() - 1) * percent / 100] * 100.0).round() / 100.0;
    let (budget, stats) =
        (stage.app.world().resource::<Supply>().budget_bytes, stage.streamer().stats());
    let figures = json!({
        "frames": millis.len(),
        "frame_ms": { "p50": percentile(50), "p99": percentile(99) },
        "meshes": { "drawn": drawn / millis.len(), "occluded": occluded / millis.len() },
        "streaming": { "budget_bytes": budget, "peak_bytes": stats.peak_bytes, "loads": stats.loads, "reloads": stats.reloads },
    });
    report(&figures, options.json);
    Ok(Status::Fine)
}
