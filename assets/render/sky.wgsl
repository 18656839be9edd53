// The sky, on a sphere of directions round the eye. Without FINE, only its vertices are coloured.
#import backburn::{smoke_maps, common, common::{globals, lens}}

// The square of the sun's radius, in radians.
const SUN_SIZE: f32 = 0.0011;

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) color: vec3<f32>,
    @location(1) direction: vec3<f32>,
    @location(2) on_screen: vec3<f32>,
}

fn sky(direction: vec3<f32>) -> vec3<f32> {
    let low = 1.0 - saturate(direction.y);
    let toward = saturate(dot(direction, globals.sun));
    var color = mix(globals.zenith, common::horizon(direction), pow(low, 5.0));
    color += globals.sunlight * (pow(toward, 60.0) * 0.7 * smoothstep(0.0, 0.06, direction.y));
#ifdef CLOUDS
    let place = direction.xz / (max(direction.y, 0.0) + 0.3) * 0.17 + globals.cloud_shift.xy;
    let steps = textureSampleLevel(common::clouds, common::tiling_sampler, place, 0.0);
    let density = mix(steps.r, steps.g, globals.cloud_blend);
    let lit = mix(globals.haze * 1.1, globals.sunset, 0.25 + 0.6 * toward * toward);
    let cloud = mix(lit, lit * 0.4 + globals.haze * 0.2, density);
    color = mix(color, cloud, smoothstep(0.12, 0.7, density) * smoothstep(0.02, 0.22, direction.y) * 0.9);
#endif
    return color;
}

@vertex
fn vertex(@location(0) direction: vec3<f32>) -> Varyings {
    let clip = lens.clip_from_world * vec4(direction, 0.0);
    return Varyings(vec4(clip.xy, 0.0, clip.w), sky(direction), direction, clip.xyw);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    var color = in.color;
#ifdef FINE
    color = sky(normalize(in.direction));
#endif
    let smoke = smoke_maps::smoke_at(in.on_screen.xy / in.on_screen.z * vec2(0.5, -0.5) + 0.5);
    let clear = max(1.0 - smoke.a, 0.0);
    let from_sun = in.direction - globals.sun;
    let disc = saturate(5.0 - 5.0 / SUN_SIZE * dot(from_sun, from_sun)) * saturate(in.direction.y * 30.0);
    // The sun shows through far more smoke than the sky does, and red.
    let sun = globals.sunlight * vec3(sqrt(clear), clear * clear + clear * 0.1, clear * clear * clear);
    color = color * clear + smoke.rgb + sun * (disc * 6.0 * saturate(1.0 - 2.0 * globals.overcast));
    return vec4(common::tone(color), 1.0);
}
