//! Projects an equirectangular panorama onto nine spherical harmonics, and prints them as JSON.
//!
//! Standard error gets their error against brute-force integration.

use std::error::Error;
use std::f32::consts::PI;
use std::path::PathBuf;
use std::process::ExitCode;

use backburn::lighting::{Panorama, PanoramaError, Sh};
use bevy::math::{UVec2, Vec2, Vec3, Vec3Swizzles};
use clap::Parser;
use image::Rgb32FImage;

const NORMALS: u16 = 128;

/// Prints a panorama's radiance as orthonormal spherical harmonics in band order.
#[derive(Parser)]
struct Arguments {
    /// A Radiance .hdr file.
    panorama: PathBuf,
}

fn read(path: &PathBuf) -> Result<Rgb32FImage, Box<dyn Error>> {
    let bytes = std::fs::read(path)?;
    match Panorama::from_radiance(&bytes) {
        Err(PanoramaError::NotRadiance) => Ok(image::load_from_memory(&bytes)?.into_rgb32f()),
        outcome => {
            let Panorama { size, pixels, .. } = outcome?;
            let pixel = |x, y| pixels[(y * size.x + x) as usize].to_array().into();
            Ok(Rgb32FImage::from_fn(size.x, size.y, pixel))
        }
    }
}

/// The mean and the greatest error over evenly spread normals, as shares of the mean irradiance.
fn error(sh: &Sh, image: &Rgb32FImage) -> (f32, f32) {
    let step = Vec2::new(2.0 * PI / image.width() as f32, PI / image.height() as f32);
    let rays: Vec<(Vec3, f32)> = (image.enumerate_pixels())
        .map(|(x, y, pixel)| {
            let (round, down) = ((x as f32 + 0.5) * step.x - PI, (y as f32 + 0.5) * step.y);
            let ray = Vec3::new(down.sin() * round.sin(), down.cos(), -down.sin() * round.cos());
            (ray, Vec3::from(pixel.0).element_sum() * down.sin() * step.x * step.y / PI)
        })
        .collect();
    let errors: Vec<f32> = (0..NORMALS)
        .map(|n| {
            let y = 1.0 - (2.0 * f32::from(n) + 1.0) / f32::from(NORMALS);
            let golden_angle = PI * (3.0 - 5f32.sqrt());
            let normal = (Vec2::from_angle(f32::from(n) * golden_angle) * (1.0 - y * y).sqrt())
                .extend(y)
                .xzy();
            let exact: f64 =
                rays.iter().map(|(ray, light)| f64::from(ray.dot(normal).max(0.0) * light)).sum();
            (sh.diffuse(normal).element_sum() - exact as f32).abs()
                / sh.mean().element_sum().max(f32::MIN_POSITIVE)
        })
        .collect();
    (errors.iter().sum::<f32>() / f32::from(NORMALS), errors.into_iter().fold(0.0, f32::max))
}

fn main() -> ExitCode {
    let Arguments { panorama } = Arguments::parse();
    let image = match read(&panorama) {
        Ok(image) => image,
        Err(error) => {
            eprintln!("error: {}: not a readable panorama: {error}", panorama.display());
            return ExitCode::from(2);
        }
    };
    let sh = Sh::from_panorama(
        UVec2::from(image.dimensions()),
        image.pixels().map(|pixel| Vec3::from(pixel.0)),
    );
    println!("{}", serde_json::json!({ "radiance": sh.radiance().map(|color| color.to_array()) }));
    let (mean, worst) = error(&sh, &image);
    eprintln!("irradiance error: {:.2}% on average, {:.2}% at worst", mean * 100.0, worst * 100.0);
    ExitCode::SUCCESS
}
