//! Tests of baking models, and the small glTF files that they and other tests use.

mod format;

use std::path::Path;

use base64::Engine;
use bevy::math::{Vec3, vec3};
use serde_json::{Value, json};

use super::*;
use crate::files::LevelFolder;
use crate::rng::{HashRng, Stream};

fn data_uri(bytes: &[u8]) -> String {
    format!(
        "data:application/octet-stream;base64,{}",
        base64::prelude::BASE64_STANDARD.encode(bytes)
    )
}

/// A box from -1 to 1 with no floor. Its picture is red toward -x, and blue toward +x.
pub fn shed(node: Value) -> Value {
    let corners: [[f32; 3]; 8] =
        std::array::from_fn(|n| [1, 2, 4].map(|bit| if n & bit == 0 { -1.0 } else { 1.0 }));
    let uvs = corners.map(|[x, ..]| [0.5 + x * 0.49, 0.5]);
    let quads = [[0u16, 2, 3, 1], [4, 5, 7, 6], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let indices = quads.map(|[a, b, c, d]| [a, b, c, a, c, d]);
    let bytes = [
        bytemuck::cast_slice(&corners),
        bytemuck::cast_slice(&uvs),
        bytemuck::cast_slice::<_, u8>(&indices),
    ]
    .concat();
    let (picture, mut png) = (
        image::RgbImage::from_raw(2, 1, vec![255, 0, 0, 0, 0, 255]).unwrap(),
        std::io::Cursor::new(Vec::new()),
    );
    picture.write_to(&mut png, image::ImageFormat::Png).unwrap();
    json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [node],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "indices": 2, "material": 0 }] }],
        "materials": [{ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }],
        "textures": [{ "source": 0 }],
        "images": [{ "uri": data_uri(png.get_ref()) }],
        "buffers": [{ "uri": data_uri(&bytes), "byteLength": 220 }],
        "bufferViews": [{ "buffer": 0, "byteLength": 220 }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 8, "type": "VEC3", "min": [-1, -1, -1], "max": [1, 1, 1] },
            { "bufferView": 0, "byteOffset": 96, "componentType": 5126, "count": 8, "type": "VEC2" },
            { "bufferView": 0, "byteOffset": 160, "componentType": 5123, "count": 30, "type": "SCALAR" },
        ],
    })
}

fn bake_in(folder: &Path, file: impl AsRef<[u8]>) -> Result<BakedModel, String> {
    std::fs::write(folder.join("Shed.gltf"), file).unwrap();
    bake(&LevelFolder::of(&folder.join("level.toml")), "shed.GLTF")
}

pub fn baked(gltf: &Value) -> Result<BakedModel, String> {
    bake_in(tempfile::tempdir().unwrap().path(), gltf.to_string())
}

#[test]
fn a_model_keeps_its_size_its_colours_and_its_outside_even_in_a_mirror() {
    for mirror in [1.0, -1.0] {
        let model = baked(&shed(
            json!({ "mesh": 0, "scale": [3.0 * mirror, 2, 1], "translation": [50, 9, 0] }),
        ))
        .unwrap();
        assert_eq!(model.metres, vec3(6.0, 4.0, 2.0));
        let (points, mut wrong_area) = (model.points_at(model.metres), 0.0);
        for facet in &model.facets {
            let [a, b, c] = facet.corners.map(|n| points[usize::from(n)]);
            let (middle, across) = ((a + b + c) / 3.0, (b - a).cross(c - a) / 2.0);
            assert!(across.dot(middle - Vec3::Y * 2.0) > 0.0);
            // It has been turned to face -z, so its red end is at +x.
            let color = if middle.x * mirror > 0.0 { [255, 0, 0] } else { [0, 0, 255] };
            wrong_area += across.length() * f32::from(facet.color != color);
        }
        assert!(wrong_area < 0.5, "{wrong_area} of 76 square metres");
    }
}

#[test]
fn a_plain_wall_survives_beside_a_part_with_too_many_triangles() {
    let mut rng = HashRng::new(1, Stream::default());
    let dust: Vec<f32> = (0..9 * 30_000).map(|_| rng.between(0.0, 0.2)).collect();
    let mut gltf = shed(json!({ "mesh": 0 }));
    let mut add =
        |list: &str, entry| gltf.pointer_mut(list).unwrap().as_array_mut().unwrap().push(entry);
    add(
        "/buffers",
        json!({ "uri": data_uri(bytemuck::cast_slice(&dust)), "byteLength": 4 * dust.len() }),
    );
    add("/bufferViews", json!({ "buffer": 1, "byteLength": 4 * dust.len() }));
    add(
        "/accessors",
        json!({ "bufferView": 1, "componentType": 5126, "count": 90_000, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 1] }),
    );
    add("/meshes/0/primitives", json!({ "attributes": { "POSITION": 3 } }));
    let model = baked(&gltf).unwrap();
    assert!(model.metres == Vec3::splat(2.0) && model.facets.len() <= BakedModel::MAX_FACETS);
    let reach =
        model.collider.iter().flatten().map(|point| model.points[usize::from(*point)][0]).max();
    assert!(reach == Some(u16::MAX) && model.collider.len() <= BakedModel::MAX_COLLIDER_TRIANGLES);
}

#[test]
fn a_binary_file_and_one_saved_on_windows_read_like_a_clean_one() {
    let (gltf, folder) = (shed(json!({ "mesh": 0 })), tempfile::tempdir().unwrap());
    let header = gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 };
    let glb = gltf::Glb { header, json: gltf.to_string().into_bytes().into(), bin: None }
        .to_vec()
        .unwrap();
    let wide: Vec<u8> =
        format!("\u{feff}{gltf:#}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(
        baked(&gltf).is_ok()
            && [glb, wide].iter().all(|file| bake_in(folder.path(), file) == baked(&gltf))
    );
}

#[test]
#[cfg(unix)]
fn no_name_uri_or_link_reads_outside_the_levels_folder() {
    let home = tempfile::tempdir().unwrap();
    let [level, secret] = ["level", "secret.bin"].map(|name| home.path().join(name));
    std::fs::create_dir_all(level.join("parts")).unwrap();
    std::fs::write(&secret, [0; 220]).unwrap();
    std::os::unix::fs::symlink(&secret, level.join("link.bin")).unwrap();
    std::os::unix::fs::symlink(home.path(), level.join("up")).unwrap();
    let absolute = secret.display().to_string();
    for name in [
        "../secret.bin",
        "parts/../../secret.bin",
        "..\\secret.bin",
        &absolute,
        "link.bin",
        "up/secret.bin",
        "C:/secret.bin",
    ] {
        let mut gltf = shed(json!({ "mesh": 0 }));
        gltf["buffers"][0]["uri"] = name.replace("..", "%2e%2e").into();
        for outcome in
            [bake_in(&level, gltf.to_string()), bake(&LevelFolder::of(&level.join("a.toml")), name)]
        {
            assert!(outcome.unwrap_err().contains("is outside the level's folder"), "{name}");
        }
    }
}

#[test]
fn a_file_that_claims_too_much_or_loops_is_refused() {
    let mut huge = shed(json!({ "mesh": 0 }));
    huge["accessors"][0]["count"] = 4_000_000_000u64.into();
    assert!(baked(&huge).unwrap_err().contains("over the limit"));
    let mut hollow = shed(json!({ "mesh": 0 }));
    hollow["images"][0]["uri"] =
        data_uri(include_bytes!("../../../../tests/fixtures/hollow.png")).into();
    assert!(baked(&hollow).unwrap_err().contains("limit"));
    assert!(baked(&shed(json!({ "children": [0] }))).unwrap_err().contains("circle"));
    assert!(baked(&shed(json!({}))).unwrap_err().contains("no triangles"));
}

#[test]
fn damaged_models_never_panic() {
    let text = shed(json!({ "mesh": 0, "scale": [1, 1, 1] })).to_string();
    let header = gltf::binary::Header { magic: *b"glTF", version: 2, length: 0 };
    let glb = gltf::Glb { header, json: text.as_bytes().into(), bin: None }.to_vec().unwrap();
    let tent = include_bytes!("../../../../tests/fixtures/version-2/tent.gltf");
    crate::fuzzing::fuzz(&[text.as_bytes(), &glb, tent], |bytes| {
        bake_in(tempfile::tempdir().unwrap().path(), bytes).is_ok()
    });
}
