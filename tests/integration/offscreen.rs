//! A Bevy app that draws into an image, for tests and benchmarks of the plugins alone.

use std::sync::mpsc;

use bevy::app::{PluginGroupBuilder, PluginsState, TerminalCtrlCHandlerPlugin};
use bevy::camera::RenderTarget;
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::log::LogPlugin;
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_resource::{PollType, TextureFormat};
use bevy::render::renderer::RenderDevice;
use bevy::render::settings::WgpuSettings;
use bevy::render::view::NoIndirectDrawing;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::window::ExitCondition;
use bevy::winit::WinitPlugin;

pub struct Offscreen {
    pub app: App,
    pub camera: Entity,
    target: Handle<Image>,
}

impl Offscreen {
    /// `plugins` is `DefaultPlugins`, with any changes and additions.
    pub fn new(size: UVec2, camera: impl Bundle, plugins: PluginGroupBuilder) -> Self {
        Self::on_device(size, camera, plugins, WgpuSettings::default())
    }

    pub fn on_device(
        size: UVec2,
        camera: impl Bundle,
        plugins: PluginGroupBuilder,
        device: WgpuSettings,
    ) -> Self {
        let plugins = plugins
            .disable::<LogPlugin>()
            .disable::<WinitPlugin>()
            .disable::<TerminalCtrlCHandlerPlugin>();
        let plugins = (plugins.disable::<PipelinedRenderingPlugin>())
            .set(RenderPlugin {
                render_creation: device.into(),
                synchronous_pipeline_compilation: true,
                ..default()
            })
            .set(WindowPlugin {
                primary_window: None,
                exit_condition: ExitCondition::DontExit,
                ..default()
            });
        let mut app = App::new();
        app.add_plugins((plugins, backburn::lighting::ShLightingPlugin::default()))
            .insert_resource(ClearColor(Color::BLACK));
        while app.plugins_state() == PluginsState::Adding {
            std::thread::yield_now();
        }
        app.finish();
        app.cleanup();
        let target = app.world_mut().add_asset(Image::new_target_texture(
            size.x,
            size.y,
            TextureFormat::Rgba8UnormSrgb,
            None,
        ));
        let plain = (Tonemapping::None, DebandDither::Disabled, Msaa::Off, NoIndirectDrawing);
        let drawn_to = RenderTarget::Image(target.clone().into());
        let camera = app.world_mut().spawn((Camera3d::default(), drawn_to, plain, camera)).id();
        Self { app, camera, target }
    }

    /// Returns when the GPU has finished.
    pub fn draw(&mut self) {
        self.app.update();
        self.app.world().resource::<RenderDevice>().poll(PollType::wait_indefinitely()).unwrap();
    }

    /// The first picture that is not all black, since shaders take a few frames to load.
    pub fn picture(&mut self) -> Image {
        self.picture_within(500).expect("something should be drawn")
    }

    pub fn picture_within(&mut self, frames: u32) -> Option<Image> {
        let (sender, pictures) = mpsc::channel();
        (0..frames).find_map(|_| {
            let sender = sender.clone();
            let send =
                move |captured: On<ScreenshotCaptured>| drop(sender.send(captured.image.clone()));
            self.app.world_mut().spawn(Screenshot::image(self.target.clone())).observe(send);
            self.draw();
            pictures.try_iter().find(|picture| {
                picture
                    .data
                    .iter()
                    .flat_map(|data| data.chunks(4))
                    .any(|pixel| pixel[..3] != [0; 3])
            })
        })
    }
}
