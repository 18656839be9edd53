// A rewind: rings close in on the middle, the edges smear after them, and all but fire goes cold.
//
// The material draws the rings into a small target, and the full-screen stage applies that.
#import backburn::{stage, common::smooth_sampler}

#ifdef SCREEN

const COLD: vec3<f32> = vec3(0.55, 0.95, 1.5);

@fragment
fn fragment(@location(0) uv: vec2<f32>) -> @location(0) vec4<f32> {
    let rings = textureSampleLevel(stage::rings, smooth_sampler, uv, 0.0);
    let pull = (0.5 - uv) * rings.r * stage::smear;
    let near = textureSampleLevel(stage::scene, smooth_sampler, uv + pull * 0.3, 0.0).rgb;
    let far = textureSampleLevel(stage::scene, smooth_sampler, uv + pull, 0.0).rgb;
    let color = mix(near, far, vec3(0.15, 0.35, 0.6));
    let fire = saturate((color.r - color.b) * 3.0 - 1.2);
    let cold = dot(color, vec3(0.3, 0.55, 0.15)) * COLD;
    return vec4(mix(color, cold, rings.g * (1.0 - fire)) + COLD * rings.b * 0.12, 1.0);
}

#else

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    // The place on the screen, the strength, and the phase of the rings.
    @location(0) value: vec4<f32>,
}

@vertex
fn vertex(@location(0) value: vec4<f32>) -> Varyings {
    return Varyings(vec4(value.xy, 0.0, 1.0), value);
}

// How far to smear, how cold to turn, and how much to brighten.
@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    let edge = dot(in.value.xy, in.value.xy) * 0.5;
    let wave = 0.5 + 0.5 * sin(6.2832 * (sqrt(edge) * 2.5 - in.value.w));
    let ring = wave * wave * wave;
    return vec4(edge * (0.45 + 0.55 * ring) * in.value.z, 0.6 + 0.35 * edge, edge * (0.3 + ring) * in.value.z, 1.0);
}

#endif
