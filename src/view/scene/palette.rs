//! The game's colours in sRGB, and simple ways to mix them.

use bevy::prelude::{Color, ColorToComponents, Vec3};

use crate::world::Cover;

pub use crate::render::Rgb;

pub const PLASTERS: [Rgb; 4] = [[232, 220, 196], [226, 200, 160], [214, 178, 160], [200, 208, 196]];
pub const THATCH: Rgb = [186, 150, 84];
pub const SHINGLES: [Rgb; 2] = [[146, 74, 54], [98, 92, 100]];
pub const BEAM: Rgb = [78, 54, 38];
pub const PLANK: Rgb = [160, 116, 70];
pub const STONE: Rgb = [134, 130, 128];
pub const IRON: Rgb = [58, 60, 68];
pub const CHAR: Rgb = [36, 32, 32];
pub const LAMPLIGHT: Rgb = [255, 196, 110];
pub const SHUTTERS: [Rgb; 4] = [[64, 104, 112], [132, 58, 48], [78, 108, 66], [70, 84, 130]];
pub const PINE: Rgb = [48, 100, 76];
pub const OAK: Rgb = [116, 138, 56];
pub const BUSH: Rgb = [112, 126, 66];
/// Dug ground. `ground_colors.wgsl` has the same colour.
pub const CLAY: Rgb = [150, 82, 48];
pub const OIL_RED: Rgb = [176, 52, 40];
pub const BRASS: Rgb = [196, 150, 70];
pub const SKIN: Rgb = [224, 172, 134];
pub const TUNICS: [Rgb; 7] = [
    [62, 112, 176],
    [226, 222, 208],
    [70, 150, 110],
    [170, 84, 140],
    [196, 72, 56],
    [60, 152, 168],
    [112, 88, 160],
];

/// One for each lane. They differ in blue and in lightness, so they suit colour-blind players too.
pub const ECHOES: [Rgb; 3] = [[70, 215, 255], [150, 110, 255], [225, 245, 255]];
pub const GHOST: Rgb = [150, 150, 160];
pub const VILLAGER: Rgb = [120, 235, 225];

/// From afar, a wood is the colour of its trees.
pub fn far_ground(cover: Cover) -> Rgb {
    mix(cover.color(), PINE, if cover == Cover::Forest { 0.6 } else { 0.0 })
}

pub fn shade(color: Rgb, factor: f32) -> Rgb {
    color.map(|channel| (f32::from(channel) * factor) as u8)
}

pub fn mix(from: Rgb, to: Rgb, share: f32) -> Rgb {
    let [from, to] = [from, to].map(|color| color.map(f32::from));
    std::array::from_fn(|n| (from[n] + (to[n] - from[n]) * share) as u8)
}

pub fn linear([r, g, b]: Rgb) -> Vec3 {
    Color::srgb_u8(r, g, b).to_linear().to_vec3()
}
