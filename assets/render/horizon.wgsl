// A landscape beyond the chunks. It has no shadows, and is lit vertex by vertex.
#import backburn::{sh, smoke_maps, common, common::{Instance, lens}}

// It overlaps the furthest chunks, and this factor on its depth keeps it behind them.
const SET_BACK: f32 = 0.125;

// The light of ground that is all alight.
const FLAME = vec3(1.6, 0.42, 0.06);

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) color: vec3<f32>,
}

@vertex
fn vertex(@location(0) place: vec3<f32>, @location(1) normal: vec4<f32>, @location(2) color: vec4<f32>, instance: Instance) -> Varyings {
    let position = place + common::translation(instance);
    let clip = lens.clip_from_world * vec4(position, 1.0);
    let sunlight = smoke_maps::sunlight_at(position) * common::sun_share(normal.xyz);
    let lit = common::decode(color.rgb) * (sh::sky_light(normal.xyz) + sunlight) + color.a * FLAME;
    let haze = smoke_maps::fog(position, clip);
    return Varyings(vec4(clip.xy, clip.z * SET_BACK, clip.w), common::tone(mix(lit, haze.rgb, haze.a)));
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    return vec4(in.color, 1.0);
}
