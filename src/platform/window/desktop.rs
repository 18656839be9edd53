//! A window on the desktop.

use std::panic::{self, AssertUnwindSafe};
use std::path::Path;

use bevy::app::{PluginGroupBuilder, TerminalCtrlCHandlerPlugin};
use bevy::prelude::*;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::tasks::block_on;
use bevy::window::{CursorGrabMode, CursorOptions};
use wgpu::DeviceType;

const LIBRARIES: &str = "on Debian: `apt install libxkbcommon-x11-0 libxcursor1 libxi6`";

/// Fails with what to do, where there is no desktop.
pub fn check_display() -> Result<(), String> {
    let is_set = |name: &str| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let has_display = ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set);
    if cfg!(target_os = "linux") && !has_display {
        let advice = "run this on an X11 or Wayland desktop, or install xvfb and use `xvfb-run`";
        return Err(format!("no display: {advice} ({LIBRARIES})"));
    }
    Ok(())
}

/// The kind of graphics adapter that Bevy will choose, if there is one.
pub fn adapter_type() -> Option<DeviceType> {
    let instance =
        wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let power_preference = wgpu::PowerPreference::HighPerformance;
    let request = wgpu::RequestAdapterOptions { power_preference, ..default() };
    block_on(instance.request_adapter(&request)).ok().map(|found| found.get_info().device_type)
}

/// The game handles Ctrl+C itself, so that it can finish its session's file.
pub fn without_signal_handler(plugins: PluginGroupBuilder) -> PluginGroupBuilder {
    plugins.disable::<TerminalCtrlCHandlerPlugin>()
}

/// With this, each update draws its own frame.
pub fn without_render_thread(plugins: PluginGroupBuilder) -> PluginGroupBuilder {
    plugins.disable::<PipelinedRenderingPlugin>()
}

/// An app with this window, which stays hidden until [`fit`] is called.
pub fn open(plugins: PluginGroupBuilder, window: Window) -> Result<App, String> {
    let primary_window = Some(Window { visible: false, ..window });
    let plugins = plugins.set(WindowPlugin { primary_window, ..default() });

    // Bevy and winit panic where a display or a library is missing, and offer no way to ask first.
    let usual_hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let mut app = App::new();
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| _ = app.add_plugins(plugins)));
    panic::set_hook(usual_hook);
    let Err(panic) = outcome else { return Ok(app) };
    let cause = panic.downcast_ref::<String>().and_then(|text| text.rsplit("error: ").next());
    let cause = cause.unwrap_or("unknown cause").trim_end_matches(" })");
    let advice = match cfg!(target_os = "linux") {
        true => format!(
            "check that the display is running and its libraries are installed ({LIBRARIES})"
        ),
        false => "update the graphics driver".to_owned(),
    };
    Err(format!("cannot open a window: {advice} [{cause:.120}]"))
}

/// Shows the window, with this size in pixels.
pub fn fit(window: &mut Window, size: UVec2) {
    window.resolution.set_physical_resolution(size.x, size.y);
    window.visible = true;
}

/// Says that the game can draw, so that a page can put away its progress bar.
pub fn finish_loading() {}

/// Hides the pointer and keeps it in the window, or frees it. Call it in every frame.
pub fn capture_pointer(mut cursor: Mut<CursorOptions>, is_captured: bool) {
    if cursor.visible == is_captured {
        cursor.visible = !is_captured;
        cursor.grab_mode = if is_captured { CursorGrabMode::Locked } else { CursorGrabMode::None };
    }
}

/// Whether the pointer is free although it was captured. A browser may refuse to lock it.
pub fn is_capture_refused() -> bool {
    false
}

/// How files get in and out of a browser's storage. A desktop has a file manager for that, so no
/// value of this type exists there.
#[derive(Clone, Copy)]
pub enum FileTransfer {}

impl FileTransfer {
    pub const AVAILABLE: Option<Self> = None;

    /// Gives the player a file that was made for them, and says where it is.
    pub fn hand_over(file: &Path) -> String {
        file.display().to_string()
    }

    /// Shows a file picker. What is picked arrives as if it had been dropped on the window.
    pub fn pick(self) {}

    pub fn download(self, _file: &Path, _name: &str) {}
}
