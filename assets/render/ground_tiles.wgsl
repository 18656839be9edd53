// Reads the tiles that hold each chunk's heights, normals and colours. A texel is a `GroundTexel`, of
// `view/terrain/tile.rs`.
#define_import_path backburn::ground_tiles

#import backburn::common

const TILE: vec2<i32> = vec2(26, 17);

struct Ground {
    // The height above the tile's base, the x and z of the normal, and how tall the grass is.
    shape: vec4<f32>,
    // The sRGB colour of the wild covers, and a noise that is over a half in their lighter patches.
    look: vec4<f32>,
}

// A vertex of one of the three levels of detail.
fn load(tile: i32, level: i32, cell: vec2<i32>) -> Ground {
    let corner = vec2(tile & 15, tile >> 4u) * TILE + vec2(17 * min(level, 1), 9 * (level >> 1u));
    let texel = textureLoad(common::ground_tiles, corner + cell, 0).xy;
    let height = f32(bitcast<i32>(texel.x << 16u) >> 16u) / 64.0;
    let nibbles = vec2(f32((texel.y >> 24u) & 15u), f32(texel.y >> 28u)) / 15.0;
    return Ground(vec4(height, unpack4x8snorm(texel.x).zw, nibbles.y), vec4(unpack4x8unorm(texel.y).rgb, nibbles.x));
}

fn blend(a: Ground, b: Ground, share: f32) -> Ground {
    return Ground(mix(a.shape, b.shape, share), mix(a.look, b.look, share));
}

// The ground at these metres from the chunk's corner, on the finest level.
fn at(tile: i32, metres: vec2<f32>) -> Ground {
    let cell = min(vec2<i32>(metres * 0.5), vec2(15));
    var within = metres * 0.5 - vec2<f32>(cell);
    let is_upper = within.x + within.y > 1.0;
    within = select(within, 1.0 - within.yx, is_upper);
    let own = load(tile, 0, cell + i32(is_upper));
    let east = load(tile, 0, cell + vec2(1, 0));
    let south = load(tile, 0, cell + vec2(0, 1));
    let weights = vec3(1.0 - within.x - within.y, within);
    return Ground(mat3x4(own.shape, east.shape, south.shape) * weights, mat3x4(own.look, east.look, south.look) * weights);
}

fn normal(ground: Ground) -> vec3<f32> {
    return vec3(ground.shape.y, sqrt(max(1.0 - dot(ground.shape.yz, ground.shape.yz), 0.0)), ground.shape.z);
}
