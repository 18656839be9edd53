//! Public models and textures, streamed and as Bevy loads them.

use std::path::{Path, PathBuf};

use backburn::streaming::{Source, StreamedScene, TextureLibrary};
use bevy::asset::RenderAssetUsages;
use bevy::image::{CompressedImageFormats, ImageSampler, ImageType};
use bevy::prelude::*;

use crate::gallery::{Gallery, differences};

/// The folder that `SAMPLES` names, and the paths in it of the files with these extensions.
pub fn find(extensions: &[&str]) -> Option<(PathBuf, Vec<PathBuf>)> {
    fn under(folder: &Path) -> Vec<PathBuf> {
        let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        paths.flat_map(|path| if path.is_dir() { under(&path) } else { vec![path] }).collect()
    }
    let Some(folder) = std::env::var_os("SAMPLES") else {
        println!("  skipped: set SAMPLES to a folder of glTF and KTX2 files");
        return None;
    };
    let folder = std::path::absolute(folder).unwrap();
    let is_wanted =
        |path: &PathBuf| extensions.iter().any(|kind| path.extension() == Some(kind.as_ref()));
    let paths = under(&folder).into_iter().filter(is_wanted);
    let mut paths: Vec<_> =
        paths.map(|path| path.strip_prefix(&folder).unwrap().to_owned()).collect();
    paths.sort();
    Some((folder, paths))
}

fn models() -> Option<()> {
    let ((folder, paths), cache) = (find(&["gltf", "glb"])?, tempfile::tempdir().unwrap());
    let mut gallery = Gallery::new(UVec2::splat(256), &folder, cache.path(), 4 << 30).in_full();
    let (mut read, mut same) = (0, 0);
    for path in &paths {
        let plain = match gallery.load_plain(path.clone()) {
            Ok(plain) => plain,
            Err(cause) => {
                println!("  Bevy does not read {}: {}", path.display(), cause.lines().next()?);
                continue;
            }
        };
        read += 1;
        gallery.look_at(plain);
        let bevys = gallery.picture_of(plain);
        match gallery.open(StreamedScene::new(path.clone())) {
            Err(cause) => println!("  NOT STREAMED: {cause}"),
            Ok(streamed) => {
                let differences = differences(&gallery.picture_of(streamed), &bevys);
                let (count, worst) =
                    (differences.iter().filter(|by| **by > 0).count(), differences.iter().max()?);
                match count {
                    0 => same += 1,
                    _ => {
                        println!("  {} differs in {count} pixels, by up to {worst}", path.display())
                    }
                }
            }
        }
    }
    println!(
        "  of {} models Bevy reads {read}, and {same} are the same in every pixel",
        paths.len()
    );
    Some(())
}

fn textures() -> Option<()> {
    let (folder, paths) = find(&["ktx2"])?;
    let decode = |file: &[u8]| {
        let (kind, formats) = (ImageType::Extension("ktx2"), CompressedImageFormats::all());
        Image::from_buffer(
            file,
            kind,
            formats,
            true,
            ImageSampler::Default,
            RenderAssetUsages::all(),
        )
        .ok()
    };
    let (library, mut read, mut same) = (TextureLibrary::default(), 0, 0);
    for path in paths.iter().map(|path| folder.join(path)) {
        let Some(bevys) = decode(&std::fs::read(&path).unwrap()) else { continue };
        read += 1;
        let ours = library.add(&path).ok().and_then(|id| library.load(&id, u8::MAX).ok());
        match ours.and_then(|mips| decode(&mips.to_ktx2())) {
            Some(ours) if ours == bevys => same += 1,
            Some(ours) => {
                println!("  {} is {} and not {}", path.display(), ours.size(), bevys.size())
            }
            None => println!("  NOT STREAMED: {}", path.display()),
        }
    }
    println!(
        "  of {} textures Bevy reads {read}, and {same} are the same in every byte",
        paths.len()
    );
    Some(())
}

pub fn run() {
    textures().and_then(|()| models());
}
