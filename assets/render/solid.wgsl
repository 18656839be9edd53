// The solid world. All that can be is worked out for each vertex.
#import bevy_pbr::{mesh_functions, mesh_view_bindings::view}
#import backburn::{sh, common, common::globals, shape::{Vertex, shape}}
#ifdef SUN_SHADOWS
#import bevy_pbr::shadows::fetch_directional_shadow
#endif

const CHAR: vec3<f32> = vec3(0.022, 0.02, 0.021);
const ASH: vec3<f32> = vec3(0.11, 0.1, 0.1);
const SOIL: vec3<f32> = vec3(0.12, 0.062, 0.032);
const EMBER: vec3<f32> = vec3(2.4, 0.42, 0.04);

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) albedo: vec3<f32>,
    // Both are already dimmed by the haze.
    @location(1) light: vec3<f32>,
    @location(2) shine: vec3<f32>,
#ifdef GROUND
    @location(3) map_place_and_clarity: vec3<f32>,
#ifdef GROUND_TEXTURES
    @location(4) soil_and_stone: vec2<f32>,
#endif
#endif
#ifdef LOOSE
    @location(3) @interpolate(flat) tag_and_count: vec2<u32>,
#endif
#ifdef SUN_SHADOWS
    @location(5) sunlight: vec3<f32>,
#endif
    @location(6) position: vec3<f32>,
    @location(7) normal: vec3<f32>,
}

@vertex
fn vertex(in: Vertex) -> Varyings {
    var out: Varyings;
    let own = shape(in);
    let haze = common::haze_at(own.position);
    let clarity = 1.0 - haze.a;
    // Near enough to the sRGB curve, and far cheaper than a power.
    let color = in.color.rgb * in.color.rgb * (0.7 + 0.3 * in.color.rgb);
    out.clip = view.clip_from_world * vec4(own.position, 1.0);
    out.position = own.position;
    out.normal = own.normal;
    out.albedo = mix(color, CHAR, own.fire.y);
    let shine = color * in.color.a * 2.2 * (1.0 - own.fire.y) + EMBER * own.fire.x * 0.12;
    out.shine = shine * clarity + haze.rgb * haze.a;

#ifdef LOOSE
    let tag = mesh_functions::get_tag(in.instance);
    out.tag_and_count = vec2(tag, sh::real_light_count(tag));
#else
    let tag = 0u;
#endif
    out.light = sh::smooth_light(tag, own.position, own.normal) * clarity;
    let sunlight = globals.sunlight * (saturate(dot(own.normal, globals.sun) * 0.9 + 0.1) * clarity);
#ifdef SUN_SHADOWS
    out.sunlight = sunlight;
#else
    out.light += sunlight;
#endif

#ifdef GROUND
    out.map_place_and_clarity = vec3(common::map_place(own.position.xz), clarity);
#ifdef GROUND_TEXTURES
    out.soil_and_stone = vec2<f32>(in.extra.xy) / 127.0;
#endif
#endif
#ifdef FINISHED_AT_VERTICES
    out.shine = common::tone(out.albedo * out.light + out.shine);
#endif
    return out;
}

#ifdef GROUND_TEXTURES
// Blends grass, soil, stone and ash so that where two meet, the one that stands higher shows.
// Gives the blended grain, and the share that is ash.
fn grain(position: vec2<f32>, shares: vec4<f32>) -> vec4<f32> {
    let place = (position - globals.map_corner) * globals.layer_scale;
    let grass = textureSample(common::layers, common::layers_sampler, place, 0);
    let soil = textureSample(common::layers, common::layers_sampler, place, 1);
    let stone = textureSample(common::layers, common::layers_sampler, place, 2);
    let ash = textureSample(common::layers, common::layers_sampler, place, 3);
    let tops = shares + vec4(grass.a, soil.a, stone.a, ash.a) * 0.7 * saturate(shares * 8.0);
    var weights = max(tops - (max(max(tops.x, tops.y), max(tops.z, tops.w)) - 0.2), vec4(0.0));
    weights /= dot(weights, vec4(1.0));
    return vec4(2.0 * (mat4x3(grass.rgb, soil.rgb, stone.rgb, ash.rgb) * weights), weights.w);
}
#endif

// Value noise from 0 to 1, on a lattice that is bent so that no grid shows. It repeats with each
// chunk, so nothing moves when the map does.
fn coals(metres: vec2<f32>) -> f32 {
    let at = metres * 3.5 + abs(fract(metres.yx * 0.75) - 0.5) * 2.4;
    let x = (floor(at.x) + vec4(0.0, 1.0, 0.0, 1.0)) % 112.0;
    let z = (floor(at.y) + vec4(0.0, 0.0, 1.0, 1.0)) % 112.0;
    let corners = fract((fract(x * 0.7549 + z * 0.5698) + 0.7) * (fract(x * 0.3183 + z * 0.1357) + 0.4) * 37.0);
    let blend = smoothstep(vec2(0.0), vec2(1.0), fract(at));
    let rows = mix(corners.xz, corners.yw, blend.x);
    return mix(rows.x, rows.y, blend.y);
}

#ifdef FINISHED_AT_VERTICES
@fragment
fn fragment(@location(2) color: vec3<f32>) -> @location(0) vec4<f32> {
    return vec4(color, 1.0);
}
#else
@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    var albedo = in.albedo;
    var light = in.light;
    var shine = in.shine;

#ifdef GROUND
    let burn = common::burn_at(in.map_place_and_clarity.xy);
#ifdef OVERLAY
    albedo *= 0.2;
    shine += burn.rgb * burn.rgb * in.map_place_and_clarity.z;
#else
    var charred = saturate(burn.a * 2.4 - 0.15);
    let dug = saturate(burn.b * 3.0 - 1.0);
    var detail = vec3(1.0);
#ifdef GROUND_TEXTURES
    let soil = max(in.soil_and_stone.x, dug);
    let shares = vec3(saturate(1.0 - soil - in.soil_and_stone.y), soil, in.soil_and_stone.y);
    let blend = grain(in.position.xz, vec4(shares * (1.0 - charred), charred));
    detail = blend.rgb;
    charred = blend.a;
#endif
    let specks = coals(in.map_place_and_clarity.xy * 512.0);
    // Far specks would shimmer, so they blend to their mean over the first 40 m of haze.
    let ash = mix(specks * specks, 0.3, saturate((1.0 - in.map_place_and_clarity.z) * 20.0));
    albedo = mix(mix(albedo, SOIL, dug), mix(CHAR, ASH, ash), charred) * detail * (1.0 + burn.g * vec3(-0.68, -0.45, 0.5));
    let glow = saturate(burn.r * (1.15 * specks - 0.05) - 0.14);
    shine += (EMBER + vec3(0.0, 0.25, 0.0) * glow) * (glow * glow * 0.6 * in.map_place_and_clarity.z);
#endif
#endif

#ifdef LOOSE
    let to_eye = normalize(view.world_position - in.position);
    let real = sh::real_light(in.tag_and_count.x, in.tag_and_count.y, in.position, in.normal, to_eye, 24.0);
    light += real.diffuse;
    shine += real.specular * 0.03;
#endif

#ifdef SUN_SHADOWS
    let view_z = (view.view_from_world * vec4(in.position, 1.0)).z;
    light += in.sunlight * fetch_directional_shadow(0u, vec4(in.position, 1.0), in.normal, view_z, in.clip.xy);
#endif
    return vec4(common::tone(albedo * light + shine), 1.0);
}
#endif
