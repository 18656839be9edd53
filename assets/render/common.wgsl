// What every shader shares: the camera, the frame's globals, the textures and samplers that are always
// bound, and small functions for haze, char and tone mapping. Positions are in render space, in metres.
#define_import_path backburn::common

#import backburn::stage

// The camera of the view that is being drawn.
struct Lens {
    clip_from_world: mat4x4<f32>,
    world_from_clip: mat4x4<f32>,
    position: vec3<f32>,
    // Depth is this over the distance ahead.
    near: f32,
    right: vec4<f32>,
}

struct ShadowMap {
    // To texels, and to steps of depth toward the sun.
    map_from_world: mat4x4<f32>,
    // One texel across, in the world.
    across: vec3<f32>,
    steps_per_metre: f32,
    // One texel up.
    up: vec3<f32>,
    // How far from the eye its shadows have faded away.
    metres: f32,
}

struct Globals {
    // Toward the sun.
    sun: vec3<f32>,
    // The fire's clock. It starts again every ten minutes.
    seconds: f32,
    sunlight: vec3<f32>,
    // From 0 for a clear sky to 1.
    overcast: f32,
    zenith: vec3<f32>,
    // How far the clouds are from one step of their automaton to the next.
    cloud_blend: f32,
    // The horizon's colour under the sun.
    sunset: vec3<f32>,
    // The height of the player's feet.
    ground_height: f32,
    // The horizon's colour opposite the sun.
    haze: vec3<f32>,
    // From 0 by day to 1 at night.
    darkness: f32,
    // The x and z at which `ground_map` begins, and its and the detail textures' repeats per metre.
    map_corner: vec2<f32>,
    map_scale: f32,
    layer_scale: f32,
    // The position of the player's lamp, which points along `beam`.
    lamp: vec3<f32>,
    grass_metres: f32,
    beam: vec4<f32>,
    cloud_shift: vec2<f32>,
    // How far the land is drawn, where the air is clear.
    horizon_metres: f32,
    // Unlike `seconds`, which are the fire's, these run while the fire is switched off.
    world_seconds: f32,
    // The player's eye, whichever view is drawn.
    eye: vec3<f32>,
    rain: f32,
    // The box that reflections are corrected against: its least x and z and its greatest, from the eye.
    parallax_box: vec4<f32>,
    // Where the ground's first level starts and ends morphing into its second, and that into its third.
    ground_morphs: vec4<f32>,
    far_shadows: ShadowMap,
    near_shadows: ShadowMap,
    // The colour of each kind of cover.
    cover_colors: array<vec4<f32>, 9>,
    // In metres a second along x and z, without its gusts.
    wind: vec2<f32>,
    // From this distance the grass thins out, until none is left at `grass_metres`.
    dense_grass_metres: f32,
    // A chunk is drawn if any of it is this near.
    chunk_metres: f32,
    // From 0 where haze hides all but the chunks, to 1.
    clear_air: f32,
    // From 0 on the ground to 1 in the air.
    aloft: f32,
}

struct Instance {
    // The rows of its transform.
    @location(4) row_x: vec4<f32>,
    @location(5) row_y: vec4<f32>,
    @location(6) row_z: vec4<f32>,
    // Its tint, its error in metres, its number in shadow maps, and its tag.
    @location(7) extra: vec4<f32>,
}

@group(0) @binding(0) var<uniform> lens: Lens;
@group(0) @binding(1) var<uniform> globals: Globals;
// Glow, wetness, dug soil and char, a texel to the metre.
@group(0) @binding(2) var ground_map: texture_2d<f32>;
@group(0) @binding(3) var ground_tiles: texture_2d<u32>;
@group(0) @binding(4) var layers: texture_2d_array<f32>;
// The clouds at two steps, and the billows of smoke.
@group(0) @binding(5) var clouds: texture_2d<f32>;
@group(0) @binding(6) var smooth_sampler: sampler;
@group(0) @binding(7) var tiling_sampler: sampler;
@group(0) @binding(8) var nearest_sampler: sampler;
// Road, stone, wheat and water, over the same ground as `ground_map`.
@group(0) @binding(9) var cover_map: texture_2d<f32>;

// The haze is complete just short of the furthest chunk that is drawn.
const SIGHT_METRES: f32 = 236.0;
// Mist thins by a factor of e in this height.
const MIST_METRES: f32 = 7.0;
const MIST_PER_METRE: f32 = 0.0013;
const CHAR: vec3<f32> = vec3(0.022, 0.02, 0.021);
const EMBER: vec3<f32> = vec3(2.4, 0.42, 0.04);
// The wetness of ground that is soaked. Above this, water stands on it.
const SOAKED: f32 = 0.5;
// A far chunk's picture holds its light divided by this, so that lit windows fit.
const PICTURE_RANGE: f32 = 2.0;

fn translation(instance: Instance) -> vec3<f32> {
    return vec3(instance.row_x.w, instance.row_y.w, instance.row_z.w);
}

// The texture coordinates of a point in `ground_map`.
fn map_place(position: vec2<f32>) -> vec2<f32> {
    return (position - globals.map_corner) * globals.map_scale;
}

fn burn_at(place: vec2<f32>) -> vec4<f32> {
    return textureSampleLevel(ground_map, smooth_sampler, place, 0.0);
}

// The glow, the char, the width that is left and the wetness, at a height on something that burns with `root`.
fn scorch(root: vec2<f32>, metres_up: f32) -> vec4<f32> {
    let burn = burn_at(map_place(root));
    // The char climbs as the fuel goes, and the glow rides at its edge.
    let charred = saturate(burn.a * 3.2 - 0.9 - metres_up * 0.114);
    var glow = burn.r * (0.25 + charred * (1.0 - charred) * 3.0);
    var wet = saturate(burn.g / SOAKED);
#ifdef OVERLAY
    glow = 0.0;
    wet = 0.0;
#endif
    return vec4(glow * 0.12, charred, 1.0 - 0.9 * smoothstep(0.55, 0.95, burn.a), wet);
}

// From 0 to 1 and back in each unit.
fn zigzag(phases: vec2<f32>) -> vec2<f32> {
    return abs(fract(phases) * 2.0 - 1.0);
}

// How hard a gust presses on the grass at a point, from 0 to 1. Gusts cross the land with the wind. They
// repeat with each chunk, so nothing jumps when the map moves.
fn gust(position: vec2<f32>) -> f32 {
    let at = (position - globals.map_corner) / 32.0;
    let waves = zigzag(at * 2.0 - sign(globals.wind) * globals.world_seconds * 0.3 + zigzag(at.yx * 3.0) * 0.3 + at.yx);
    let shares = abs(globals.wind) / (abs(globals.wind.x) + abs(globals.wind.y) + 1.0);
    return dot(smoothstep(vec2(0.35), vec2(1.0), waves), shares);
}

// Which way is up for a billboard. Seen from above it leans back, or it would be edge on.
fn billboard_up(to_eye: vec3<f32>) -> vec3<f32> {
    return normalize(vec3(0.0, 1.0, 0.0) - to_eye * max(to_eye.y, 0.0) * 0.75);
}

// Near enough to the sRGB curve, and far cheaper than a power.
fn decode(color: vec3<f32>) -> vec3<f32> {
    return color * color * (0.7 + 0.3 * color);
}

fn sun_share(normal: vec3<f32>) -> f32 {
    return saturate(dot(normal, globals.sun) * 0.9 + 0.1);
}

fn horizon(direction: vec3<f32>) -> vec3<f32> {
    let toward = dot(direction, globals.sun) * 0.5 + 0.5;
    let squared = toward * toward;
    return mix(globals.haze, globals.sunset, squared * squared);
}

// How much mist hides the end of this vector from the lens. Its density falls exponentially with height,
// which has a closed integral along a ray.
fn mist(offset: vec3<f32>) -> f32 {
#ifdef HEIGHT_FOG
    let path = min(length(offset), SIGHT_METRES);
    let climb = max(normalize(offset).y * path / MIST_METRES, -1.0) + 1e-4;
    let at_eye = exp(min((globals.ground_height - lens.position.y) / MIST_METRES, 0.5));
    return 1.0 - exp(-MIST_PER_METRE * (1.0 + 1.5 * globals.overcast) * at_eye * path * (1.0 - exp(-climb)) / climb);
#else
    return 0.0;
#endif
}

// The haze's colour, and how much of a point it hides.
fn haze_at(position: vec3<f32>) -> vec4<f32> {
    let offset = position - lens.position;
    let share = min(length(offset.xz) / SIGHT_METRES, 1.0);
    // Over a landscape and from above, the air is clear but for rain. It thickens only toward the end of what is drawn.
    let far = min(length(offset.xz) / max(globals.horizon_metres, 1.0), 1.0);
    let thin = mix(mix(0.06 * share + 0.72 * far / (far + 0.22), 0.9 * far * sqrt(far), globals.aloft), 1.0, far * far * far * far);
    let thick = share * (0.3 + 0.7 * share * share * share);
    let clear = mix(thin, max(thin, thick), globals.overcast * (0.7 - 0.62 * globals.aloft));
    return vec4(horizon(normalize(offset)), mix(mix(thick, clear, globals.clear_air), 1.0, mist(offset)));
}

// From -1 to 1 with y up, to a texture's 0 to 1 with y down.
fn uv_of(point: vec2<f32>) -> vec2<f32> {
    return point * vec2(0.5, -0.5) + 0.5;
}

fn clip_of(uv: vec2<f32>) -> vec2<f32> {
    return uv * vec2(2.0, -2.0) + vec2(-1.0, 1.0);
}

fn texel_at(uv: vec2<f32>, size: vec2<u32>) -> vec2<i32> {
    return vec2<i32>(uv * vec2<f32>(size));
}

#ifdef READS_DEPTH
// From a point, given by the x, y and w of its clip position, to the surface behind it.
fn metres_behind(on_screen: vec3<f32>) -> f32 {
    let uv = uv_of(on_screen.xy / on_screen.z);
    let depth = textureLoad(stage::depth, texel_at(uv, textureDimensions(stage::depth)), 0);
    return lens.near / max(depth, 1e-6) - on_screen.z;
}
#endif

// The eye adapts to firelight, or the ground before a front would be as bright as the flames.
fn adapted(light: vec3<f32>) -> vec3<f32> {
    return light * inverseSqrt(1.0 + 1.2 * light.r * light.r);
}

// Tone mapping that keeps the hue as light passes white.
fn tone(color: vec3<f32>) -> vec3<f32> {
    // From the air there is no sky in view, so at dusk the eye opens up.
    let exposure = 1.0 + globals.aloft * (0.9 * globals.overcast + 1.2 * globals.darkness);
    return color * (1.2 * exposure / (1.0 + 0.45 * exposure * max(color.r, max(color.g, color.b))));
}
