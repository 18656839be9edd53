//! Asks the X server for the keyboard layout, so that keys can be named before they are pressed.

use bevy::prelude::KeyCode;
use bevy::winit::converters::convert_physical_key_code;
use winit::keyboard::PhysicalKey;
use winit::platform::scancode::PhysicalKeyExtScancode;
use x11rb::protocol::xproto::ConnectionExt;

/// An X keycode is the kernel's scancode plus this.
const FIRST_KEYCODE: u8 = 8;

/// What each key types with no modifier. Under Wayland, XWayland answers.
pub(super) fn keys() -> Option<Vec<(KeyCode, char)>> {
    let (server, _) = x11rb::connect(None).ok()?;
    let map = server.get_keyboard_mapping(FIRST_KEYCODE, 128).ok()?.reply().ok()?;
    let symbols = map.keysyms.iter().step_by(usize::from(map.keysyms_per_keycode).max(1));
    let key = |(scancode, symbol): (u32, &u32)| {
        let code = convert_physical_key_code(PhysicalKey::from_scancode(scancode));
        Some((code, xkeysym::Keysym::new(*symbol).key_char()?))
    };
    Some((0..).zip(symbols).filter_map(key).collect())
}
