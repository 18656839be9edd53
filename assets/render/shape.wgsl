// Where a vertex of the solid world goes. The depth passes and the colour pass share this.
#define_import_path backburn::shape

#import bevy_pbr::{mesh_functions, mesh_view_bindings::view}
#import backburn::common

struct Vertex {
    @builtin(instance_index) instance: u32,
    @location(0) position: vec3<f32>,
    @location(1) normal: vec4<f32>,
    // sRGB, and how much it shines by itself.
    @location(2) color: vec4<f32>,
    // On the ground, the shares of soil and stone. Elsewhere, the way to the cell that it burns
    // with in 16ths of a metre, its height in 8ths, and its role.
    @location(3) extra: vec4<i32>,
}

const BURNS: i32 = 1;
const CANOPY: i32 = 2;
const IMPOSTOR: i32 = 3;

struct Shape {
    position: vec3<f32>,
    normal: vec3<f32>,
    // Glow and char.
    fire: vec2<f32>,
}

fn shape(in: Vertex) -> Shape {
    let world_from_local = mesh_functions::get_world_from_local(in.instance);
    var out = Shape((world_from_local * vec4(in.position, 1.0)).xyz, in.normal.xyz, vec2(0.0));
#ifdef LOOSE
    out.normal = normalize((world_from_local * vec4(in.normal.xyz, 0.0)).xyz);
#endif
#ifdef STANDING
    if in.extra.w >= BURNS {
        let reach = vec2<f32>(in.extra.xy) / 16.0;
        let root = out.position.xz + reach;
        let burn = common::burn_at(common::map_place(root));
        // The char climbs as the fuel goes, and the glow rides at its edge.
        let charred = saturate(burn.a * 3.2 - 0.9 - f32(in.extra.z) / 70.0);
        out.fire = vec2(burn.r * (0.25 + charred * (1.0 - charred) * 3.0), charred);
#ifdef OVERLAY
        out.fire.x = 0.0;
#endif
        var spread = -reach;
        if in.extra.w == IMPOSTOR {
            let right = normalize(view.world_from_view[0].xz + vec2(1e-6, 0.0));
            spread = right * spread.x;
            let across = right * in.normal.x + vec2(-right.y, right.x) * in.normal.z;
            out.normal = vec3(across.x, in.normal.y, across.y);
        }
        if in.extra.w >= CANOPY {
            let place = root + spread * (1.0 - 0.9 * smoothstep(0.55, 0.95, burn.a));
            out.position = vec3(place.x, out.position.y, place.y);
        }
    }
#endif
    return out;
}
