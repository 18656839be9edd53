//! Reads Radiance `.hdr` pictures. The `image` crate unpacks the pixels, but knows only the commonest
//! form of the header. So the header is read here, and that crate is handed a plain one.

use std::io::Read;

use bevy::color::{ColorToComponents, LinearRgba, Xyza};
use bevy::math::{Mat3, UVec2, Vec3};
use image::DynamicImage;
use image::codecs::hdr::HdrDecoder;

use super::primaries::srgb_from;
use crate::lighting::Sh;

/// The largest picture that is read is 16,384 by 8,192, which bounds the memory that a file can ask for.
const MAX_PIXELS: u64 = 1 << 27;
const MAX_SIDE: u32 = 16_384;
/// The usual run-length encoding cannot pack more than this. Radiance's older one can, so more is
/// allowed in a picture of up to [`SMALL_PIXELS`].
const MAX_PIXELS_PER_BYTE: u64 = 16;
const SMALL_PIXELS: u64 = 1 << 20;
/// Lumens to the watt, which Radiance's XYZ values include and its RGB values do not.
const WHITE_EFFICACY: f32 = 179.0;

/// An equirectangular picture of the light all round a place.
///
/// It reads a Radiance picture of up to 16,384 by 8,192 pixels: any signature,
/// RGBE or XYZE, flat or packed, in any of the eight orientations. `EXPOSURE` and `COLORCORR` are undone. RGB is converted from the file's
/// `PRIMARIES` to sRGB's, so that white stays white. A file that names none is taken to have sRGB's.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias("HDRI", "environment map", "skybox"))]
pub struct Panorama {
    /// Its width and height.
    pub size: UVec2,
    /// Linear RGB, row by row from the top left.
    pub pixels: Vec<Vec3>,
}

/// Why a file is not a readable Radiance picture.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PanoramaError {
    /// It is some other kind of file.
    #[error("it does not begin with `#?`, as a Radiance picture does")]
    NotRadiance,
    /// This line of the header makes no sense, or the header never ends.
    #[error("its header cannot be read at `{0:.60}`")]
    Header(String),
    /// It has no pixels, or more than the limit.
    #[error(
        "it is {0} by {1} pixels, and must have from 1 to {MAX_PIXELS}, at most {MAX_SIDE} to a side"
    )]
    Size(u32, u32),
    /// The pixels end early, or are damaged.
    #[error("its pixels are cut short or damaged: {0}")]
    Pixels(String),
}

/// One half of the line that gives the size, such as `-Y 512`.
#[derive(Clone, Copy)]
struct Axis {
    is_x: bool,
    /// Whether it runs to the left or upward.
    is_reversed: bool,
    length: u32,
}

impl Axis {
    fn parse(name: &str, length: &str) -> Option<Self> {
        let index =
            ["+X", "-X", "-Y", "+Y"].iter().position(|axis| axis.eq_ignore_ascii_case(name))?;
        Some(Self { is_x: index < 2, is_reversed: index % 2 == 1, length: length.parse().ok()? })
    }

    /// Where a column or row, counted from the top left, comes in the file.
    fn stored(self, x: u32, y: u32) -> usize {
        let place = if self.is_x { x } else { y };
        (if self.is_reversed { self.length - 1 - place } else { place }) as usize
    }
}

struct Header {
    is_xyz: bool,
    /// What the pixels have been multiplied by.
    gain: Vec3,
    srgb_from_rgb: Mat3,
    /// The axis from one scanline to the next, and then the axis along each.
    axes: [Axis; 2],
}

impl Header {
    /// Leaves `bytes` at the first pixel.
    fn read(bytes: &mut &[u8]) -> Result<Self, PanoramaError> {
        let mut next_line = || {
            let end = bytes.iter().position(|byte| *byte == b'\n');
            let line = end.and_then(|end| bytes.split_off(..=end));
            let line = line.ok_or_else(|| PanoramaError::Header("the end of the file".into()))?;
            Ok(String::from_utf8_lossy(line).trim().to_owned())
        };
        let (mut is_xyz, mut gain, mut srgb_from_rgb) = (false, Vec3::ONE, Mat3::IDENTITY);
        while let Some(line) = Some(next_line()?).filter(|line| !line.is_empty()) {
            // All else is a comment, a command that made the picture, or of no matter here.
            let (name, value) = line.split_once('=').unwrap_or_default();
            let numbers: Result<Vec<f32>, _> = value.split_whitespace().map(str::parse).collect();
            match (&*name.trim().to_ascii_uppercase(), numbers.as_deref()) {
                ("FORMAT", _) if value.trim().eq_ignore_ascii_case("32-bit_rle_rgbe") => {
                    is_xyz = false
                }
                ("FORMAT", _) if value.trim().eq_ignore_ascii_case("32-bit_rle_xyze") => {
                    is_xyz = true
                }
                // Some writers put zero where they mean that there is none.
                ("EXPOSURE", Ok([0.0])) => {}
                ("EXPOSURE", Ok(&[factor])) => gain *= factor,
                ("COLORCORR", Ok(&[r, g, b])) => gain *= Vec3::new(r, g, b),
                ("PRIMARIES", Ok(points)) if points.iter().all(|number| *number == 0.0) => {}
                ("PRIMARIES", Ok(points)) => {
                    srgb_from_rgb =
                        srgb_from(points).ok_or_else(|| PanoramaError::Header(line.clone()))?
                }
                ("FORMAT" | "EXPOSURE" | "COLORCORR" | "PRIMARIES", _) => gain = Vec3::NAN,
                _ => {}
            }
            if !(gain.is_finite() && gain.min_element() > 0.0) {
                return Err(PanoramaError::Header(line));
            }
        }
        let line = next_line()?;
        let axes = match line.split_whitespace().collect::<Vec<_>>()[..] {
            [a, b, c, d] => Axis::parse(a, b).zip(Axis::parse(c, d)),
            _ => None,
        };
        let axes = axes.filter(|(a, b)| a.is_x != b.is_x).ok_or(PanoramaError::Header(line))?;
        Ok(Self { is_xyz, gain, srgb_from_rgb, axes: axes.into() })
    }
}

impl Panorama {
    /// Reads a Radiance `.hdr` or `.pic` file: any signature, RGBE or XYZE, flat or packed, in any
    /// of the eight orientations. `EXPOSURE` and `COLORCORR` are undone, and RGB is converted from
    /// its `PRIMARIES` to sRGB's, which it is taken to have if it names none.
    pub fn from_radiance(mut bytes: &[u8]) -> Result<Self, PanoramaError> {
        if !bytes.starts_with(b"#?") {
            return Err(PanoramaError::NotRadiance);
        }
        let Header { is_xyz, gain, srgb_from_rgb, axes: [lines, along] } =
            Header::read(&mut bytes)?;
        let size = UVec2::new(along.length, lines.length);
        let size = if along.is_x { size } else { UVec2::new(size.y, size.x) };
        let count = size.as_u64vec2().element_product();
        if !(1..=MAX_PIXELS).contains(&count) || size.max_element() > MAX_SIDE {
            return Err(PanoramaError::Size(size.x, size.y));
        }
        if count > SMALL_PIXELS.max(bytes.len() as u64 * MAX_PIXELS_PER_BYTE) {
            return Err(PanoramaError::Pixels(format!("there is no room for {count} of them")));
        }
        let plain = format!(
            "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {} +X {}\n",
            lines.length, along.length
        );
        let stored =
            HdrDecoder::new(plain.as_bytes().chain(bytes)).and_then(DynamicImage::from_decoder);
        let stored =
            stored.map_err(|error| PanoramaError::Pixels(error.to_string()))?.into_rgb32f();
        let (stored, _) = stored.as_chunks::<3>();
        let pixel = |x, y| {
            let value =
                Vec3::from(stored[lines.stored(x, y) * along.length as usize + along.stored(x, y)])
                    / gain;
            match is_xyz {
                true => LinearRgba::from(Xyza::from_vec3(value / WHITE_EFFICACY)).to_vec3(),
                false => srgb_from_rgb * value,
            }
        };
        let pixels = (0..size.y).flat_map(|y| (0..size.x).map(move |x| pixel(x, y))).collect();
        Ok(Self { size, pixels })
    }

    /// See [`Sh::from_panorama`].
    pub fn harmonics(&self) -> Sh {
        Sh::from_panorama(self.size, self.pixels.iter().copied())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each pixel is red, of that many 128ths.
    fn read(header: &str, reds: &[u8]) -> Result<Panorama, PanoramaError> {
        let pixels = reds.iter().flat_map(|red| [*red, 0, 0, 129]);
        Panorama::from_radiance(&header.bytes().chain(pixels).collect::<Vec<u8>>())
    }

    #[test]
    fn all_eight_orientations_give_one_picture() {
        for (size, reds) in [
            ("-Y 2 +X 3", [10, 20, 30, 40, 50, 60]),
            ("-Y 2 -X 3", [30, 20, 10, 60, 50, 40]),
            ("+Y 2 +X 3", [40, 50, 60, 10, 20, 30]),
            ("+Y 2 -X 3", [60, 50, 40, 30, 20, 10]),
            ("+X 3 -Y 2", [10, 40, 20, 50, 30, 60]),
            ("+X 3 +Y 2", [40, 10, 50, 20, 60, 30]),
            ("-X 3 -Y 2", [30, 60, 20, 50, 10, 40]),
            ("-X 3 +Y 2", [60, 30, 50, 20, 40, 10]),
        ] {
            let picture = read(&format!("#?RADIANCE\n\n{size}\n"), &reds).unwrap();
            let reds: Vec<f32> = picture.pixels.iter().map(|pixel| pixel.x * 12.8).collect();
            assert_eq!(
                (picture.size, reds),
                (UVec2::new(3, 2), vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0]),
                "{size}"
            );
        }
    }

    #[test]
    fn every_form_of_header_is_read_and_exposure_is_undone() {
        for (header, red) in [
            ("#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 1\n", 1.0),
            ("#?other\r\n# caf\u{e9}\r\npfilt -x=2\r\nGAMMA=1\r\n\r\n-Y  1  +X  1\r\n", 1.0),
            ("#?RADIANCE\nEXPOSURE=2\nEXPOSURE=   4e0\nCOLORCORR=0.5 1 1\n\n-Y 1 +X 1\n", 0.25),
            ("#?RADIANCE\nEXPOSURE=0\nPRIMARIES=0 0 0 0 0 0 0 0\n\n-Y 1 +X 1\n", 1.0),
        ] {
            assert_eq!(read(header, &[128]).unwrap().pixels, [Vec3::X * red], "{header}");
        }
    }

    #[test]
    fn a_wider_gamut_is_converted() {
        let rec_2020 =
            "#?RADIANCE\nPRIMARIES= .708 .292 .17 .797 .131 .046 .3127 .329\n\n-Y 1 +X 1\n";
        let red = read(rec_2020, &[128]).unwrap().pixels[0];
        assert!(red.abs_diff_eq(Vec3::new(1.6605, -0.1246, -0.0182), 1e-3), "{red}");
    }

    #[test]
    fn xyz_pixels_become_rgb() {
        // Daylight's white, at 179 candelas a square metre.
        let file = b"#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 1\n\xaa\xb3\xc3\x88";
        let white = Panorama::from_radiance(file).unwrap().pixels[0];
        assert!(white.abs_diff_eq(Vec3::ONE, 0.01), "{white}");
    }

    #[test]
    fn a_bad_file_is_refused_with_the_cause() {
        for (header, cause) in [
            ("P6\n", "does not begin"),
            ("#?RADIANCE\nFORMAT=ascii\n\n-Y 1 +X 1\n", "at `FORMAT=ascii`"),
            ("#?RADIANCE\nEXPOSURE=-1\n\n-Y 1 +X 1\n", "at `EXPOSURE=-1`"),
            ("#?RADIANCE\n\n-Y 1 +Y 1\n", "at `-Y 1 +Y 1`"),
            ("#?RADIANCE\nPRIMARIES=1 1 1 1 1 1 1 1\n\n-Y 1 +X 1\n", "at `PRIMARIES=1"),
            ("#?RADIANCE\n", "the end of the file"),
            ("#?RADIANCE\n\n-Y 90000 +X 90000\n", "90000 by 90000"),
            ("#?RADIANCE\n\n-Y 1 +X 100000000\n", "100000000 by 1"),
            ("#?RADIANCE\n\n-Y 8000 +X 8000\n", "no room"),
            ("#?RADIANCE\n\n-Y 1 +X 2\n", "cut short"),
        ] {
            let error = read(header, &[128]).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }

    #[test]
    fn damaged_panoramas_never_panic() {
        let flat = b"#?RGBE\nFORMAT=32-bit_rle_xyze\nEXPOSURE=2\nCOLORCORR=1 1 2\n\n+X 1 -Y 2\nabc\x80def\x81";
        let packed = b"#?\nPRIMARIES=.64 .33 .29 .6 .15 .06 .33 .33\n\n-Y 1 +X 8\n\x02\x02\x00\x08\x88a\x88b\x88c\x88\x80";
        crate::fuzzing::fuzz(&[&flat[..], packed], |bytes| {
            Panorama::from_radiance(bytes).map(|panorama| panorama.harmonics()).is_ok()
        });
    }
}
