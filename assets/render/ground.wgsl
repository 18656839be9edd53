// The ground: one shared grid, displaced and coloured from each chunk's tile.
//
// With distance, each level morphs into the next in its heights, colours and light, so nothing pops.
// A vertex also carries all that is flat in the two facets of the quad to its -x and +z.
#import backburn::{reflections, sh, shadows, smoke_maps, common, common::{Instance, globals, lens}}

const ASH: vec3<f32> = vec3(0.11, 0.1, 0.1);
// Dug ground is red clay, unlike any road, ash or mud, with a pale ridge along its edge.
const CLAY: vec3<f32> = vec3(0.3, 0.085, 0.03);
const RIDGE: vec3<f32> = vec3(0.5, 0.28, 0.14);
const TILE: vec2<i32> = vec2(26, 17);
const QUADS: i32 = 16;
const COARSEST: i32 = 2;
const WATER: u32 = 4u;

// `GroundTexel`, of `view/terrain/tile.rs`.
fn load(tile: i32, level: i32, cell: vec2<i32>) -> vec2<u32> {
    let corner = vec2(tile & 15, tile >> 4u) * TILE + vec2(17 * min(level, 1), 9 * (level >> 1u));
    return textureLoad(common::ground_tiles, corner + cell, 0).xy;
}

fn height(texel: vec2<u32>) -> f32 {
    return f32(bitcast<i32>(texel.x << 16u) >> 16u) / 64.0;
}

fn nibbles(bits: u32) -> vec2<f32> {
    return vec2(f32(bits & 15u), f32((bits >> 4u) & 15u)) / 15.0;
}

struct Point {
    position: vec3<f32>,
    // From 0 at its own level to 1 at the next.
    morph: f32,
    // The wild covers' colour, and their shares of soil and stone.
    color: vec3<f32>,
    shares: vec2<f32>,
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
    let a = load(tile, next, (at + vec2(1, 0)) >> vec2(1u));
    let b = load(tile, next, (at + vec2(0, 1)) >> vec2(1u));
    let own = load(tile, level, at);
    let y = height(own) + ((height(a) + height(b)) * 0.5 - height(own)) * morph;
    let colors = (unpack4x8unorm(a.y) + unpack4x8unorm(b.y)).rgb * 0.5;
    let shares = (nibbles(a.y >> 24u) + nibbles(b.y >> 24u)) * 0.5;
    let position = corner + vec3(f32(at.x) * spacing, y, f32(at.y) * spacing);
    return Point(position, morph, mix(unpack4x8unorm(own.y).rgb, colors, morph), mix(nibbles(own.y >> 24u), shares, morph));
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

struct Quad {
    // Of each facet: the slopes along x and z, and its shade.
    lower: vec3<f32>,
    upper: vec3<f32>,
    // The cover with a sharp border: its colour and its shares, each times its part of the quad.
    color: vec4<f32>,
    shares: vec2<f32>,
    water: f32,
}

fn quad(tile: i32, level: i32, cell: vec2<i32>) -> Quad {
    let own = load(tile, level, cell);
    let sides = vec2(height(load(tile, level, cell + vec2(1, 0))), height(load(tile, level, cell + vec2(0, 1))));
    let opposite = height(load(tile, level, cell + vec2(1, 1)));
    let spacing = f32(2 << u32(level));
    let shades = 0.915 + 0.17 * nibbles(own.x >> 24u);
    let cover = min((own.x >> 16u) & 15u, 8u);
    let part = nibbles(own.x >> 16u).y;
    return Quad(
        vec3((sides - height(own)) / spacing, shades.x),
        vec3((opposite - sides.yx) / spacing, shades.y),
        vec4(common::decode(globals.cover_colors[cover].rgb), 1.0) * part,
        globals.cover_shares[cover].xy * part,
        f32(cover == WATER) * part,
    );
}

fn normal_of(facet: vec3<f32>) -> vec3<f32> {
    return normalize(vec3(-facet.x, 1.0, -facet.y));
}

// The sky's light on a facet, and its share of the sun's.
fn daylight(facet: vec3<f32>) -> vec4<f32> {
    return vec4(sh::sky_light(normal_of(facet)), common::sun_share(normal_of(facet)));
}

// One texel up, so that a lit wall does not darken the ground at its foot.
fn shadow_place(map: common::ShadowMap, position: vec3<f32>) -> vec4<f32> {
    return shadows::place(map, position + vec3(0.0, length(map.across), 0.0));
}

struct Varyings {
    @builtin(position) clip: vec4<f32>,
    // The diagonal is the sum of the place in the grid. Past the flat one, the facet is the upper.
    @location(0) wild_and_diagonal: vec4<f32>,
    @location(1) probes_and_sun: vec4<f32>,
    // Its light, and how much it lets through.
    @location(2) haze: vec4<f32>,
    @location(3) @interpolate(flat) sharp: vec4<f32>,
    @location(4) @interpolate(flat) lower: vec4<f32>,
    @location(5) @interpolate(flat) upper: vec4<f32>,
    @location(10) @interpolate(flat) shades_and_shares: vec4<f32>,
    @location(6) far: vec4<f32>,
    @location(7) near: vec4<f32>,
    @location(8) @interpolate(flat) receiver_and_diagonal: vec4<f32>,
    @location(9) map_place_and_shares: vec4<f32>,
    @location(11) position: vec3<f32>,
    @location(12) @interpolate(flat) water: f32,
}

@vertex
fn vertex(@location(0) grid: vec4<u32>, instance: Instance) -> Varyings {
    let cell = vec2<i32>(grid.xy);
    let level = i32(grid.z);
    let own = point(cell, level, instance);
    let least = vec2(max(cell.x - 1, 0), min(cell.y, (QUADS >> grid.z) - 1));
    let fine = quad(i32(instance.extra.w), level, least);
    let coarse = quad(i32(instance.extra.w), min(level + 1, COARSEST), least >> vec2(1u));
    // Of the four quads in one of the next level, the two on its diagonal have a facet in each half.
    let steps = (least.x & 1) + (least.y & 1);
    let lower = mix(fine.lower, select(coarse.lower, coarse.upper, steps == 2), own.morph);
    let upper = mix(fine.upper, select(coarse.upper, coarse.lower, steps == 0), own.morph);

    var out: Varyings;
    out.clip = lens.clip_from_world * vec4(own.position, 1.0);
    let haze = smoke_maps::fog(own.position, out.clip);
    out.position = own.position;
    out.water = mix(fine.water, coarse.water, own.morph);
    out.wild_and_diagonal = vec4(common::decode(own.color), f32(cell.x + cell.y));
    let probes = sh::probe_light(own.position, normal_of((lower + upper) * 0.5));
    out.probes_and_sun = vec4(common::adapted(probes), smoke_maps::sun_through(own.position));
    out.haze = vec4(haze.rgb * haze.a, 1.0 - haze.a);
    out.sharp = mix(fine.color, coarse.color, own.morph);
    out.lower = daylight(lower);
    out.upper = daylight(upper);
    out.far = shadow_place(globals.far_shadows, own.position);
    out.near = shadow_place(globals.near_shadows, own.position);
    let receiver = max(
        shadows::receiver(normal_of(lower), instance.extra.y, instance.extra.z),
        shadows::receiver(normal_of(upper), instance.extra.y, instance.extra.z),
    );
    out.receiver_and_diagonal = vec4(receiver, f32(least.x + least.y + 1));
    out.map_place_and_shares = vec4(common::map_place(own.position.xz), own.shares);
    out.shades_and_shares = vec4(lower.z, upper.z, mix(fine.shares, coarse.shares, own.morph));
    return out;
}

#ifdef GROUND_TEXTURES
// Blends grass, soil, stone and ash so that where two meet, the one that stands higher shows.
// Gives the blended grain, and the share that is ash.
fn grain(map_place: vec2<f32>, shares: vec4<f32>) -> vec4<f32> {
    let place = map_place * (globals.layer_scale / globals.map_scale);
    let grass = textureSample(common::layers, common::tiling_sampler, place, 0);
    let soil = textureSample(common::layers, common::tiling_sampler, place, 1);
    let stone = textureSample(common::layers, common::tiling_sampler, place, 2);
#ifdef BURNT_GROUND
    let ash = textureSample(common::layers, common::tiling_sampler, place, 3);
#else
    let ash = vec4(0.0);
#endif
    let tops = shares + vec4(grass.a, soil.a, stone.a, ash.a) * 0.7 * saturate(shares * 8.0);
    var weights = max(tops - (max(max(tops.x, tops.y), max(tops.z, tops.w)) - 0.2), vec4(0.0));
    weights /= dot(weights, vec4(1.0));
    return vec4(2.0 * (mat4x3(grass.rgb, soil.rgb, stone.rgb, ash.rgb) * weights), weights.w);
}
#endif

// Value noise from 0 to 1, on a lattice that is bent so that no grid shows. It repeats with each
// chunk, so nothing moves when the map does.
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
    let is_upper = in.wild_and_diagonal.w > in.receiver_and_diagonal.w;
    let facet = select(in.lower, in.upper, is_upper);
    let sunlit = shadows::sunlit(in.far, in.near, in.receiver_and_diagonal.xyz);
    let light = facet.rgb + in.probes_and_sun.rgb + smoke_maps::sunlight(in.probes_and_sun.w) * (facet.w * sunlit);
    var albedo = in.wild_and_diagonal.rgb * (1.0 - in.sharp.a) + in.sharp.rgb;
    albedo *= select(in.shades_and_shares.x, in.shades_and_shares.y, is_upper);
    var shine = vec3(0.0);
    var burn = vec4(0.0);
#ifdef BURNT_GROUND
    burn = common::burn_at(in.map_place_and_shares.xy);
#endif
#ifdef OVERLAY
    albedo *= 0.2;
    shine = burn.rgb * burn.rgb;
#else
    var charred = saturate(burn.a * 2.4 - 0.15);
    let dug = saturate(burn.b * 12.0 - 4.5);
    var detail = vec3(1.0);
#ifdef GROUND_TEXTURES
    let bare = in.map_place_and_shares.zw * (1.0 - in.sharp.a) + in.shades_and_shares.zw;
    let soil = max(bare.x, dug);
    let shares = vec3(saturate(1.0 - soil - bare.y), soil, bare.y);
    let blend = grain(in.map_place_and_shares.xy, vec4(shares * (1.0 - charred), charred));
    detail = blend.rgb;
    charred = blend.a;
#endif
#ifdef BURNT_GROUND
    let specks = coals(in.map_place_and_shares.xy / globals.map_scale);
    // Far specks would shimmer, so they blend to their mean over the first 40 m of haze.
    var ash = mix(specks * specks, 0.3, saturate((1.0 - in.haze.a) * 20.0));
    // What has burnt out and cooled goes pale.
    ash += saturate(burn.a * 10.0 - 9.0) * saturate(1.0 - burn.r * 3.0) * (0.6 + 1.4 * ash);
    let clay = mix(RIDGE, CLAY * (0.7 + 0.6 * specks), saturate(burn.b * 6.0 - 3.4));
    albedo = mix(mix(albedo, clay, dug), mix(common::CHAR, ASH, ash), charred) * (1.0 + burn.g * vec3(-0.68, -0.45, 0.5));
    let glow = saturate(burn.r * (1.15 * specks - 0.05) - 0.14);
    shine = (common::EMBER + vec3(0.0, 0.25, 0.0) * glow) * (glow * glow * 0.6);
#endif
    albedo *= detail;
#endif
    albedo *= 1.0 - 0.3 * globals.rain;
    var color = common::tone((albedo * light + shine) * in.haze.a + in.haze.rgb);
#ifdef READS_SURROUNDINGS
    let ripples = abs(fract((in.map_place_and_shares.xy / globals.map_scale) * mat2x2(0.75, 0.25, -0.5, 1.0) + globals.world_seconds * vec2(0.35, 0.5)) - 0.5) - 0.25;
    let mirrored = reflections::reflection(in.position, normalize(vec3(ripples.x, 30.0, ripples.y)), 0.03 + 0.15 * in.water);
    let gloss = max(in.water, 0.55 * max(burn.g, globals.rain * (0.3 + 0.7 * in.sharp.a)));
    color = mix(color, mirrored.rgb, mirrored.a * gloss * in.haze.a);
#endif
    return vec4(color, 1.0);
}

#endif
