// The ground: one shared grid, displaced and coloured from each chunk's tile.
//
// With distance, each level morphs into the next in its heights, colours and light, so nothing pops. Light is
// worked out for each vertex. A pixel only cuts flat shapes with sharp edges out of smooth fields: patches of
// grass, roads, ponds, ash and dug lines. WILD_GROUND and PLAIN_GROUND leave out what their chunks lack.
#import backburn::{ground_colors, ground_tiles, reflections, sh, shadows, smoke_maps, common, common::{Instance, globals, lens, zigzag}}

const QUADS: i32 = 16;
const COARSEST: i32 = 2;
// Its normals are smooth and its triangles flat, so it may be this much further from its own shadow.
const FACET_METRES: f32 = 0.35;

struct Point {
    position: vec3<f32>,
    ground: ground_tiles::Ground,
}

fn point(cell: vec2<i32>, level: i32, instance: Instance) -> Point {
    let tile = i32(instance.extra.w);
    let corner = common::translation(instance);
    let spacing = f32(2 << u32(level));
    var morph = 0.0;
#ifdef FOR_EYE
    let span = select(globals.ground_morphs.xy, globals.ground_morphs.zw, level > 0);
    let metres = distance(corner.xz + vec2<f32>(cell) * spacing, lens.position.xz);
    morph = select(saturate((metres - span.x) / (span.y - span.x)), 0.0, level == COARSEST);
#endif
    // A border vertex that the next level lacks joins its neighbour, so that not even a pinhole is left.
    let is_on_border = any((cell & vec2((QUADS >> u32(level)) - 1)) == vec2(0));
    let at = select(cell, cell & vec2(-2), morph == 1.0 && is_on_border);
    // It lies midway between these two of the next level, which may be one and the same.
    let next = min(level + 1, COARSEST);
    let a = ground_tiles::load(tile, next, (at + vec2(1, 0)) >> vec2(1u));
    let b = ground_tiles::load(tile, next, (at + vec2(0, 1)) >> vec2(1u));
    let ground = ground_tiles::blend(ground_tiles::load(tile, level, at), ground_tiles::blend(a, b, 0.5), morph);
    return Point(corner + vec3(f32(at.x) * spacing, ground.shape.x, f32(at.y) * spacing), ground);
}

#ifndef FOR_EYE

@vertex
fn vertex(@location(0) grid: vec4<u32>, instance: Instance) -> @builtin(position) vec4<f32> {
    return lens.clip_from_world * vec4(point(vec2<i32>(grid.xy), i32(grid.z), instance).position, 1.0);
}

#ifdef FOR_SUN
@fragment
fn fragment(@builtin(position) pixel: vec4<f32>) -> @location(0) u32 {
    return shadows::texel(pixel.z, f32(shadows::GROUND_ID));
}
#else
// In a picture it only hides what is behind it.
@fragment
fn fragment() -> @location(0) vec4<f32> {
    return vec4(0.0);
}
#endif

#else

// One texel up, so that a lit wall does not darken the ground at its foot.
fn shadow_place(map: common::ShadowMap, position: vec3<f32>) -> vec4<f32> {
    return shadows::place(map, position + vec3(0.0, length(map.across), 0.0));
}

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    @location(0) wild_and_patch: vec4<f32>,
    // The light in shadow and what the sun adds, after the haze has taken its share.
    @location(1) shade_and_gust: vec4<f32>,
    @location(2) sun_and_stratum: vec4<f32>,
    // Its light, and how much it lets through.
    @location(3) haze: vec4<f32>,
    @location(4) far: vec4<f32>,
#ifdef READS_NEAR_SHADOWS
    @location(5) near: vec4<f32>,
#endif
    // From the corner of the maps, the margins in the two shadow maps.
    @location(6) metres_and_margins: vec4<f32>,
#ifdef BURNT_GROUND
    // The sky that level water mirrors, and its share by Fresnel's law.
    @location(7) mirrored: vec4<f32>,
#endif
#ifdef READS_SURROUNDINGS
    @location(8) position: vec3<f32>,
#endif
}

@vertex
fn vertex(@location(0) grid: vec4<u32>, instance: Instance) -> Varyings {
    let own = point(vec2<i32>(grid.xy), i32(grid.z), instance);
    let normal = ground_tiles::normal(own.ground);
    var out: Varyings;
    out.clip = lens.clip_from_world * vec4(own.position, 1.0);
    let haze = smoke_maps::fog(own.position, out.clip);
    let through = (1.0 - haze.a) * (1.0 - 0.3 * globals.rain);
    let gust = 0.95 + 0.22 * common::gust(own.position.xz);
    let shade = sh::sky_light(normal) + common::adapted(sh::probe_light(own.position, normal));
    let sun = smoke_maps::sunlight_at(own.position) * common::sun_share(normal);
    out.wild_and_patch = vec4(common::decode(own.ground.look.rgb) * gust, own.ground.look.a);
    out.shade_and_gust = vec4(shade * through, gust);
    out.sun_and_stratum = vec4(sun * through, own.ground.shape.x * 0.25 + own.ground.look.a * 0.5);
    out.haze = vec4(haze.rgb * haze.a, 1.0 - haze.a);
    out.far = shadow_place(globals.far_shadows, own.position);
#ifdef READS_NEAR_SHADOWS
    out.near = shadow_place(globals.near_shadows, own.position);
#endif
    let margins = shadows::receiver(normal, instance.extra.y + FACET_METRES, 0.0).xy;
    out.metres_and_margins = vec4(own.position.xz - globals.map_corner, margins);
#ifdef BURNT_GROUND
    let ray = normalize(own.position - lens.position) * vec3(1.0, -1.0, 1.0);
    let low = 1.0 - saturate(ray.y);
    let glint = saturate(dot(ray, globals.sun) * 12.0 - 11.0) * (1.0 - globals.overcast);
    // Under smoke the sky is dim, and nearer the colour of the light that it gives.
    let through_smoke = smoke_maps::sun_through(own.position);
    let clear = mix(globals.zenith, common::horizon(ray), low * low * low) + globals.sunlight * glint;
    let sky = mix(shade * vec3(0.3, 0.36, 0.55), clear, 0.75 * through_smoke * through_smoke);
    out.mirrored = vec4(sky * (1.0 - haze.a), 0.22 + 0.65 * low * low * low);
#endif
#ifdef READS_SURROUNDINGS
    out.position = own.position;
#endif
    return out;
}

// From 0 to 1 as a field passes zero, over the width of a pixel.
fn edges(fields: vec4<f32>) -> vec4<f32> {
    return saturate(fields / (fwidth(fields) + 1e-4) + 0.5);
}

// Two noises from -0.5 to 0.5, with bumps about this many to the metre. They repeat with each chunk.
fn ripple(metres: vec2<f32>, frequency: f32) -> vec2<f32> {
    return zigzag(metres * frequency + zigzag(metres.yx * (frequency * 0.75) + metres * (frequency * 0.25)) * 0.7) - 0.5;
}

// Value noise from 0 to 1, on a lattice that is bent so that no grid shows.
fn coals(metres: vec2<f32>) -> f32 {
    let at = metres * 3.5 + abs(fract(metres.yx * 0.75) - 0.5) * 2.4;
    let x = (floor(at.x) + vec4(0.0, 1.0, 0.0, 1.0)) % 112.0;
    let z = (floor(at.y) + vec4(0.0, 0.0, 1.0, 1.0)) % 112.0;
    let corners = fract((fract(x * 0.7549 + z * 0.5698) + 0.7) * (fract(x * 0.3183 + z * 0.1357) + 0.4) * 37.0);
    let blend = smoothstep(vec2(0.0), vec2(1.0), fract(at));
    let rows = mix(corners.xz, corners.yw, blend.x);
    return mix(rows.x, rows.y, blend.y);
}

@fragment
fn fragment(in: Varyings) -> @location(0) vec4<f32> {
    let metres = in.metres_and_margins.xy;
    let own = vec3(in.metres_and_margins.zw, f32(shadows::GROUND_ID));
#ifdef READS_NEAR_SHADOWS
    var sun = in.sun_and_stratum.rgb * shadows::sunlit(in.far, in.near, own);
#else
    var sun = in.sun_and_stratum.rgb * shadows::sunlit(in.far, vec4(0.0), own);
#endif
    // Fine patterns would shimmer from afar, so they fade as a pixel covers more ground.
    let closeness = saturate(1.3 - 5.0 * (fwidth(metres.x) + fwidth(metres.y)));
    let wobble = ripple(metres, 0.625);
    let rough = (wobble.x + wobble.y) * closeness;
    let patchy = saturate((in.wild_and_patch.a - 0.52 + rough * 0.05) * 60.0);
    var albedo = in.wild_and_patch.rgb * mix(vec3(1.0), ground_colors::PATCH, patchy);
    var shine = vec3(0.0);
    // Which of the detail textures it has: grass, soil, stone or ash.
    var layer = 0.0;
    var water = 0.0;
    var gloss = 0.0;

#ifndef WILD_GROUND
    let fields = textureSampleLevel(common::cover_map, common::smooth_sampler, metres * globals.map_scale, 0.0);
    let covers = edges(fields - ground_colors::BORDER + rough * 0.035);
    let paved = covers.r * covers.g;
    let furrows = 1.0 - 0.2 * closeness * abs(fract(metres.y * 1.25) - 0.5);
    albedo = mix(albedo, ground_colors::wheat() * (in.shade_and_gust.a * furrows), covers.b);
    // A road is paler along its middle, and rock lies in beds.
    albedo = mix(albedo, ground_colors::road() * (1.0 + 0.16 * saturate((fields.r - 0.56 + rough * 0.06) * 30.0)), covers.r);
    if covers.g > 0.0 {
        let beds = saturate((zigzag(vec2(1.0, 2.75) * in.sun_and_stratum.a + rough * 0.02) - 0.5) * (4.0 + 12.0 * closeness));
        let stone = ground_colors::rock() * (vec3(0.86, 0.8, 0.8) + beds.x * vec3(0.36, 0.22, 0.12) + beds.y * 0.08);
        var setts = ground_colors::cobbles();
#ifndef GROUND_TEXTURES
        let joints = zigzag(metres * vec2(2.5, 3.5) + vec2(floor(metres.y * 3.5) * 0.375, 0.0) + wobble * 0.12);
        setts *= 1.05 - 0.25 * closeness * saturate(max(joints.x, joints.y) * 12.0 - 10.0);
#endif
        albedo = mix(albedo, mix(stone, setts, covers.r), covers.g);
    }
    layer = covers.r + covers.g;
    gloss = globals.rain * 0.55 * covers.r;
#endif

#ifdef BURNT_GROUND
    let burn = common::burn_at((metres + wobble * closeness * 0.22) * globals.map_scale);
#ifdef OVERLAY
    albedo *= 0.2;
    shine = burn.rgb * burn.rgb;
#else
    let specks = mix(0.45, coals(metres), closeness);
    // Char, a dug line with its lip, the inside of that, and a puddle.
    let marks = edges(vec4(burn.a - 0.2 - 0.15 * specks, burn.b - 0.25, burn.b - 0.72 + 0.1 * specks, burn.g - 0.7 - 0.26 * in.wild_and_patch.a + rough * 0.07));
    // What has burnt out and cooled has drifts of pale ash.
    let cooled = saturate(burn.a * 10.0 - 8.0) * saturate(1.0 - burn.r * 2.0);
    let drifts = saturate((in.wild_and_patch.a + specks * 0.22 + rough * 0.06 - 0.7) * 9.0) * cooled;
    albedo = mix(albedo, mix(ground_colors::SOOT * (0.7 + specks + cooled), ground_colors::ASH, drifts * 0.8), marks.x);
    // The lip is a bank, whose slope toward the sun is found from the field that it is cut from.
    let toward_sun = common::burn_at((metres + wobble * closeness * 0.22 + globals.sun.xz * 0.2) * globals.map_scale).b - burn.b;
    let bank = toward_sun * clamp((burn.b - 0.48) * 40.0, -5.0, 5.0) * marks.y;
    albedo = mix(albedo, mix(ground_colors::LIP, ground_colors::CLAY * (0.8 + 0.4 * specks), marks.z), marks.y);
    sun *= max(1.0 + bank, 0.0);

    let shore = saturate((fields.a - 0.2) * 8.0);
    let wet = max(saturate((burn.g / common::SOAKED - 0.3) * 4.0), shore);
    albedo *= mix(vec3(1.0), ground_colors::WET, wet);
    // A pond deepens from its shore, and has a line of foam there.
    let foam = saturate(3.0 - abs(fields.a - 0.47 + rough * 0.035) * 150.0) * closeness;
    albedo = mix(albedo, ground_colors::water() * (1.15 - 0.75 * fields.a) + foam * 0.4, covers.a);
    water = max(covers.a, marks.w * 0.85);
    gloss = max(gloss, wet * 0.25);
    layer = max(mix(layer, 1.0, marks.y), 3.0 * marks.x);
    // Hot ground is a bed of coals, which shrink as it cools.
    let embers = mix(0.3, saturate((specks + rough * 0.2 + burn.r * 0.3 - 0.92) * 9.0), closeness * closeness);
    let glow = saturate(burn.r * 1.3 - 0.2) * (0.1 + 0.62 * embers) * marks.x;
    // The last embers lie in the ash until the rain.
    let dying = saturate(specks * 14.0 - 12.6) * marks.x * (1.0 - wet) * (1.0 - globals.rain) * (1.0 - drifts);
    shine = (common::EMBER + vec3(0.0, 0.25, 0.0) * glow) * (glow * glow * 0.6 + dying * 0.1);
#endif
#endif

#ifdef GROUND_TEXTURES
    let grain = textureSample(common::layers, common::tiling_sampler, metres * globals.layer_scale, i32(layer + 0.5)).rgb;
#ifndef WILD_GROUND
    // Bare rock is not paved.
    albedo *= mix(2.0 * grain, vec3(1.0), max(water, covers.g - paved));
#else
    albedo *= 2.0 * grain;
#endif
#endif
    var color = albedo * (in.shade_and_gust.rgb + sun) + shine * in.haze.a;
#ifdef BURNT_GROUND
    // Wavelets are flat flecks that mirror more of the sky.
    var waves = vec2(0.0);
    if water > 0.0 {
        waves = ripple(metres * vec2(1.0, 1.5) + globals.world_seconds * vec2(0.16, 0.24), 0.625) + ripple(metres.yx - globals.world_seconds * 0.2, 1.0).yx;
        let flecks = saturate((waves.x * waves.y - 0.1) * 9.0) * closeness;
        color = mix(color, in.mirrored.rgb * (1.0 + 0.3 * flecks), water * min(in.mirrored.a + 0.14 * flecks, 1.0));
    }
#endif
    color = common::tone(color + in.haze.rgb);
#ifdef READS_SURROUNDINGS
#ifndef WILD_GROUND
    if max(water, gloss) > 0.0 {
#ifdef BURNT_GROUND
        let normal = normalize(vec3(waves.x, 70.0, waves.y));
#else
        let normal = normalize(vec3(wobble.x, 70.0, wobble.y));
#endif
        let mirrored = reflections::reflection(in.position, normal, 0.03);
        color = mix(color, mirrored.rgb, mirrored.a * max(water * 0.8, gloss) * in.haze.a);
    }
#endif
#endif
    return vec4(color, 1.0);
}

#endif
