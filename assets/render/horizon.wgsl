// The far land: tiles of ground with a texture each, and a billboard for each plant. It has no shadows, and is
// lit vertex by vertex.
#import backburn::{sh, smoke_maps, common, common::{Instance, globals, lens}}

// The land's sRGB colour, and how charred it is.
@group(2) @binding(0) var land: texture_2d<f32>;
@group(2) @binding(1) var land_sampler: sampler;

// A plant's corners are stored in steps of this.
const STEP_METRES: f32 = 0.25;
const CHUNK_METRES: f32 = 32.0;
// Under the chunks, the ground sinks this far out of their way.
const SUNK_METRES: f32 = 60.0;
// A texel's alpha is this where it is wholly charred, and more where it is alight.
const CHARRED: f32 = 0.784;
const BURNT: vec3<f32> = vec3(0.05, 0.046, 0.052);

struct Varyings {
    @builtin(position) clip: vec4<f32>,
#ifdef FAR_GROUND
    @location(0) light: vec3<f32>,
    @location(1) haze: vec3<f32>,
    @location(2) uv: vec2<f32>,
    @location(3) on_screen: vec3<f32>,
#else
    @location(0) color: vec3<f32>,
#endif
}

#ifdef FAR_GROUND

// An instance's tag is the side of its tile.
@vertex
fn vertex(@location(0) place: vec3<f32>, @location(1) normal: vec4<f32>, @location(2) color: vec4<f32>, instance: Instance) -> Varyings {
    var position = place + common::translation(instance);
    let inside = saturate((globals.chunk_metres - 10.0 - distance(position.xz, globals.eye.xz)) / 80.0);
    position.y -= 0.3 + inside * inside * SUNK_METRES + inside * 6.0;
    let clip = lens.clip_from_world * vec4(position, 1.0);
    let light = sh::sky_light(normal.xyz) + smoke_maps::sunlight_at(position) * common::sun_share(normal.xyz);
    let lamps = common::adapted(sh::probe_light(position, normal.xyz));
    let haze = smoke_maps::fog(position, clip);
    return Varyings(clip, (light + lamps) * (1.0 - haze.a) * (1.0 - 0.3 * globals.rain), haze.rgb * haze.a, place.xz / instance.extra.w, clip.xyw);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    let texel = textureSampleLevel(land, land_sampler, in.uv, 0.0);
    let glow = common::EMBER * (saturate(texel.a - CHARRED) * 1.2);
    let color = mix(common::decode(texel.rgb), BURNT, saturate(texel.a / CHARRED)) * in.light + in.haze;
    return vec4(common::tone(smoke_maps::smoke_from_above(color, in.on_screen) + glow), 1.0);
}

#else

@vertex
fn vertex(
    @location(0) foot: vec3<f32>,
    // The steps aside and up to this corner in 127ths, the side that it is on, and 1 if the plant burns.
    @location(1) corner: vec4<f32>,
    @location(2) color: vec4<f32>,
    instance: Instance,
) -> Varyings {
    let root = foot + common::translation(instance);
    let charred = saturate(textureSampleLevel(land, land_sampler, foot.xz / instance.extra.w, 0.0).a / CHARRED) * corner.w;
    // A chunk that is in range draws its own plants.
    let least = root.xz - foot.xz % CHUNK_METRES - globals.eye.xz;
    let is_shown = length(clamp(vec2(0.0), least, least + CHUNK_METRES)) >= globals.chunk_metres;
    let offset = corner.xy * (127.0 * STEP_METRES * f32(is_shown)) * vec2(1.0 - 0.75 * charred, 1.0 - 0.2 * charred);
    let to_eye = normalize(lens.position - root);
    let right = normalize(vec3(to_eye.z, 0.0, -to_eye.x) + 1e-6);
    let position = root + right * offset.x + common::billboard_up(to_eye) * offset.y;
    let clip = lens.clip_from_world * vec4(position, 1.0);

    // It is lit as if it were round.
    let normal = normalize(right * corner.z + to_eye * 0.45 + vec3(0.0, 0.25 + offset.y * 0.08, 0.0));
    let light = sh::sky_light(normal) + smoke_maps::sunlight_at(root) * (0.12 + 0.8 * common::sun_share(normal));
    let haze = smoke_maps::fog(position, clip);
    return Varyings(clip, common::tone(mix(mix(common::decode(color.rgb), common::CHAR, charred) * light, haze.rgb, haze.a)));
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    return vec4(in.color, 1.0);
}

#endif
