// Balls of smoke. Each pixel finds where its ray enters and leaves one, and so how thick it is there.
//
// With FROM_SUN it writes `smoke_shadows`, with DEPTHS `smoke_depths`, and otherwise the smoke's colour.
#import backburn::{sh, smoke_maps, common, common::{globals, lens}}

const FIRELIGHT: vec3<f32> = vec3(1.0, 0.22, 0.03);
// Smoke takes a little of the blue at each bounce.
const TINT: vec3<f32> = vec3(1.0, 0.86, 0.72);
// The haze hides half of a column from this far away.
const HAZE_METRES: f32 = 6000.0;

struct Vertex {
    // From the eye, and its radius.
    @location(0) ball: vec4<f32>,
    @location(1) corner_and_pattern: vec4<f32>,
    // Its thickness through the middle, its albedo, its glow and its roughness.
    @location(2) look: vec4<f32>,
}

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) ray: vec3<f32>,
    @location(1) @interpolate(flat) ball: vec4<f32>,
    @location(2) @interpolate(flat) thickness_and_roughness: vec2<f32>,
    // From a place in the ball to one among the billows.
    @location(3) @interpolate(flat) pattern_u: vec4<f32>,
    @location(4) @interpolate(flat) pattern_v: vec4<f32>,
    // The light of the sky, of the sun and of the fire, as the smoke throws it back, and the haze's.
    @location(5) @interpolate(flat) ambient: vec3<f32>,
    @location(6) @interpolate(flat) sunlight: vec3<f32>,
    @location(7) @interpolate(flat) haze_and_glow: vec4<f32>,
}

#ifdef FROM_SUN

@vertex
fn vertex(in: Vertex) -> Varyings {
    var out: Varyings;
    out.ball = vec4(smoke_maps::sun_space(in.ball.xyz), in.ball.w);
    out.ray = smoke_maps::squeeze(out.ball.xyz + vec3(in.corner_and_pattern.xy * in.ball.w, 0.0), smoke_maps::SUN_METRES);
    out.clip = vec4(out.ray.xy, 0.5, 1.0);
    out.thickness_and_roughness = in.look.xw;
    return out;
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    let aside = (in.ray.xy * smoke_maps::SUN_METRES / (1.0 - abs(in.ray.xy)) - in.ball.xy) / in.ball.w;
    let half = sqrt(saturate(1.0 - dot(aside, aside)));
    let ends = smoke_maps::squeeze(in.ball.z + vec3(-half, half, 0.0) * in.ball.w, smoke_maps::SUN_METRES);
    return smoke_maps::slab(in.thickness_and_roughness.x * half * half * half, ends.x, ends.y);
}

#else

@vertex
fn vertex(in: Vertex) -> Varyings {
    var out: Varyings;
    let corner = in.corner_and_pattern.xy;
    let metres = max(length(in.ball.xyz), 1e-3);
    let toward = in.ball.xyz / metres;
    let right = normalize(vec3(-toward.z, 0.0, toward.x + 1e-6));
    let up = cross(right, toward);
    let sine = in.ball.w / metres;
    if sine < 0.95 {
        out.ray = toward + (right * corner.x + up * corner.y) * sine * inverseSqrt(1.0 - sine * sine);
        out.clip = vec4((lens.clip_from_world * vec4(out.ray, 0.0)).xyw, 0.0).xywz;
    } else {
        // The eye is in it, or nearly.
        out.ray = (lens.world_from_clip * vec4(corner, 0.0, 1.0)).xyz;
        out.clip = vec4(corner, 0.0, 1.0);
    }
    out.ball = vec4(in.ball.xyz / max(in.ball.w, 1e-3), in.ball.w);
    // From inside it has no outline, and its billows would swing round the eye.
    // From the air, smoke that is round the eye would hide the whole land, so it is left out.
    // So is most of the pall, which is the smoke with no billows.
    let shown = 1.0 - globals.aloft * max(saturate(sine * 3.0 - 1.2), 1.0 - in.look.w);
    out.thickness_and_roughness = vec2(in.look.x * shown, in.look.w * saturate(3.0 - 2.5 * sine));
    out.pattern_u = vec4(right * 0.36, in.corner_and_pattern.z);
    out.pattern_v = vec4(up * 0.36, in.corner_and_pattern.w);

    let haze = metres / (metres + HAZE_METRES);
    let albedo = in.look.y * mix(TINT, vec3(1.0), in.look.y * in.look.y) * (1.0 - haze);
    let sky = sh::sky_light(vec3(0.0, 1.0, 0.0));
    out.ambient = albedo * mix(sky, vec3(sky.g * 1.2), 0.6);
#ifdef FINE
    out.sunlight = albedo;
#else
    let sunward = lens.position + in.ball.xyz + globals.sun * in.ball.w * 0.5;
    out.sunlight = albedo * smoke_maps::sunlight_at(sunward);
#endif
    let glow = in.look.z * (0.3 + 0.5 * in.look.y) * (0.55 + 0.45 * globals.darkness);
    out.haze_and_glow = vec4(common::horizon(toward) * haze, glow);
    return out;
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    // Lengths are in radii.
    let ray = normalize(in.ray);
    let middle = dot(ray, in.ball.xyz);
    let aside = ray * middle - in.ball.xyz;
    var crease = 0.3;
#ifndef DEPTHS
    let place = vec2(dot(vec4(aside, 1.0), in.pattern_u), dot(vec4(aside, 1.0), in.pattern_v));
    crease = 1.0 - textureSampleLevel(common::clouds, common::tiling_sampler, place, 0.0).b;
#endif
    crease *= in.thickness_and_roughness.y;
    let half = sqrt(max(1.0 - dot(aside, aside) - 0.75 * crease, 1e-8));
    let front = max(middle - half, 0.0);
    let back = max(middle + half, 0.0);
    let thickness = in.thickness_and_roughness.x * half * half * (back - front) * 0.5;
#ifdef DEPTHS
    let ends = smoke_maps::squeeze(vec3(front, back, 0.0) * in.ball.w, smoke_maps::EYE_METRES);
    return smoke_maps::slab(thickness, ends.x, ends.y);
#else
    let through = exp(-thickness);
    // The light comes from as far in as the eye can see.
    let normal = ray * mix(front, back, 0.5 / (1.0 + thickness)) - in.ball.xyz;
    var sunlight = in.sunlight;
#ifdef FINE
    let lit_point = lens.position + (in.ball.xyz + normal + globals.sun * 0.3) * in.ball.w;
    sunlight *= smoke_maps::sunlight_at(lit_point);
#endif
    // Where it is thin, the sun behind it is scattered on toward the eye.
    let scattered = through * 0.25 / (1.12 - dot(ray, globals.sun));
    let sun = saturate(0.45 + 0.9 * dot(normal, globals.sun) - 0.8 * crease) + scattered;
    let sky = (1.0 + 0.45 * normal.y - 0.8 * crease) * (0.6 + 0.4 * through);
    let fire = in.haze_and_glow.w * saturate(0.5 - 1.0 * normal.y - 0.6 * crease);
    return vec4(in.ambient * sky + sunlight * sun + FIRELIGHT * fire + in.haze_and_glow.rgb, 1.0) * (1.0 - through);
#endif
}

#endif
