// The sky, on a sphere of directions round the eye. Without FINE, only its vertices are coloured.
#import backburn::{common, common::{globals, lens}}

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    // A direction with FINE, and otherwise a colour.
    @location(0) value: vec3<f32>,
}

fn sky(direction: vec3<f32>) -> vec3<f32> {
    let low = 1.0 - saturate(direction.y);
    let toward = saturate(dot(direction, globals.sun));
    var color = mix(globals.zenith, common::horizon(direction), pow(low, 5.0));
    let above = smoothstep(0.0, 0.06, direction.y);
    color += globals.sunlight * (pow(toward, 60.0) * 0.7 * above);
#ifdef FINE
    color += globals.sunlight * (smoothstep(0.9993, 0.9996, toward) * 12.0 * above);
#endif
#ifdef CLOUDS
    let place = direction.xz / (max(direction.y, 0.0) + 0.3) * 0.17 + globals.cloud_shift.xy;
    let steps = textureSampleLevel(common::clouds, common::tiling_sampler, place, 0.0);
    let density = mix(steps.r, steps.g, globals.cloud_blend);
    let lit = mix(globals.haze * 1.1, globals.sunset, 0.25 + 0.6 * toward * toward);
    let cloud = mix(lit, lit * 0.4 + globals.haze * 0.2, density);
    color = mix(color, cloud, smoothstep(0.12, 0.7, density) * smoothstep(0.02, 0.22, direction.y) * 0.9);
#endif
    return common::tone(color);
}

@vertex
fn vertex(@location(0) direction: vec3<f32>) -> Varyings {
    let clip = lens.clip_from_world * vec4(direction, 0.0);
#ifdef FINE
    return Varyings(vec4(clip.xy, 0.0, clip.w), direction);
#else
    return Varyings(vec4(clip.xy, 0.0, clip.w), sky(direction));
#endif
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
#ifdef FINE
    return vec4(sky(normalize(in.value)), 1.0);
#else
    return vec4(in.value, 1.0);
#endif
}
