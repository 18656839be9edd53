// Bevy's own shading, with the harmonic lights added before fog and tone mapping.
#import bevy_pbr::{forward_io, mesh_functions, pbr_bindings, pbr_fragment, pbr_functions, pbr_types, decal::clustered}
#import backburn::{luminance, sh}

#ifdef OIT_ENABLED
#import bevy_core_pipeline::oit::oit_draw
#endif

@group(#{MATERIAL_BIND_GROUP}) @binding(101) var<uniform> decoding: vec4<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(102) var corrected_color: texture_2d<f32>;

#ifdef VERTEX_UVS_A
// For when the base colour's slot holds a ratio of luminance, which Bevy has taken for a colour.
fn decoded_base_color(in: forward_io::VertexOutput) -> vec4<f32> {
    var color = pbr_bindings::material.base_color;
    var uv = in.uv;
#ifdef VERTEX_COLORS
    color *= in.color;
#endif
#ifdef VERTEX_UVS_B
#ifdef STANDARD_MATERIAL_BASE_COLOR_UV_B
    uv = in.uv_b;
#endif
#endif
    uv = (pbr_bindings::material.uv_transform * vec3(uv, 1.0)).xy;
    return color * vec4(luminance::decode(pbr_bindings::base_color_texture, pbr_bindings::base_color_sampler, corrected_color, decoding, uv), 1.0);
}
#endif

fn harmonic_light(tag: u32, point: pbr_types::PbrInput) -> vec3<f32> {
    let m = point.material;
    let position = point.world_position.xyz;
    let matte = pbr_functions::calculate_diffuse_color(m.base_color.rgb, m.metallic, m.specular_transmission, m.diffuse_transmission);
    let mirror = pbr_functions::calculate_F0(m.base_color.rgb, m.metallic, m.reflectance);
    // The Blinn-Phong exponent whose highlight is as wide as this roughness gives.
    let gloss = 2.0 / pow(max(m.perceptual_roughness, 0.1), 4.0) - 1.0;
    let real = sh::real_light(tag, sh::real_light_count(tag), position, point.N, point.V, gloss);
    let around = sh::smooth_light(tag, position, point.N) * point.diffuse_occlusion;
    let reflected = sh::smooth_light(tag, position, reflect(-point.V, point.N)) * point.specular_occlusion;
    return matte * (around + real.diffuse) + mirror * (reflected + real.specular);
}

@fragment
fn fragment(in: forward_io::VertexOutput, @builtin(front_facing) is_front: bool) -> @location(0) vec4<f32> {
#ifdef VISIBILITY_RANGE_DITHER
    pbr_functions::visibility_range_dither(in.position, in.visibility_range_dither);
#endif
    var point = pbr_fragment::pbr_input_from_standard_material(in, is_front);
#ifdef VERTEX_UVS_A
    if decoding.x > 0.0 {
        point.material.base_color = decoded_base_color(in);
    }
#endif
    point.material.base_color = pbr_functions::alpha_discard(point.material, point.material.base_color);
    clustered::apply_decals(&point);

    var color = point.material.base_color;
    if (point.material.flags & pbr_types::STANDARD_MATERIAL_FLAGS_UNLIT_BIT) == 0u {
        let tag = mesh_functions::get_tag(in.instance_index);
        color = pbr_functions::apply_pbr_lighting(point) + vec4(harmonic_light(tag, point), 0.0);
    }
    color = pbr_functions::main_pass_post_lighting_processing(point, color);
#ifdef OIT_ENABLED
    if (point.material.flags & pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_RESERVED_BITS) != pbr_types::STANDARD_MATERIAL_FLAGS_ALPHA_MODE_OPAQUE {
        oit_draw(in.position, color);
        discard;
    }
#endif
    return color;
}
