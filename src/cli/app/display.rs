//! Chooses the window's size and the graphics quality to suit the graphics adapter and the screen.

use bevy::prelude::*;
use wgpu::DeviceType;

use crate::files::BadInput;
use crate::platform::window;
use crate::view::Quality;

/// In pixels, for a picture and for software rendering, where each one costs.
pub const SMALL_SIZE: UVec2 = UVec2::new(960, 540);
/// In the display's points, with a GPU.
const LARGE_SIZE: Vec2 = Vec2::new(1280.0, 720.0);
/// The share of the screen that leaves room for a title bar and a task bar.
const MAX_SCREEN_SHARE: f32 = 0.9;

/// The kind of graphics adapter that Bevy will choose.
#[derive(Clone, Copy)]
pub struct Adapter(DeviceType);

impl Adapter {
    pub fn find() -> Result<Self, BadInput> {
        const ADVICE: &str = match cfg!(target_os = "linux") {
            true => {
                "install a driver for Vulkan (on Debian: `apt install mesa-vulkan-drivers libvulkan1`, which needs no GPU)"
            }
            false => "install a graphics driver for DirectX 12, Metal or Vulkan",
        };
        window::adapter_type().map(Self).ok_or_else(|| BadInput::new("no graphics adapter", ADVICE))
    }

    /// In pixels, as `screen` is.
    pub fn window_size(self, screen: Vec2, scale: f32) -> UVec2 {
        let (size, room) = match self.0 {
            DeviceType::Cpu => (SMALL_SIZE.as_vec2(), screen),
            _ => (LARGE_SIZE * scale, screen * MAX_SCREEN_SHARE),
        };
        (size * (room / size).min_element().min(1.0)).round().as_uvec2()
    }

    /// Where a window starts, and what a picture is drawn at. No clock has a say in it.
    pub fn quality(self) -> Quality {
        if self.0 == DeviceType::Cpu { Quality::Low } else { Quality::High }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_window_fits_the_screen_and_any_gpu_starts_at_high() {
        for (kind, screen, scale, size, quality) in [
            (DeviceType::Cpu, [3840.0, 2160.0], 2.0, [960, 540], Quality::Low),
            (DeviceType::Cpu, [800.0, 600.0], 2.0, [800, 450], Quality::Low),
            (DeviceType::IntegratedGpu, [3840.0, 2160.0], 1.0, [1280, 720], Quality::High),
            (DeviceType::IntegratedGpu, [3840.0, 2160.0], 2.0, [2560, 1440], Quality::High),
            (DeviceType::IntegratedGpu, [1920.0, 1080.0], 2.0, [1728, 972], Quality::High),
            (DeviceType::DiscreteGpu, [3840.0, 2160.0], 2.0, [2560, 1440], Quality::High),
        ] {
            let pixels = Adapter(kind).window_size(screen.into(), scale);
            assert_eq!((pixels.to_array(), Adapter(kind).quality()), (size, quality));
        }
    }
}
