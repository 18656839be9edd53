//! Tests each way in which glTF can give a shape or a colour, against values worked out from its
//! specification.

use bevy::math::{Vec3, vec3};
use serde_json::{Value, json};

use super::{bake_in, baked, data_uri, shed};
use crate::rng::{HashRng, Stream};
use crate::world::models::BakedModel;

const I8: u32 = 5120;
const U8: u32 = 5121;
const I16: u32 = 5122;
const U16: u32 = 5123;
const F32: u32 = 5126;
const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];

fn push(gltf: &mut Value, list: &str, entry: Value) -> usize {
    let list = gltf[list].as_array_mut().unwrap();
    list.push(entry);
    list.len() - 1
}

fn view<T: bytemuck::Pod>(gltf: &mut Value, elements: &[T]) -> usize {
    let bytes: &[u8] = bytemuck::cast_slice(elements);
    let buffer =
        push(gltf, "buffers", json!({ "uri": data_uri(bytes), "byteLength": bytes.len() }));
    push(gltf, "bufferViews", json!({ "buffer": buffer, "byteLength": bytes.len() }))
}

fn accessor<T: bytemuck::Pod>(gltf: &mut Value, kind: u32, shape: &str, elements: &[T]) -> usize {
    let view = view(gltf, elements);
    let entry = json!({ "bufferView": view, "componentType": kind, "count": elements.len(), "type": shape });
    push(gltf, "accessors", entry)
}

fn primitive(gltf: &mut Value) -> &mut Value {
    &mut gltf["meshes"][0]["primitives"][0]
}

/// One for each corner of the shed: `top` for the four of its roof.
fn by_height<T: Copy>(bottom: T, top: T) -> [T; 8] {
    std::array::from_fn(|n| if n & 2 == 0 { bottom } else { top })
}

fn plain_shed(node: Value) -> Value {
    let mut gltf = shed(node);
    gltf["materials"][0] = json!({});
    gltf
}

#[track_caller]
fn assert_size(gltf: &Value, metres: Vec3) -> BakedModel {
    let model = baked(gltf).unwrap();
    assert!(model.metres.abs_diff_eq(metres, 1e-3), "{}", model.metres);
    model
}

/// The middle of each facet, and the way that it faces.
fn faces(model: &BakedModel) -> Vec<(Vec3, Vec3)> {
    let points = model.points_at(model.metres);
    let corners = model.facets.iter().map(|facet| facet.corners.map(|n| points[usize::from(n)]));
    corners.map(|[a, b, c]| ((a + b + c) / 3.0, (b - a).cross(c - a))).collect()
}

/// Of the walls at the file's -x and +x.
fn end_colors(gltf: &Value) -> [[u8; 3]; 2] {
    let model = baked(gltf).unwrap();
    [1.0, -1.0].map(|side| {
        let wall = faces(&model).iter().position(|(middle, _)| middle.x * side > 0.999);
        model.facets[wall.unwrap()].color
    })
}

fn skinned_shed() -> Value {
    let mut gltf = plain_shed(json!({ "scale": [0.01, 0.01, 0.01], "children": [1, 2] }));
    push(&mut gltf, "nodes", json!({ "mesh": 0, "skin": 0, "scale": [7, 7, 7] }));
    push(&mut gltf, "nodes", json!({ "children": [3] }));
    push(&mut gltf, "nodes", json!({ "translation": [0, 500, 0] }));
    let undo = bevy::math::Mat4::from_scale(Vec3::splat(100.0)).to_cols_array();
    let matrices = accessor(&mut gltf, F32, "MAT4", &[undo; 2]);
    gltf["skins"] = json!([{ "joints": [2, 3], "inverseBindMatrices": matrices }]);
    // Two fifths of the roof's weight is on a joint 5 m up, which the second set names.
    for (set, weights) in [by_height(255u8, 153), by_height(0, 102)].into_iter().enumerate() {
        let joints = accessor(&mut gltf, U16, "VEC4", &[[set as u16, 0, 0, 0]; 8]);
        let weights = accessor(&mut gltf, U8, "VEC4", &weights.map(|weight| [weight, 0, 0, 0]));
        primitive(&mut gltf)["attributes"][format!("JOINTS_{set}")] = joints.into();
        primitive(&mut gltf)["attributes"][format!("WEIGHTS_{set}")] = weights.into();
    }
    gltf
}

#[test]
fn joints_place_a_skinned_mesh_and_its_own_node_does_not() {
    let mut gltf = skinned_shed();
    assert_size(&gltf, vec3(2.0, 4.0, 2.0));
    gltf["nodes"][2]["scale"] = json!([-3, 1, 1]);
    let mirrored = assert_size(&gltf, vec3(6.0, 4.0, 2.0));
    assert!(faces(&mirrored).iter().all(|(middle, way)| way.dot(*middle - Vec3::Y) > 0.0));
    gltf["skins"][0]["joints"] = json!([2]);
    assert!(baked(&gltf).unwrap_err().contains("a joint that its skin does not have"));
}

/// Its one target is sparse, has no buffer view of its own, and lifts the roof by 6 m.
fn morphed_shed() -> Value {
    let mut gltf = plain_shed(json!({ "mesh": 0 }));
    let (indices, values) =
        (view(&mut gltf, &[2u8, 3, 6, 7]), view(&mut gltf, &[[0f32, 6.0, 0.0]; 4]));
    let sparse = json!({ "count": 4, "indices": { "bufferView": indices, "componentType": U8 }, "values": { "bufferView": values } });
    let lift = push(
        &mut gltf,
        "accessors",
        json!({ "componentType": F32, "count": 8, "type": "VEC3", "sparse": sparse }),
    );
    primitive(&mut gltf)["targets"] = json!([{ "POSITION": lift }]);
    gltf["meshes"][0]["weights"] = json!([0.5]);
    gltf
}

#[test]
fn a_nodes_morph_weights_come_before_its_meshs_and_move_colours_too() {
    let mut gltf = morphed_shed();
    assert_size(&gltf, vec3(2.0, 5.0, 2.0));
    gltf["nodes"][0]["weights"] = json!([1]);
    assert_size(&gltf, vec3(2.0, 8.0, 2.0));

    primitive(&mut gltf)["attributes"]["COLOR_0"] =
        accessor(&mut gltf, U8, "VEC4", &[[255u8, 0, 0, 255]; 8]).into();
    assert!(baked(&gltf).unwrap().facets.iter().all(|facet| facet.color == RED));
    primitive(&mut gltf)["targets"][0]["COLOR_0"] =
        accessor(&mut gltf, F32, "VEC3", &[[-1f32, 0.0, 1.0]; 8]).into();
    assert!(baked(&gltf).unwrap().facets.iter().all(|facet| facet.color == BLUE));
}

fn instanced_shed() -> Value {
    let mut gltf = plain_shed(json!({ "mesh": 0, "scale": [1, 2, 1] }));
    let quarter_turn = [0i16, 23170, 0, 23170];
    let attributes = json!({
        "TRANSLATION": accessor(&mut gltf, F32, "VEC3", &[[0f32; 3], [10.0, 0.0, 0.0], [0.0, 90.0, 0.0]]),
        "ROTATION": accessor(&mut gltf, I16, "VEC4", &[[0, 0, 0, i16::MAX], quarter_turn, quarter_turn]),
        "SCALE": accessor(&mut gltf, F32, "VEC3", &[[1f32; 3], [-3.0, 1.0, 1.0], [0.0; 3]]),
    });
    gltf["nodes"][0]["extensions"] =
        json!({ "EXT_mesh_gpu_instancing": { "attributes": attributes } });
    gltf
}

#[test]
fn each_instance_is_scaled_turned_and_moved_within_its_node() {
    // The second is mirrored, and the third has no size.
    let model = assert_size(&instanced_shed(), vec3(12.0, 4.0, 6.0));
    let is_outward = |(middle, way): &(Vec3, Vec3)| {
        way.dot(*middle - vec3(5.0 * middle.x.signum(), 2.0, 0.0)) > 0.0
    };
    assert!(model.facets.len() == 20 && faces(&model).iter().all(is_outward));
}

#[test]
fn quantized_positions_and_uvs_are_shares_only_where_they_are_marked() {
    let mut gltf = shed(json!({ "mesh": 0, "scale": [0.5, 0.5, 0.5] }));
    (gltf["extensionsUsed"], gltf["extensionsRequired"]) =
        (json!(["KHR_mesh_quantization"]), json!(["KHR_mesh_quantization"]));
    let corners: [[i8; 4]; 8] =
        std::array::from_fn(|n| [1, 2, 4, 8].map(|bit| if n & bit == 0 { -128 } else { 127 }));
    let positions = accessor(&mut gltf, I8, "VEC3", &corners);
    gltf["bufferViews"][1]["byteStride"] = 4.into();
    let uvs = accessor(
        &mut gltf,
        U16,
        "VEC2",
        &corners.map(|[x, ..]| [if x < 0 { 10u16 } else { 90 }, 0]),
    );
    primitive(&mut gltf)["attributes"] = json!({ "POSITION": positions, "TEXCOORD_0": uvs });
    gltf["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["extensions"] =
        json!({ "KHR_texture_transform": { "scale": [0.01, 0.01] } });
    assert_size(&gltf, Vec3::splat(127.5));
    assert_eq!(end_colors(&gltf), [RED, BLUE]);
    gltf["accessors"][positions]["normalized"] = true.into();
    assert_size(&gltf, Vec3::ONE);
}

#[test]
fn a_texture_transform_turns_before_it_shifts_and_may_choose_other_uvs() {
    let mut gltf = shed(json!({ "mesh": 0 }));
    // A quarter turn adds v to u: 0.25 + 0.5 at -x, and -0.25 + 0.5 at +x.
    let uvs: [[f32; 2]; 8] = std::array::from_fn(|n| [0.0, if n & 1 == 0 { 0.25 } else { -0.25 }]);
    primitive(&mut gltf)["attributes"]["TEXCOORD_1"] =
        accessor(&mut gltf, F32, "VEC2", &uvs).into();
    let transform =
        json!({ "rotation": std::f64::consts::FRAC_PI_2, "offset": [0.5, 0], "texCoord": 1 });
    gltf["materials"][0]["pbrMetallicRoughness"]["baseColorTexture"]["extensions"] =
        json!({ "KHR_texture_transform": transform });
    assert_eq!(end_colors(&gltf), [BLUE, RED]);
}

#[test]
fn specular_glossiness_gives_the_colour_whether_or_not_it_is_required() {
    const NAME: &str = "KHR_materials_pbrSpecularGlossiness";
    let mut gltf = shed(json!({ "mesh": 0 }));
    for required in [json!([]), json!([NAME])] {
        gltf["extensionsRequired"] = required;
        for (own, colors) in [
            (json!({ "diffuseFactor": [0.5, 0.05, 0.02, 1] }), [[188, 63, 39]; 2]),
            (
                json!({ "diffuseFactor": [0.5, 1, 1, 1], "diffuseTexture": { "index": 0 } }),
                [[188, 0, 0], BLUE],
            ),
            (
                json!({ "diffuseFactor": [0, 0, 0, 1], "specularFactor": [1, 0.5, 0] }),
                [[255, 188, 0]; 2],
            ),
        ] {
            gltf["materials"][0]["extensions"] = json!({ NAME: own });
            assert_eq!(end_colors(&gltf), colors);
        }
    }
}

#[test]
fn normals_follow_a_stretched_node_and_a_picture_keeps_every_texel_and_its_holes() {
    let mut gltf = shed(json!({ "mesh": 0, "scale": [1, 3, 1] }));
    primitive(&mut gltf)["attributes"]["NORMAL"] =
        accessor(&mut gltf, F32, "VEC3", &[[0.6f32, 0.8, 0.0]; 8]).into();
    let stripes =
        image::RgbaImage::from_fn(900, 3, |x, _| [x as u8, 7, 9, 255 * (x as u8 % 2)].into());
    let mut png = std::io::Cursor::new(Vec::new());
    stripes.write_to(&mut png, image::ImageFormat::Png).unwrap();
    gltf["images"][0]["uri"] = data_uri(png.get_ref()).into();
    for (mode, alpha_cutoff) in [("OPAQUE", 0), ("MASK", 128)] {
        gltf["materials"][0]["alphaMode"] = mode.into();
        let model = baked(&gltf).unwrap();
        assert_eq!(model.surfaces[0].finish.alpha_cutoff, alpha_cutoff);
        // It is (0.6, 0.8 / 3, 0) made a unit long, and turned to face -z.
        assert!(model.surfaces[0].vertices.iter().all(|vertex| vertex.normal == [-116, 52, 0]));
        assert_eq!(model.pictures[0].decode().unwrap(), stripes);
    }
}

#[test]
fn strips_and_fans_face_the_way_of_their_first_triangle() {
    // Each goes over the roof.
    for (mode, order) in [(5, [2u8, 6, 3, 7]), (6, [2, 6, 7, 3])] {
        let mut gltf = plain_shed(json!({ "mesh": 0 }));
        primitive(&mut gltf)["indices"] = accessor(&mut gltf, U8, "SCALAR", &order).into();
        primitive(&mut gltf)["mode"] = mode.into();
        let ways = faces(&baked(&gltf).unwrap()).into_iter().map(|(_, way)| way.round());
        assert!(ways.eq([Vec3::Y * 4.0; 2]), "{mode}");
    }
}

#[test]
fn only_what_is_visible_in_the_default_scene_is_read() {
    let mut gltf = plain_shed(json!({ "mesh": 0 }));
    push(&mut gltf, "nodes", json!({ "mesh": 0, "scale": [2, 2, 2] }));
    push(
        &mut gltf,
        "nodes",
        json!({ "children": [3], "extensions": { "KHR_node_visibility": { "visible": false } } }),
    );
    push(&mut gltf, "nodes", json!({ "mesh": 0, "scale": [9, 9, 9] }));
    gltf["scene"] = push(&mut gltf, "scenes", json!({ "nodes": [1, 2] })).into();
    assert_size(&gltf, Vec3::splat(4.0));
}

#[test]
fn an_extension_that_is_needed_and_not_read_is_refused_by_name() {
    let refusal = |change: &dyn Fn(&mut Value)| {
        let mut gltf = shed(json!({ "mesh": 0 }));
        change(&mut gltf);
        baked(&gltf).err().unwrap_or_default()
    };
    for name in ["KHR_draco_mesh_compression", "EXT_meshopt_compression", "VENDOR_own"] {
        assert!(refusal(&|gltf| gltf["extensionsRequired"] = json!([name])).contains(name));
    }
    let packed = |gltf: &mut Value| {
        primitive(gltf)["extensions"] = json!({ "KHR_draco_mesh_compression": {} });
        gltf["accessors"][0].as_object_mut().unwrap().remove("bufferView");
    };
    assert!(refusal(&packed).contains("KHR_draco_mesh_compression"));
    let basis = |gltf: &mut Value| {
        gltf["textures"][0] = json!({ "extensions": { "KHR_texture_basisu": { "source": 0 } } })
    };
    assert!(refusal(&basis).contains("KHR_texture_basisu"));
    assert_eq!(refusal(&|gltf| gltf["extensionsRequired"] = json!(["KHR_materials_sheen"])), "");
}

#[test]
fn damaged_rigs_never_panic() {
    let samples = [skinned_shed(), morphed_shed(), instanced_shed()].map(|gltf| gltf.to_string());
    crate::fuzzing::fuzz(&samples.each_ref().map(String::as_bytes), |bytes| {
        bake_in(tempfile::tempdir().unwrap().path(), bytes).is_ok()
    });
}

#[test]
fn any_wrong_number_gives_a_model_or_a_message() {
    fn numbers(value: &mut Value) -> Vec<&mut Value> {
        match value {
            Value::Array(all) => all.iter_mut().flat_map(numbers).collect(),
            Value::Object(all) => all.values_mut().flat_map(numbers).collect(),
            Value::Number(_) => vec![value],
            _ => Vec::new(),
        }
    }
    let (mut rng, mut refused) = (HashRng::new(1, Stream::default()), 0);
    let samples = [
        shed(json!({ "mesh": 0, "scale": [1, 1, 1] })),
        skinned_shed(),
        morphed_shed(),
        instanced_shed(),
    ];
    for mut gltf in samples.into_iter().cycle().take(1200) {
        let mut all = numbers(&mut gltf);
        let (at, wrong) = (
            rng.below(all.len() as u64) as usize,
            [0, 1, 2, 3, 7, 219, 5120, 5125, 5126, u64::MAX],
        );
        *all[at] = wrong[rng.below(10) as usize].into();
        refused += u32::from(baked(&gltf).is_err());
    }
    assert!((450..1200).contains(&refused), "{refused}");
}
