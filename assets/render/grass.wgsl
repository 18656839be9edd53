// Tufts of grass and wheat. Each stands on the ground, faces the eye, and takes its colour and light from
// the ground under it. On the lip of a dug line, a tuft is a clod of earth instead.
//
// All is worked out for each vertex, so a pixel of grass costs less than the ground that it hides.
#import backburn::{ground_colors, ground_tiles, sh, shadows, smoke_maps, common, common::{Instance, globals, lens}}

const SQUARE_METRES: f32 = 4.0;
const GRASS_METRES: f32 = 0.36;
const WHEAT_METRES: f32 = 0.82;

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) color: vec3<f32>,
}

@vertex
fn vertex(
    // The tuft's place in its square, and in the order of the tufts, all from 0 to 1.
    @location(0) tuft: vec3<f32>,
    // The vertex's place across the tuft and up it, and two random numbers for the tuft, from -1 to 1.
    @location(1) shape: vec4<f32>,
    // Its tint is the share of the tufts that the nearest squares have, and its error the square's number.
    instance: Instance,
) -> Varyings {
    let number = instance.extra.y;
    // Each square shifts the pattern, so that no repeat shows.
    let within = fract(tuft.xy + number * vec2(0.618, 0.382)) * SQUARE_METRES;
    let ground = ground_tiles::at(i32(instance.extra.w), vec2(number % 8.0, floor(number / 8.0)) * SQUARE_METRES + within);
    let root = common::translation(instance) + vec3(within.x, ground.shape.x, within.y);
    let normal = ground_tiles::normal(ground);
    let covers = textureSampleLevel(common::cover_map, common::smooth_sampler, common::map_place(root.xz), 0.0);
    var burn = common::burn_at(common::map_place(root.xz));
#ifdef OVERLAY
    burn = vec4(0.0, 0.0, 0.0, 1.0);
#endif

    // A tuft grows from nothing as the eye nears, and is wider where its neighbours are not yet there.
    let metres = distance(root, globals.eye);
    let thinning = max(metres / globals.dense_grass_metres, 1.0);
    var grown = saturate(2.5 - 2.5 * tuft.z * thinning * thinning / instance.extra.x) * saturate(3.0 - 3.0 * metres / globals.grass_metres);
    let is_wheat = covers.b > ground_colors::BORDER;
    let is_clod = burn.b > 0.22;
    let charred = saturate(burn.a * 4.0 - 0.7);
    grown *= saturate((ground_colors::BORDER - max(covers.r, max(covers.g, covers.a * 1.3))) * 14.0);
    grown *= f32(burn.b < 0.8 && burn.g < 0.74 + 0.26 * ground.look.a);

    let lighter = saturate((ground.look.a - 0.52) * 60.0);
    var albedo = select(common::decode(ground.look.rgb) * mix(vec3(1.0), ground_colors::PATCH, lighter), ground_colors::wheat(), is_wheat);
    var height = select(GRASS_METRES * ground.shape.w * (0.75 + 0.6 * ground.look.a), WHEAT_METRES, is_wheat) * (1.0 + 0.22 * shape.z);
    var width = 0.2 * pow(thinning, 0.72);
    let gust = common::gust(root.xz);
    let flutter = sin(globals.world_seconds * 3.1416 + tuft.x * 40.0 + shape.x * 3.0) * (0.02 + 0.04 * gust);
    var lean = globals.wind * (0.06 + 0.5 * gust + flutter * 2.0) / (1.0 + 0.5 * length(globals.wind)) + flutter;
    albedo *= (0.95 + 0.22 * gust) * (0.78 + shape.y * vec3(0.72, 0.62, 0.42) + shape.w * vec3(0.09, 0.05, 0.0));
    // Fire leaves black stubble.
    albedo = mix(albedo, ground_colors::SOOT, charred);
    height = mix(height, 0.07, charred);
    var outline = shape.xy;
    if is_clod {
        albedo = ground_colors::LIP * (0.55 + 0.6 * shape.y + 0.12 * shape.w);
        height = 0.17 + 0.06 * shape.z;
        width *= 0.6;
        lean = vec2(0.0);
        outline.x *= select(0.8, 4.2, shape.y == 0.0);
    }
    albedo *= mix(vec3(1.0), ground_colors::WET, saturate(burn.g / common::SOAKED)) * (1.0 - 0.3 * globals.rain);

    let to_eye = normalize(globals.eye - root);
    let right = normalize(vec3(to_eye.z, 0.0, -to_eye.x) + 1e-6);
    let up = common::billboard_up(to_eye) + vec3(lean.x, -0.4 * dot(lean, lean), lean.y);
    let position = root + (right * outline.x * width + up * outline.y * height) * grown - vec3(0.0, 0.015, 0.0);
    let clip = lens.clip_from_world * vec4(position, 1.0);

    let sampled = root + vec3(0.0, 0.15, 0.0);
    let own = shadows::receiver(normal, 0.5, f32(shadows::GROUND_ID));
    let sunlit = shadows::sunlit_at_vertex(shadows::place(globals.far_shadows, sampled), shadows::place(globals.near_shadows, sampled), own);
    var share = vec3(common::sun_share(normal));
#ifdef TRANSLUCENCY
    // A low sun shines through the tips, and they take the blue first.
    share += vec3(0.7, 0.72, 0.4) * shape.y * f32(!is_clod) * (0.12 + 0.5 * saturate(-dot(to_eye, globals.sun)));
#endif
    let light = sh::sky_light(normal) + common::adapted(sh::probe_light(root, normal)) + smoke_maps::sunlight_at(root) * share * sunlit;
    let haze = smoke_maps::fog(position, clip);
    let glow = common::EMBER * (burn.r * burn.r * shape.y * charred * 0.5);
    return Varyings(clip, common::tone(mix(albedo * light + glow, haze.rgb, haze.a)));
}

#ifdef FOR_SUN
// Grass casts no shadow, so no sun's view is given any to draw.
@fragment
fn fragment() -> @location(0) u32 {
    return 0u;
}
#else
@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    return vec4(in.color, 1.0);
}
#endif
