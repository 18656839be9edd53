// The bindings that every look shares, and the air's colour.
#define_import_path backburn::common

#import bevy_pbr::mesh_view_bindings::view

struct Globals {
    sun: vec3<f32>,
    seconds: f32,
    sunlight: vec3<f32>,
    overcast: f32,
    zenith: vec3<f32>,
    cloud_blend: f32,
    // The horizon's colour under the sun.
    sunset: vec3<f32>,
    ground_height: f32,
    // The horizon's colour opposite the sun.
    haze: vec3<f32>,
    darkness: f32,
    map_corner: vec2<f32>,
    map_scale: f32,
    layer_scale: f32,
    lamp: vec4<f32>,
    beam: vec4<f32>,
    cloud_shift: vec4<f32>,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<storage, read> globals: Globals;
// Glow, wetness, dug soil and char, a texel to the metre.
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var ground_map: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var ground_map_sampler: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(3) var layers: texture_2d_array<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(4) var layers_sampler: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(5) var clouds: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(6) var clouds_sampler: sampler;

// The haze is complete just short of the furthest chunk that is drawn.
const SIGHT_METRES: f32 = 236.0;

fn map_place(position: vec2<f32>) -> vec2<f32> {
    return (position - globals.map_corner) * globals.map_scale;
}

fn burn_at(place: vec2<f32>) -> vec4<f32> {
    return textureSampleLevel(ground_map, ground_map_sampler, place, 0.0);
}

fn horizon(direction: vec3<f32>) -> vec3<f32> {
    let toward = dot(direction, globals.sun) * 0.5 + 0.5;
    let squared = toward * toward;
    return mix(globals.haze, globals.sunset, squared * squared);
}

// The haze's colour, and how much of a point it hides.
fn haze_at(position: vec3<f32>) -> vec4<f32> {
    let offset = position - view.world_position;
    let share = min(length(offset.xz) / SIGHT_METRES, 1.0);
    return vec4(horizon(normalize(offset)), share * (0.3 + 0.7 * share * share * share));
}

// Keeps hue as light passes white, and leaves flames a little over for the bloom.
fn tone(color: vec3<f32>) -> vec3<f32> {
    return color * (1.2 / (1.0 + 0.45 * max(color.r, max(color.g, color.b))));
}
