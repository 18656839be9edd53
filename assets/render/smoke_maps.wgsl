// Lets any material be hidden and shaded by smoke, through whichever of the smoke's targets its stage reads.
//
// A texel of `smoke_depths` or `smoke_shadows` holds the optical depth along its ray, and the mean
// and mean square of where that lies. Those give the smoke's front and back, and so a short curve
// of transmittance along the ray. Puffs simply add, so they are drawn in one pass and in any order.
#define_import_path backburn::smoke_maps

#import backburn::{stage, common, common::{globals, lens, smooth_sampler}}

// Distances are squeezed so that the maps reach without end, and are finest within this many metres.
const EYE_METRES: f32 = 120.0;
const SUN_METRES: f32 = 300.0;
// From the air all the smoke is in front of the land, and hides at most this share of it.
const FROM_ABOVE: f32 = 0.86;

fn squeeze(metres: vec3<f32>, scale: f32) -> vec3<f32> {
    return metres / (abs(metres) + scale);
}

// Across the sun's rays, and along them away from it.
fn sun_space(from_eye: vec3<f32>) -> vec3<f32> {
    let across = normalize(vec3(globals.sun.z, 0.0, -globals.sun.x));
    return from_eye * mat3x3(across, cross(globals.sun, across), -globals.sun);
}

// What a slab from `front` to `back` adds to a texel.
fn slab(thickness: f32, front: f32, back: f32) -> vec4<f32> {
    let middle = (front + back) * 0.5;
    return thickness * vec4(1.0, middle, middle * middle + (back - front) * (back - front) / 12.0, 0.0);
}

// The optical depth before `place` on a texel's ray, which begins at `start`.
fn thickness_before(texel: vec3<f32>, start: f32, place: f32) -> f32 {
    let means = texel.yz / max(texel.x, 1e-3);
    let half = sqrt(3.0 * max(means.y - means.x * means.x, 1e-3));
    let front = max(means.x - half, start);
    return texel.x * saturate((place - front) / (means.x + half - front));
}

// How much of the sun's red light gets through the smoke to a point.
fn sun_through(position: vec3<f32>) -> f32 {
#ifdef READS_SMOKE_SHADOWS
    let at = squeeze(sun_space(position - globals.eye), SUN_METRES);
    let texel = textureSampleLevel(stage::smoke_shadows, smooth_sampler, common::uv_of(at.xy), 0.0);
    // Much of what is scattered still goes on forward.
    return 1.0 / (1.0 + 0.3 * thickness_before(texel.xyz, -1.0, at.z));
#else
    return 1.0;
#endif
}

// Smoke takes more of the green than of the red, and most of the blue.
fn sunlight(through: f32) -> vec3<f32> {
    return globals.sunlight * through * vec3(1.0, through, through * through);
}

// The sun's light at a point, after the smoke on the way.
fn sunlight_at(position: vec3<f32>) -> vec3<f32> {
    return sunlight(sun_through(position));
}

// The colour of all the smoke at a place on the screen, premultiplied.
fn smoke_at(uv: vec2<f32>) -> vec4<f32> {
#ifdef READS_SMOKE
    return textureSampleLevel(stage::smoke, smooth_sampler, uv, 0.0);
#else
    return vec4(0.0);
#endif
}

fn screen_place(clip: vec4<f32>) -> vec2<f32> {
    return common::uv_of(clip.xy / max(clip.w, 1e-3));
}

// A colour of the land, under the smoke that is seen from the air.
fn smoke_from_above(color: vec3<f32>, on_screen: vec3<f32>) -> vec3<f32> {
    let smoke = smoke_at(common::uv_of(on_screen.xy / on_screen.z)) * (FROM_ABOVE * globals.aloft);
    return color * (1.0 - smoke.a) + smoke.rgb;
}

// The colour of the haze and the smoke before a point, and how much of it they hide.
fn fog(position: vec3<f32>, clip: vec4<f32>) -> vec4<f32> {
    let haze = common::haze_at(position);
#ifdef READS_SMOKE_DEPTHS
    let smoke = smoke_at(screen_place(clip));
    let texel = textureSampleLevel(stage::smoke_depths, smooth_sampler, screen_place(clip), 0.0);
    let metres = distance(position, lens.position);
    let thickness = thickness_before(texel.xyz, 0.0, metres / (metres + EYE_METRES));
    // The next few strides always stay clear enough to find the way.
    var cover = min(min(1.0 - exp(-thickness), smoke.a), metres / 40.0);
#ifdef FAR_GROUND
    // Its vertices are too far apart to show a column, so it adds `smoke_from_above` for each pixel.
    cover *= 1.0 - globals.aloft;
#else
    cover = mix(cover, smoke.a * FROM_ABOVE, globals.aloft);
#endif
    let hidden = mix(haze.a, 1.0, cover);
    return vec4(mix(haze.rgb, smoke.rgb / max(smoke.a, 1e-3), cover / max(hidden, 1e-4)), hidden);
#else
    return haze;
#endif
}
