// Decodes a texture that is compressed by luminance correction. `LuminanceMips::decode` is its twin.
#define_import_path backburn::luminance

fn color_texel(color: texture_2d<f32>, at: vec2<i32>, mip: i32) -> vec3<f32> {
    let bytes = vec2<u32>(textureLoad(color, at, mip).rg * 255.0 + 0.5);
    let bits = bytes.x | (bytes.y << 8u);
    return vec3<f32>(vec3(bits >> 11u, (bits >> 5u) & 63u, bits & 31u)) / vec3(31.0, 63.0, 31.0);
}

// Bilinear, with its edges clamped as the encoder's were.
fn enlarged(color: texture_2d<f32>, uv: vec2<f32>, level: f32) -> vec3<f32> {
    let mip = min(i32(level), i32(textureNumLevels(color)) - 1);
    let size = vec2<f32>(textureDimensions(color, mip));
    let place = clamp(uv * size - 0.5, vec2(0.0), size - 1.0);
    let first = vec2<i32>(place);
    let last = min(first + 1, vec2<i32>(size) - 1);
    let share = fract(place);
    let above = mix(color_texel(color, first, mip), color_texel(color, vec2(last.x, first.y), mip), share.x);
    let below = mix(color_texel(color, vec2(first.x, last.y), mip), color_texel(color, last, mip), share.x);
    return mix(above, below, share.y);
}

// Linear light. `decoding` is the scale, the bias, and for U and V: 0 to clamp, 1 to repeat, 2 to mirror.
fn decode(ratio: texture_2d<f32>, ratio_sampler: sampler, color: texture_2d<f32>, decoding: vec4<f32>, uv: vec2<f32>) -> vec3<f32> {
    // A ratio is right only for the colour of its own mip, so two whole results are blended.
    let texel = uv * vec2<f32>(textureDimensions(ratio));
    let stretch = max(length(dpdx(texel)), length(dpdy(texel)));
    let level = min(log2(max(stretch, 1.0)), f32(textureNumLevels(ratio) - 1u));
    let mirrored = 1.0 - abs(1.0 - 2.0 * fract(uv / 2.0));
    let inside = select(select(uv, fract(uv), decoding.zw == vec2(1.0)), mirrored, decoding.zw == vec2(2.0));
    let fine = textureSampleLevel(ratio, ratio_sampler, uv, floor(level)).r * decoding.x + decoding.y;
    let coarse = textureSampleLevel(ratio, ratio_sampler, uv, ceil(level)).r * decoding.x + decoding.y;
    let srgb = saturate(mix(fine * enlarged(color, inside, floor(level)), coarse * enlarged(color, inside, ceil(level)), fract(level)));
    return select(pow((srgb + 0.055) / 1.055, vec3(2.4)), srgb / 12.92, srgb <= vec3(0.04045));
}
