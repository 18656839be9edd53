//! Luminance correction beside BC1, on the base colour textures of public models.

use backburn::streaming::{LuminanceMips, Mips};
use bevy::math::uvec2;
use texpresso::{Algorithm, COLOUR_WEIGHTS_UNIFORM, Format, Params};

use crate::measure::seconds;
use crate::samples::find;

/// Smaller pictures are mostly test cards.
const MIN_SIDE: u32 = 1024;
/// The middle of each is taken, since BC1's search would take minutes over a whole one.
const SIDE: u32 = 512;

/// In steps of 255: of the three channels, and of luminance alone.
fn errors(a: &[u8], b: &[u8]) -> [f64; 2] {
    let (mut channels, mut luminance) = (0.0, 0.0);
    for (a, b) in a.chunks(4).zip(b.chunks(4)) {
        let [r, g, b] = [0, 1, 2].map(|n| f64::from(a[n]) - f64::from(b[n]));
        channels += (r * r + g * g + b * b) / 3.0;
        luminance += (0.299 * r + 0.587 * g + 0.114 * b).powi(2);
    }
    [channels, luminance].map(|sum: f64| (sum / (a.len() / 4) as f64).sqrt())
}

/// Each gives its time for the whole chain of mips, and its largest level decoded.
fn ours(mips: &Mips) -> (f64, Vec<u8>) {
    let mut packed = None;
    (seconds(|| packed = LuminanceMips::encode(mips)), packed.unwrap().decode())
}

fn bc1(mips: &Mips, algorithm: Algorithm) -> (f64, Vec<u8>) {
    let params =
        Params { algorithm, weights: COLOUR_WEIGHTS_UNIFORM, weigh_colour_by_alpha: false };
    let compress = |(size, bytes): (bevy::math::UVec2, &[u8])| {
        let (width, height) = (size.x as usize, size.y as usize);
        let mut blocks = vec![0; Format::Bc1.compressed_size(width, height)];
        Format::Bc1.compress(bytes, width, height, params, &mut blocks);
        blocks
    };
    let (mut levels, mut decoded) = (Vec::new(), vec![0; 4 * (SIDE * SIDE) as usize]);
    let time = seconds(|| levels = mips.levels().map(compress).collect());
    Format::Bc1.decompress(&levels[0], SIDE as usize, SIDE as usize, &mut decoded);
    (time, decoded)
}

pub fn run() {
    let Some((folder, paths)) = find(&["png", "jpg"]) else { return };
    let mut results: Vec<(String, [[f64; 3]; 3])> = Vec::new();
    for path in paths {
        let name = path.file_name().unwrap().to_string_lossy().to_lowercase();
        let is_color =
            ["basecolor", "base_color", "albedo", "diffuse"].iter().any(|word| name.contains(word));
        if !is_color || results.iter().any(|(known, _)| *known == name) {
            continue;
        }
        let Ok(picture) = image::open(folder.join(path)) else { continue };
        let (width, height) = (picture.width(), picture.height());
        if width.min(height) >= MIN_SIDE {
            let middle = picture.crop_imm((width - SIDE) / 2, (height - SIDE) / 2, SIDE, SIDE);
            let bytes = image::DynamicImage::from(middle.into_rgb8()).into_rgba8().into_raw();
            let mips = Mips::from_rgba8(uvec2(SIDE, SIDE), bytes.clone(), true);
            let all =
                [ours(&mips), bc1(&mips, Algorithm::RangeFit), bc1(&mips, Algorithm::ClusterFit)];
            let figures = |(time, decoded): (f64, Vec<u8>)| {
                let [channels, luminance] = errors(&bytes, &decoded);
                [time, channels, luminance]
            };
            results.push((name, all.map(figures)));
        }
    }
    let mean = |coder: usize, figure: usize| {
        results.iter().map(|(_, all)| all[coder][figure]).sum::<f64>() / results.len() as f64
    };
    println!("  {} textures", results.len());
    for (coder, name) in
        ["luminance correction", "BC1 by range fit", "BC1 by cluster fit"].iter().enumerate()
    {
        let worst = results.iter().map(|(_, all)| all[coder][1]).fold(0.0, f64::max);
        println!(
            "  {name}: time {:.2}x ({:.1} ms), RMS error {:.2} ({worst:.2} at worst), in luminance {:.2}",
            mean(coder, 0) / mean(0, 0),
            mean(coder, 0) * 1e3,
            mean(coder, 1),
            mean(coder, 2)
        );
    }
}
