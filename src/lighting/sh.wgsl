// Spherical-harmonic lighting for any material that binds `SH_BUFFER` at 100.
// `tag` is `bevy_pbr::mesh_functions::get_tag(instance_index)`. Results are what a white surface shows.
#define_import_path backburn::sh

// One vector that places the probes, then the probes, then the objects. Object 0 is the sky.
@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<storage, read> vectors: array<vec4<f32>>;
#ifdef SH_PROBE_TEXTURE
// A copy of the probes, three texels to each, for a renderer that reads textures faster.
@group(#{MATERIAL_BIND_GROUP}) @binding(101) var probe_texture: texture_2d<f32>;
#endif

const PROBE_SIDE: u32 = 64u;
const FIRST_OBJECT: u32 = 1u + 3u * PROBE_SIDE * PROBE_SIDE;
const OBJECT_VECTORS: u32 = 15u;

struct RealLight {
    diffuse: vec3<f32>,
    specular: vec3<f32>,
}

// Evaluates the nine terms that begin at the vector `first`, for a normal. `Sh::pack` lays them out.
fn harmonics(first: u32, n: vec3<f32>) -> vec3<f32> {
    let low = vec4(1.0, n.y, n.z, n.x);
    let high = vec4(n.x * n.y, n.y * n.z, 3.0 * n.z * n.z - 1.0, n.x * n.z);
    return vec3(dot(vectors[first], low), dot(vectors[first + 1u], low), dot(vectors[first + 2u], low))
        + vec3(dot(vectors[first + 3u], high), dot(vectors[first + 4u], high), dot(vectors[first + 5u], high))
        + vectors[first + 6u].rgb * (n.x * n.x - n.y * n.y);
}

// One probe: for each of red, green and blue, its linear terms and then its constant one.
fn probe(index: u32) -> mat3x4<f32> {
#ifdef SH_PROBE_TEXTURE
    let at = vec2(3u * (index % PROBE_SIDE), index / PROBE_SIDE);
    let red = textureLoad(probe_texture, at, 0);
    return mat3x4(red, textureLoad(probe_texture, at + vec2(1u, 0u), 0), textureLoad(probe_texture, at + vec2(2u, 0u), 0));
#else
    let first = 1u + 3u * index;
    return mat3x4(vectors[first], vectors[first + 1u], vectors[first + 2u]);
#endif
}

// The sky alone.
fn sky_light(normal: vec3<f32>) -> vec3<f32> {
    return max(harmonics(FIRST_OBJECT, normal), vec3(0.0));
}

// The local lights at a world position, from the probe grid, for any normal. Multiply `vec4(normal, 1.0)` by it.
fn probes_at(position: vec3<f32>) -> mat3x4<f32> {
    let at = (position.xz - vectors[0].xy) * vectors[0].z;
    let border = min(at, f32(PROBE_SIDE - 1u) - at);
    let fade = min(min(border.x, border.y) / 6.0, 1.0);
    if fade <= 0.0 {
        return mat3x4<f32>();
    }
    let index = u32(at.y) * PROBE_SIDE + u32(at.x);
    let blend = fract(at);
    let weights = vec4(1.0 - blend.x, blend.x, 1.0 - blend.x, blend.x) * vec4(vec2(1.0 - blend.y), vec2(blend.y)) * fade;
    return probe(index) * weights.x + probe(index + 1u) * weights.y
        + probe(index + PROBE_SIDE) * weights.z + probe(index + PROBE_SIDE + 1u) * weights.w;
}

// The same on a surface with this normal.
fn probe_light(position: vec3<f32>, normal: vec3<f32>) -> vec3<f32> {
    return max(vec4(normal, 1.0) * probes_at(position), vec3(0.0));
}

// All the light that is not real. It is smooth enough to work out for each vertex.
fn smooth_light(tag: u32, position: vec3<f32>, normal: vec3<f32>) -> vec3<f32> {
    if tag == 0u {
        return sky_light(normal) + probe_light(position, normal);
    }
    return max(harmonics(FIRST_OBJECT + tag * OBJECT_VECTORS, normal), vec3(0.0));
}

// How many real lights an object has. Hand it from the vertex shader to `real_light`.
fn real_light_count(tag: u32) -> u32 {
    return u32(vectors[FIRST_OBJECT + tag * OBJECT_VECTORS + 6u].w);
}

// The object's real lights, for each pixel. `gloss` is the Blinn-Phong exponent.
fn real_light(tag: u32, count: u32, position: vec3<f32>, normal: vec3<f32>, to_eye: vec3<f32>, gloss: f32) -> RealLight {
    var sum = RealLight(vec3(0.0), vec3(0.0));
    for (var index = 0u; index < count; index++) {
        let first = FIRST_OBJECT + tag * OBJECT_VECTORS + 7u + 2u * index;
        let place = vectors[first];
        let color = vectors[first + 1u].rgb;
        let wrap = place.w;
        let to_light = normalize(place.xyz - position);
        let facing = dot(normal, to_light);
        let lit = mix(max(facing, 0.0), facing * 0.5 + 0.5, wrap);
        // A larger source makes a wider, dimmer highlight of the same energy.
        let sharpness = max(gloss / (1.0 + gloss * wrap * wrap), 1.0);
        // Schlick's stand-in for a power.
        let aligned = max(dot(normal, normalize(to_light + to_eye)), 0.0);
        let highlight = aligned / (sharpness - sharpness * aligned + aligned);
        sum.diffuse += color * lit;
        sum.specular += color * (lit * highlight * (sharpness + 8.0) / 16.0);
    }
    return sum;
}
