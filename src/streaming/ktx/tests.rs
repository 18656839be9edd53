//! Tests of reading KTX2 files, through `TextureLibrary`.

use std::fs::File;
use std::path::PathBuf;
use std::time::Duration;

use bevy::math::{UVec3, uvec3};
use ktx2::{Format, Header, LevelIndex, SupercompressionScheme};

use super::Mips;
use crate::streaming::{
    Change, Source, Streamer, StreamingSettings, TextureId, TextureLibrary, Want,
};

/// Each mip is filled with log2 of its side, but for the first byte of the largest.
fn write(path: PathBuf, log2_side: u8, first_byte: u8) -> PathBuf {
    let header = Header {
        format: Some(Format::R8_UNORM),
        type_size: 1,
        pixel_width: 1 << log2_side,
        pixel_height: 1 << log2_side,
        pixel_depth: 0,
        layer_count: 0,
        face_count: 1,
        level_count: u32::from(log2_side) + 1,
        supercompression_scheme: None,
        index: ktx2::Index {
            dfd_byte_offset: 0,
            dfd_byte_length: 0,
            kvd_byte_offset: 0,
            kvd_byte_length: 0,
            sgd_byte_offset: 0,
            sgd_byte_length: 0,
        },
    };
    let (mut file, mut pixels) = (header.as_bytes().to_vec(), Vec::new());
    for level in (0..=log2_side).rev() {
        let byte_offset = (Header::LENGTH
            + LevelIndex::LENGTH * header.level_count as usize
            + pixels.len()) as u64;
        let byte_length = 1 << (2 * level);
        file.extend(
            LevelIndex { byte_offset, byte_length, uncompressed_byte_length: byte_length }
                .as_bytes(),
        );
        pixels.resize(pixels.len() + byte_length as usize, level);
    }
    pixels[0] = first_byte;
    std::fs::write(&path, [file, pixels].concat()).unwrap();
    path
}

#[test]
fn a_far_4096_texture_costs_the_same_as_a_256_one() {
    let (folder, library) = (tempfile::tempdir().unwrap(), TextureLibrary::default());
    let [large, small] = [12, 8]
        .map(|side| library.add(write(folder.path().join(side.to_string()), side, 0)).unwrap());
    let far = library.load(&large, 5).unwrap();
    assert_eq!(far, library.load(&small, 5).unwrap());
    assert_eq!(
        (far.size.x, far.count, far.bytes.len() as u64),
        (32, 6, library.level_bytes(&large)[5])
    );
}

#[test]
fn identical_files_are_held_once_and_near_twins_are_not() {
    let (folder, library) = (tempfile::tempdir().unwrap(), TextureLibrary::default());
    let [a, b, c] = [("a", 1), ("b", 1), ("c", 2)]
        .map(|(name, byte)| library.add(write(folder.path().join(name), 6, byte)).unwrap());
    assert!(a == b && a != c);
}

/// Streams until something happens, and says what.
fn next_changes(streamer: &mut Streamer<TextureLibrary>, id: TextureId) -> Vec<Option<u8>> {
    loop {
        streamer.prod(&id, Want::new(1.0, 0));
        streamer.update(Duration::ZERO);
        let first_byte = |change| match change {
            Change::Loaded { data: Mips { bytes, .. }, .. } => Some(Some(bytes[0])),
            Change::Failed(..) => Some(None),
            Change::Evicted(_) => None,
        };
        let changes: Vec<_> = streamer.changes().filter_map(first_byte).collect();
        if !changes.is_empty() {
            return changes;
        }
    }
}

#[test]
fn a_changed_file_reloads_and_a_missing_one_gives_a_warning_and_a_placeholder() {
    let (folder, library) = (tempfile::tempdir().unwrap(), TextureLibrary::default());
    let path = write(folder.path().join("a"), 2, 7);
    let id = library.add(&path).unwrap();
    let mut streamer = Streamer::new(library, StreamingSettings::default());
    assert_eq!(next_changes(&mut streamer, id), [Some(7)]);
    std::fs::remove_file(&path).unwrap();
    assert_eq!(next_changes(&mut streamer, id), [None, Some(255)]);
    write(path, 3, 9);
    assert_eq!(next_changes(&mut streamer, id), [Some(9)]);
}

/// Each mip is filled with its own number.
fn write_shape(
    path: PathBuf,
    format: Format,
    size: UVec3,
    faces: u32,
    mips: u32,
    scheme: Option<SupercompressionScheme>,
) -> PathBuf {
    let mut header = Header::from_bytes(
        std::fs::read(write(path.clone(), 0, 0)).unwrap().first_chunk().unwrap(),
    )
    .unwrap();
    [header.pixel_width, header.pixel_height, header.pixel_depth] = size.into();
    (header.format, header.face_count, header.level_count) = (Some(format), faces, mips);
    header.supercompression_scheme = scheme;
    let (block, block_bytes) = match format {
        Format::BC1_RGBA_UNORM_BLOCK => (uvec3(4, 4, 1), 8),
        Format::ASTC_10x6_UNORM_BLOCK => (uvec3(10, 6, 1), 16),
        _ => (UVec3::ONE, 4),
    };
    let (mut file, mut levels) = (header.as_bytes().to_vec(), Vec::new());
    for mip in 0..mips.max(1) {
        let blocks = ((size >> mip).max(UVec3::ONE) + block - 1) / block;
        let plain = vec![mip as u8; (blocks.element_product() * block_bytes * faces) as usize];
        let stored = match scheme {
            Some(SupercompressionScheme::ZLIB) => {
                miniz_oxide::deflate::compress_to_vec_zlib(&plain, 1)
            }
            Some(_) => ruzstd::encoding::compress_to_vec(
                &plain[..],
                ruzstd::encoding::CompressionLevel::Fastest,
            ),
            None => plain.clone(),
        };
        let start = Header::LENGTH + LevelIndex::LENGTH * mips.max(1) as usize + levels.len();
        let [byte_offset, byte_length, uncompressed_byte_length] =
            [start, stored.len(), plain.len()].map(|n| n as u64);
        file.extend(LevelIndex { byte_offset, byte_length, uncompressed_byte_length }.as_bytes());
        levels.extend(stored);
    }
    std::fs::write(&path, [file, levels].concat()).unwrap();
    path
}

#[test]
#[cfg(feature = "game")]
fn every_level_of_every_shape_is_a_valid_texture_and_as_sharp_as_asked() {
    use bevy::image::{CompressedImageFormats, ktx2_buffer_to_image};
    let (bc1, astc, rgba) =
        (Format::BC1_RGBA_UNORM_BLOCK, Format::ASTC_10x6_UNORM_BLOCK, Format::R8G8B8A8_UNORM);
    let (zlib, zstd) =
        (Some(SupercompressionScheme::ZLIB), Some(SupercompressionScheme::Zstandard));
    let folder = tempfile::tempdir().unwrap();
    for (format, size, faces, mips, scheme, coarsest) in [
        (bc1, uvec3(1024, 256, 0), 1, 11, None, uvec3(16, 4, 1)),
        (bc1, uvec3(1000, 600, 0), 1, 10, zlib, uvec3(500, 300, 1)),
        (bc1, uvec3(101, 30, 0), 1, 7, None, uvec3(52, 16, 1)),
        (bc1, uvec3(64, 64, 0), 6, 7, zstd, uvec3(8, 8, 6)),
        (astc, uvec3(320, 96, 0), 1, 9, None, uvec3(20, 6, 1)),
        (rgba, uvec3(300, 7, 0), 1, 9, None, uvec3(150, 3, 1)),
        (rgba, uvec3(32, 32, 4), 1, 6, zstd, uvec3(16, 16, 2)),
        (rgba, uvec3(200, 100, 0), 1, 0, zlib, uvec3(200, 100, 1)),
    ] {
        let library = TextureLibrary::default();
        let id = library
            .add(write_shape(folder.path().join("a"), format, size, faces, mips, scheme))
            .unwrap();
        let magenta = library.placeholder(&id).unwrap().to_ktx2();
        let magenta = ktx2_buffer_to_image(&magenta, CompressedImageFormats::NONE, true).unwrap();
        assert_eq!(library.is_pinned(&id), coarsest.max_element() <= 64, "{size}");
        for (level, bytes) in (0..).zip(library.level_bytes(&id)) {
            let loaded = library.load(&id, level).unwrap();
            let image =
                ktx2_buffer_to_image(&loaded.to_ktx2(), CompressedImageFormats::all(), false)
                    .unwrap();
            let texture = &image.texture_descriptor;
            let top =
                uvec3(texture.size.width, texture.size.height, texture.size.depth_or_array_layers);
            let mip_bytes = |mip| {
                texture.format.theoretical_memory_footprint(texture.mip_level_size(mip).unwrap())
            };
            assert_eq!(texture.size.physical_size(texture.format), texture.size);
            assert_eq!(texture.dimension, magenta.texture_descriptor.dimension);
            assert!(loaded.count <= texture.size.max_mips(texture.dimension));
            assert_eq!((0..loaded.count).map(mip_bytes).sum::<u64>(), bytes, "{size} at {level}");
            assert!(
                top.x >= size.x.min(1 << level) && (level > 0 || top == coarsest),
                "{size}: {top}"
            );
            assert!(image.data == Some(loaded.bytes));
        }
    }
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let (folder, rgba) = (tempfile::tempdir().unwrap(), Format::R8G8B8A8_UNORM);
    for (format, size, faces, scheme, cause) in [
        (
            rgba,
            uvec3(4, 4, 0),
            1,
            Some(SupercompressionScheme::BasisLZ),
            "BasisLZ supercompression",
        ),
        (Format::PVRTC1_2BPP_UNORM_BLOCK, uvec3(4, 4, 0), 1, None, "PVRTC1_2BPP"),
        (rgba, uvec3(20_000, 1, 0), 1, None, "the limit is 16384"),
        (Format::ASTC_10x6_UNORM_BLOCK, uvec3(8, 8, 0), 6, None, "10 by 12"),
        (rgba, uvec3(4, 2, 0), 6, None, "damaged"),
        (Format::R8_UNORM, uvec3(4, 4, 0), 1, None, "damaged"),
    ] {
        let path = write_shape(folder.path().join("a"), format, size, faces, 1, scheme);
        let message = TextureLibrary::default().add(path).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_cut_file_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = write(folder.path().join("cut.ktx2"), 6, 0);
    File::options().write(true).open(&path).unwrap().set_len(900).unwrap();
    let message = TextureLibrary::default().add(&path).unwrap_err().to_string();
    assert!(message.ends_with("cut.ktx2: the file is cut short or damaged"), "{message}");
}

#[test]
fn damaged_textures_never_panic() {
    let (folder, library) = (tempfile::tempdir().unwrap(), TextureLibrary::default());
    let bare = write(folder.path().join("bare"), 4, 0);
    let described = library.load(&library.add(&bare).unwrap(), 4).unwrap().to_ktx2();
    crate::fuzzing::fuzz(&[std::fs::read(bare).unwrap(), described], |bytes| {
        let (file, library) = (crate::fuzzing::in_file(bytes), TextureLibrary::default());
        let Ok(id) = library.add(&file) else { return false };
        let levels = [0, library.level_bytes(&id).len() as u8 - 1];
        let loaded = levels.map(|level| library.load(&id, level).ok());
        for mips in loaded.iter().chain([&library.placeholder(&id)]).flatten() {
            assert_eq!(
                mips.levels().map(|(_, bytes)| bytes.len()).sum::<usize>(),
                mips.bytes.len()
            );
            mips.to_ktx2();
        }
        loaded.iter().all(Option::is_some)
    });
}
