// What a smooth face reflects: the cube map of the eye's surroundings, and the sky where that is clear.
#define_import_path backburn::reflections

#import backburn::{stage, common, common::{globals, lens}}

// The box reaches this far above the eye and below.
const BOX_METRES: f32 = 48.0;

// The faces are +x, +y and +z in the first row, and their opposites in the second.
fn atlas_place(way: vec3<f32>) -> vec2<f32> {
    let size = abs(way);
    // Right, up, ahead with its sign, and the column.
    var face = vec4(way.z * sign(way.x), way.y, way.x, 0.0);
    face = select(face, vec4(way.x * sign(way.y), way.z, way.y, 1.0), size.y > size.x);
    face = select(face, vec4(-way.x * sign(way.z), way.y, way.z, 2.0), size.z > max(size.x, size.y));
    // Filtering must not reach into the next face.
    let within = clamp(common::uv_of(face.xy / abs(face.z)), vec2(0.01), vec2(0.99));
    return (vec2(face.w, f32(face.z < 0.0)) + within) / vec2(3.0, 2.0);
}

// Its finished colour, and its share by Fresnel's law. `least` is that share when seen square on.
fn reflection(position: vec3<f32>, normal: vec3<f32>, least: f32) -> vec4<f32> {
#ifdef READS_SURROUNDINGS
    let from_eye = position - lens.position;
    let arriving = normalize(from_eye);
    let ray = reflect(arriving, normal);
    // The map is right for the eye. For another point, look toward where its ray meets the box.
    let walls = select(vec3(globals.parallax_box.x, -BOX_METRES, globals.parallax_box.y), vec3(globals.parallax_box.z, BOX_METRES, globals.parallax_box.w), ray > vec3(0.0));
    let exits = abs(walls - from_eye) / max(abs(ray), vec3(1e-4));
    let hit = from_eye + ray * min(exits.x, min(exits.y, exits.z));
    let near = textureSampleLevel(stage::surroundings, common::smooth_sampler, atlas_place(hit), 0.0);

    let low = 1.0 - saturate(ray.y);
    let glint = saturate(dot(ray, globals.sun) * 250.0 - 249.0) * (1.0 - globals.overcast) * 4.0;
    let sky = mix(globals.zenith, common::horizon(ray), low * low * low * low) + globals.sunlight * glint;
    // The map has no ground, so a ray that goes down finds only this.
    let beyond = mix(sky, globals.haze * 0.25 + globals.sunlight * vec3(0.1, 0.09, 0.04), saturate(-ray.y * 12.0));
    let grazing = 1.0 - abs(dot(arriving, normal));
    return vec4(near.rgb + common::tone(beyond) * (1.0 - near.a), mix(least, 1.0, grazing * grazing * grazing * grazing));
#else
    return vec4(0.0);
#endif
}
