//! Encodes pictures, one after another, as a GIF that loops.

use std::io;

use gif::{Encoder, Frame, Repeat};
use image::RgbImage;

use crate::frame::TICKS_PER_SECOND;

/// Colours are chosen from one pixel in this many.
const SAMPLING: i32 = 10;

/// The frames so far, each with its own palette and already compressed.
#[derive(Default)]
pub struct Animation(Vec<Frame<'static>>);

impl Animation {
    /// A GIF's times are in hundredths of a second, so ten frames a second keep true time.
    pub const TICKS_PER_FRAME: u64 = TICKS_PER_SECOND / 10;
    /// Longer ones would be too large to post anywhere.
    pub const MAX_SECONDS: f64 = 20.0;

    pub fn add(&mut self, picture: &RgbImage) {
        let mut frame = Frame::from_rgb_speed(
            picture.width() as u16,
            picture.height() as u16,
            picture,
            SAMPLING,
        );
        frame.delay = (100 * Self::TICKS_PER_FRAME / TICKS_PER_SECOND) as u16;
        frame.make_lzw_pre_encoded();
        self.0.push(frame);
    }

    pub fn finish(self) -> io::Result<Vec<u8>> {
        let (width, height) =
            self.0.iter().fold((0, 0), |(x, y), frame| (frame.width.max(x), frame.height.max(y)));
        let encode = || {
            let mut encoder = Encoder::new(Vec::new(), width, height, &[])?;
            encoder.set_repeat(Repeat::Infinite)?;
            self.0.iter().try_for_each(|frame| encoder.write_lzw_pre_encoded_frame(frame))?;
            encoder.into_inner()
        };
        encode().map_err(io::Error::other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_picture_comes_back_in_order_with_its_colour_and_a_tenth_of_a_second() {
        let (colors, mut animation) = ([[200, 40, 10], [10, 90, 220]], Animation::default());
        colors
            .iter()
            .for_each(|color| animation.add(&RgbImage::from_pixel(20, 9, image::Rgb(*color))));
        let mut options = gif::DecodeOptions::new();
        options.set_color_output(gif::ColorOutput::RGBA);
        let frames =
            options.read_info(io::Cursor::new(animation.finish().unwrap())).unwrap().into_iter();
        let found = frames
            .map(Result::unwrap)
            .map(|frame| (frame.width, frame.delay, frame.buffer[..3].to_vec()));
        assert!(found.eq(colors.map(|color| (20, 10, color.to_vec()))));
    }
}
