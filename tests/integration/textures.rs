//! A level's own models keep their textures and their holes, in a session that stands alone.

use image::{Rgba, RgbaImage};
use serde_json::json;

use crate::harness::Home;

/// Writes `NAME.gltf`: a wall 16 m wide and 4 m high, with this picture across it.
fn write_wall(home: &Home, name: &str, picture: &RgbaImage, alpha_mode: &str) {
    let corners = [[-8f32, 0.0, 0.0], [8.0, 0.0, 0.0], [8.0, 4.0, 0.0], [-8.0, 4.0, 0.0]];
    let corners = [0, 1, 2, 0, 2, 3].map(|n| corners[n]);
    let uvs = corners.map(|[x, y, _]| [0.5 + x / 16.0, 1.0 - y / 4.0]);
    home.write(
        "wall.bin",
        [bytemuck::cast_slice::<_, u8>(&corners), bytemuck::cast_slice(&uvs)].concat(),
    );
    picture.save(home.path(&format!("{name}.png"))).unwrap();
    let material = json!({ "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } },
        "alphaMode": alpha_mode, "doubleSided": true });
    let gltf = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0, "TEXCOORD_0": 1 }, "material": 0 }] }],
        "materials": [material],
        "textures": [{ "source": 0 }],
        "images": [{ "uri": format!("{name}.png") }],
        "buffers": [{ "uri": "wall.bin", "byteLength": 120 }],
        "bufferViews": [{ "buffer": 0, "byteLength": 120 }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 6, "type": "VEC3", "min": [-8, 0, 0], "max": [8, 4, 0] },
            { "bufferView": 0, "byteOffset": 72, "componentType": 5126, "count": 6, "type": "VEC2" },
        ],
    });
    home.write(&format!("{name}.gltf"), gltf.to_string());
}

#[test]
#[ignore = "draws"]
fn a_wall_with_64_stripes_shows_64_whether_they_are_painted_or_cut_out() {
    const MAGENTA: Rgba<u8> = Rgba([255, 0, 255, 255]);
    for (alpha_mode, between) in
        [("OPAQUE", Rgba([0, 255, 0, 255])), ("MASK", Rgba([255, 0, 255, 0]))]
    {
        let home = Home::new();
        let stripes =
            RgbaImage::from_fn(1024, 16, |x, _| if x % 16 < 8 { MAGENTA } else { between });
        write_wall(&home, "wall", &stripes, alpha_mode);
        let level = "home_village = false\nhour = 12\nstart = { x = 0, z = 9 }
            place = [{ model = 'wall.gltf', x = 0, z = 0 }]";
        home.write("level.toml", level);
        home.record("a", "scenario level.toml\nwait 0.2");
        for file in ["wall.gltf", "wall.png", "wall.bin", "level.toml"] {
            std::fs::remove_file(home.path(file)).unwrap();
        }
        for quality in ["low", "high"] {
            home.json(&format!("shot a --at 0.1 --out a.png --no-ui --quality {quality}"));
            let picture = image::open(home.path("a.png")).unwrap().into_rgb8();
            let is_magenta = |x: u32| {
                let [red, green, blue] = picture.get_pixel(x, 230).0.map(i32::from);
                red.min(blue) > green + 30
            };
            let starts = (1..picture.width()).filter(|x| is_magenta(*x) && !is_magenta(x - 1));
            assert_eq!(starts.count(), 64, "{alpha_mode} at {quality}");
        }
    }
}

#[test]
#[ignore = "draws"]
fn a_street_of_64_textured_models_holds_its_streaming_budget() {
    const BUDGET_MB: u64 = 16;
    let home = Home::new();
    let mut level = "home_village = false\nhour = 12\nstart = { x = 0, z = 40 }\n".to_owned();
    for n in 0..64u32 {
        // Together they are 85 MB, with their mips.
        let picture =
            RgbaImage::from_fn(512, 512, |x, y| Rgba([4 * n as u8, x as u8, y as u8, 255]));
        write_wall(&home, &format!("wall{n}"), &picture, "OPAQUE");
        let (x, z) = (if n % 2 == 0 { -10 } else { 10 }, 32 - i64::from(n));
        level +=
            &format!("[[place]]\nmodel = 'wall{n}.gltf'\nx = {x}\nz = {z}\noccludes = false\n");
    }
    home.write("level.toml", level);
    home.record("a", "scenario level.toml\nsprint 6");
    let peak = |options: &str| {
        let figures =
            home.json(&format!("replay a --timedemo --quality low --size 480x270 {options}"));
        figures["streaming"]["peak_bytes"].as_u64().unwrap() >> 10
    };
    assert!(
        (BUDGET_MB * 768..=BUDGET_MB * 1024).contains(&peak(&format!("--budget-mb {BUDGET_MB}")))
    );
    assert!(peak("--disable streaming") > 85 * 1000);
}
