// The bindings of `ShMaterial`, which its main pass and its prepass share.
#define_import_path backburn::surface

struct Surface {
    base_color: vec4<f32>,
    emissive: vec4<f32>,
    specular: f32,
    gloss: f32,
    alpha_cutoff: f32,
}

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var<uniform> surface: Surface;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var color_texture: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(2) var color_sampler: sampler;

// Discards what is cut out.
fn albedo(vertex_color: vec4<f32>, uv: vec2<f32>) -> vec4<f32> {
    var color = surface.base_color * vertex_color;
#ifdef VERTEX_UVS_A
#ifdef TEXTURED
    color *= textureSample(color_texture, color_sampler, uv);
#endif
#endif
#ifdef CUT_OUT
    if color.a < surface.alpha_cutoff {
        discard;
    }
#endif
    return color;
}
