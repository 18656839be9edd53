//! The game's view, drawing into an image in place of a window.

use std::sync::mpsc;
use std::time::Duration;

use bevy::app::PluginsState;
use bevy::camera::RenderTarget;
use bevy::prelude::*;
use bevy::render::render_resource::{PipelineCache, PollType, TextureFormat};
use bevy::render::renderer::RenderDevice;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::render::{RenderApp, RenderPlugin};
use bevy::time::TimeUpdateStrategy;
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;

use super::display::{Adapter, SMALL_SIZE};
use super::engine;
use crate::cli::arguments::Options;
use crate::files::BadInput;
use crate::occlusion::{CameraOcclusion, OcclusionStats};
use crate::platform::window;
use crate::render::{DrawList, GameCamera, Stages};
use crate::streaming::Streamer;
use crate::ui;
use crate::view::{GameSource, Graphics, GroundFile, ViewState};

/// Longer than the delay from a prod to the GPU, and than the life of evicted bytes.
const QUIET_FRAMES: u32 = 6;
const MAX_SETTLING_FRAMES: u32 = 3000;

pub struct OffscreenApp {
    pub app: App,
    target: Handle<Image>,
}

impl OffscreenApp {
    pub fn new(view: ViewState, has_hud: bool, options: &Options) -> Result<Self, BadInput> {
        let size = options.size.unwrap_or(SMALL_SIZE);
        let quality = options.quality.unwrap_or(Adapter::find()?.quality());
        let exit_condition = ExitCondition::DontExit;
        let plugins = window::without_render_thread(engine::default_plugins(options))
            .set(WindowPlugin { primary_window: None, exit_condition, ..default() })
            .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
            .disable::<WinitPlugin>();
        // A picture has no use for the speakers.
        #[cfg(any(feature = "sound", not(target_os = "linux")))]
        let plugins = plugins.disable::<bevy::audio::AudioPlugin>();
        let mut app = App::new();
        app.add_plugins(plugins)
            .insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_millis(1)));
        engine::add_view(app.insert_resource(view), options, Graphics::new(quality));
        if has_hud {
            app.add_plugins(ui::picture_plugin);
        }
        let image = Image::new_target_texture(size.x, size.y, TextureFormat::Rgba8UnormSrgb, None);
        let target = app.world_mut().add_asset(image);
        let aim = RenderTarget::Image(target.clone().into());
        let aim =
            move |mut target: Single<&mut RenderTarget, With<GameCamera>>| **target = aim.clone();
        app.add_systems(PostStartup, aim);
        while app.plugins_state() == PluginsState::Adding {
            std::thread::yield_now();
        }
        engine::limit_executor_threads(&mut app, options);
        app.finish();
        app.cleanup();
        Ok(Self { app, target })
    }

    /// Returns when the GPU has finished the frame.
    pub fn draw(&mut self) -> Result<(), BadInput> {
        self.app.update();
        self.app.world().resource::<RenderDevice>().poll(PollType::wait_indefinitely()).ok();
        engine::check_exit(self.app.should_exit().unwrap_or_default())
    }

    pub fn stages(&mut self) -> Mut<'_, Stages> {
        self.app.world_mut().resource_mut()
    }

    pub fn streamer(&mut self) -> Mut<'_, Streamer<GameSource>> {
        self.app.world_mut().resource_mut()
    }

    /// Draws until every load and shader has arrived, and every shadow map and impostor is fresh.
    pub fn settle(&mut self) -> Result<(), BadInput> {
        let usual = self.streamer().settings().fetch_queue;
        self.streamer().settings_mut().fetch_queue = 1024;
        let mut quiet = 0;
        for _ in 0..MAX_SETTLING_FRAMES {
            let loads = self.streamer().stats().loads;
            self.draw()?;
            let stats = self.streamer().stats();
            let pipelines = self.app.sub_app(RenderApp).world().resource::<PipelineCache>();
            let (server, file): (&AssetServer, &GroundFile) =
                (self.app.world().resource(), self.app.world().resource());
            let stages: &Stages = self.app.world().resource();
            stages.problem().cloned().map_or(Ok(()), Err)?;
            let is_busy = !stages.is_ready()
                || self.app.world().resource::<DrawList>().is_catching_up
                || pipelines.waiting_pipelines().next().is_some()
                || file.0.iter().any(|file| server.load_state(file).is_loading())
                || stats.in_flight > 0
                || stats.loads != loads;
            if !stages.is_ready() {
                // Frames with nothing to draw would use up the allowance while the shaders compile.
                std::thread::sleep(Duration::from_millis(10));
            }
            quiet = if is_busy { 0 } else { quiet + 1 };
            if quiet == QUIET_FRAMES {
                break;
            }
        }
        self.streamer().settings_mut().fetch_queue = usual;
        Ok(())
    }

    pub fn culling(&mut self) -> OcclusionStats {
        let world = self.app.world_mut();
        let camera = world.query::<&CameraOcclusion>().single(world);
        camera.map(CameraOcclusion::stats).unwrap_or_default()
    }

    pub fn capture(&mut self) -> Option<image::RgbImage> {
        let (sender, pictures) = mpsc::channel();
        let send =
            move |captured: On<ScreenshotCaptured>| drop(sender.send(captured.image.clone()));
        self.app.world_mut().spawn(Screenshot::image(self.target.clone())).observe(send);
        let mut frames = (0..MAX_SETTLING_FRAMES).map_while(|_| self.draw().ok());
        Some(frames.find_map(|()| pictures.try_recv().ok())?.try_into_dynamic().ok()?.into_rgb8())
    }
}
