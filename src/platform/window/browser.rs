//! The page's canvas. Each function stands in for its twin in `desktop.rs`.

use std::path::Path;

use bevy::app::PluginGroupBuilder;
use bevy::input::InputSystems;
use bevy::input::mouse::{AccumulatedMouseMotion, accumulate_mouse_motion_system};
use bevy::prelude::*;
use bevy::window::{CursorOptions, PrimaryWindow};
use wgpu::DeviceType;

use super::messages::{PlatformWarning, PointerFreed};
use crate::platform::page::{host, pointer, storage, transfer};

pub fn check_display() -> Result<(), String> {
    Ok(())
}

/// The page has already asked for an adapter, and does not start the game without one.
pub fn adapter_type() -> Option<DeviceType> {
    Some(if host::is_adapter_software() { DeviceType::Cpu } else { DeviceType::Other })
}

pub fn without_signal_handler(plugins: PluginGroupBuilder) -> PluginGroupBuilder {
    plugins
}

pub fn without_render_thread(plugins: PluginGroupBuilder) -> PluginGroupBuilder {
    plugins
}

pub fn open(plugins: PluginGroupBuilder, window: Window) -> Result<App, String> {
    let window = Window { canvas: Some("#game".into()), fit_canvas_to_parent: true, ..window };
    let hold_still = hold_still_until_locked.after(accumulate_mouse_motion_system);
    let mut app = App::new();
    app.add_plugins(plugins.set(WindowPlugin { primary_window: Some(window), ..default() }))
        .add_systems(First, hear_page)
        .add_systems(PreUpdate, hold_still.in_set(InputSystems))
        .add_systems(Last, (|| host::stop()).run_if(on_message::<AppExit>));
    Ok(app)
}

fn hear_page(
    window: Single<Entity, With<PrimaryWindow>>,
    mut freed: MessageWriter<PointerFreed>,
    mut warnings: MessageWriter<PlatformWarning>,
    mut drops: MessageWriter<FileDragAndDrop>,
) {
    freed.write_batch(pointer::take_freed().then_some(PointerFreed));
    warnings.write_batch(storage::take_warnings().into_iter().map(PlatformWarning));
    for path in transfer::take_dropped() {
        drops.write(FileDragAndDrop::DroppedFile { window: *window, path_buf: path.into() });
    }
}

/// A pointer that the browser has not locked can be seen, and so must not turn the view.
fn hold_still_until_locked(mut motion: ResMut<AccumulatedMouseMotion>) {
    if is_capture_refused() {
        motion.delta = Vec2::ZERO;
    }
}

/// The canvas always fills the page.
pub fn fit(_: &mut Window, _: UVec2) {}

pub fn finish_loading() {
    host::finish_loading();
}

/// The page asks for the lock itself, since it must ask again at the next click when it is refused.
pub fn capture_pointer(_: Mut<CursorOptions>, is_captured: bool) {
    pointer::want_lock(is_captured);
}

pub fn is_capture_refused() -> bool {
    pointer::is_lock_refused()
}

#[derive(Clone, Copy)]
pub struct FileTransfer;

impl FileTransfer {
    pub const AVAILABLE: Option<Self> = Some(Self);

    /// Gives the player a file that was made for them, and says where it is.
    pub fn hand_over(file: &Path) -> String {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        transfer::download(&file.to_string_lossy(), &name);
        format!("{name}, among your downloads")
    }

    pub fn pick(self) {
        transfer::pick();
    }

    pub fn download(self, file: &Path, name: &str) {
        transfer::download(&file.to_string_lossy(), name);
    }
}
