// The bindings of `ShMaterial`, which its main pass and its prepass share.
#define_import_path backburn::surface

#import backburn::luminance

struct Surface {
    base_color: vec4<f32>,
    emissive: vec4<f32>,
    decoding: vec4<f32>,
    uv_transform: mat3x3<f32>,
    specular: f32,
    gloss: f32,
    alpha_cutoff: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> surface: Surface;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var color_texture: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var color_sampler: sampler;
@group(#{MATERIAL_BIND_GROUP}) @binding(3) var corrected_color: texture_2d<f32>;

// Discards what is cut out.
fn albedo(vertex_color: vec4<f32>, uv: vec2<f32>) -> vec4<f32> {
    var color = surface.base_color * vertex_color;
#ifdef VERTEX_UVS_A
#ifdef TEXTURED
    let at = (surface.uv_transform * vec3(uv, 1.0)).xy;
#ifdef LUMINANCE_CORRECTED
    color *= vec4(luminance::decode(color_texture, color_sampler, corrected_color, surface.decoding, at), 1.0);
#else
    color *= textureSample(color_texture, color_sampler, at);
#endif
#endif
#endif
#ifdef CUT_OUT
    if color.a < surface.alpha_cutoff {
        discard;
    }
#endif
    return color;
}
