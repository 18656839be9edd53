// The sky. All of it but the sun is soft, so PICTURE draws it small, and the dome enlarges that.
#import backburn::{stage, smoke_maps, common, common::{globals, lens}}

// The square of the sun's radius, in radians.
const SUN_SIZE: f32 = 0.0011;

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) direction: vec3<f32>,
    @location(1) on_screen: vec3<f32>,
}

fn sky(direction: vec3<f32>) -> vec3<f32> {
    let low = 1.0 - saturate(direction.y);
    let toward = saturate(dot(direction, globals.sun));
    var color = mix(globals.zenith, common::horizon(direction), pow(low, 5.0));
    color += globals.sunlight * (pow(toward, 60.0) * 0.7 * smoothstep(0.0, 0.06, direction.y));
#ifdef CLOUDS
    let place = direction.xz / (max(direction.y, 0.0) + 0.3) * 0.17 + globals.cloud_shift;
    let steps = textureSampleLevel(common::clouds, common::tiling_sampler, place, 0.0);
    let density = mix(steps.r, steps.g, globals.cloud_blend);
    let lit = mix(globals.haze * 1.1, globals.sunset, 0.25 + 0.6 * toward * toward);
    let cloud = mix(lit, lit * 0.4 + globals.haze * 0.2, density);
    color = mix(color, cloud, smoothstep(0.12, 0.7, density) * smoothstep(0.02, 0.22, direction.y) * 0.9);
#endif
    return color;
}

// It takes a direction, or for PICTURE a corner of the screen.
@vertex
fn vertex(@location(0) place: vec3<f32>) -> Varyings {
#ifdef PICTURE
    let clip = vec4(place.xy, 0.0, 1.0);
    return Varyings(clip, (lens.world_from_clip * clip).xyz, clip.xyw);
#else
    let clip = lens.clip_from_world * vec4(place, 0.0);
    return Varyings(vec4(clip.xy, 0.0, clip.w), place, clip.xyw);
#endif
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    let direction = normalize(in.direction);
    let uv = common::uv_of(in.on_screen.xy / in.on_screen.z);
#ifdef PICTURE
    // Its colour, and what gets through its smoke. Their roots keep eight bits from showing bands.
    let smoke = smoke_maps::smoke_at(uv);
    let clear = max(1.0 - smoke.a, 0.0);
    return sqrt(max(vec4(common::tone(sky(direction) * clear + smoke.rgb), clear), vec4(0.0)));
#else
    var root = vec4(sqrt(common::tone(globals.haze)), 1.0);
#ifdef READS_SKY_PICTURE
    root = textureSampleLevel(stage::sky_picture, common::smooth_sampler, uv, 0.0);
#endif
    let picture = root * root;
    let from_sun = direction - globals.sun;
    let disc = saturate(5.0 - 5.0 / SUN_SIZE * dot(from_sun, from_sun)) * saturate(direction.y * 30.0);
    // The sun shows through far more smoke than the sky does, and red.
    let sun = globals.sunlight * vec3(root.a, picture.a * picture.a, picture.a * picture.a * picture.a);
    return vec4(picture.rgb + sun * (disc * 2.5 * saturate(1.0 - 2.0 * globals.overcast)), 1.0);
#endif
}
