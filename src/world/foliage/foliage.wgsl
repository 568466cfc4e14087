// Bends leaf normals towards those of the whole crown or field, as artists do by hand with a proxy shape.

#import bevy_pbr::{mesh_functions::get_local_from_world, pbr_types::PbrInput}
#import bevy_stylize::{light::safe_normalize, model::parameter, modifier::{brightest_sun, shadow_shift}}

// Leaves reach into the corners of their bounding box, beyond the unit sphere.
const CROWN_RADIUS: f32 = 1.3;

fn modify_material(given: PbrInput, instance: u32, first: u32) -> PbrInput {
    let leaves = parameter(instance, first);
    let is_field = leaves.z > 0.5;
    // The transpose of the matrix from world space to the mass's space, so vectors multiply it from the left.
    let to_mass = transpose(get_local_from_world(instance))
        * mat3x4(parameter(instance, first + 2u), parameter(instance, first + 3u), parameter(instance, first + 4u));
    let within = vec4(given.world_position.xyz, 1.0) * to_mass;
    let outwards = safe_normalize((to_mass * select(within, vec3(0.0, 1.0, 0.0), is_field)).xyz);

    // Sample shadows where the sun's ray enters the mass, so that the leaves do not shadow each other.
    let sun = brightest_sun();
    let ray = vec4(sun.xyz, 0.0) * to_mass;
    let along = dot(within, ray);
    let through_crown = (sqrt(max(along * along - dot(ray, ray) * (dot(within, within) - CROWN_RADIUS * CROWN_RADIUS), 0.0)) - along) / max(dot(ray, ray), 1e-20);
    let through_field = (1.0 - within.y) / max(ray.y, 0.2 * length(to_mass[1].xyz));
    shadow_shift = sun.xyz * max(select(through_crown, through_field, is_field), 0.0) * f32(sun.w > 0.0);

    // Light comes through where the mass is thin: at a crown's rim, and at the tips of grass.
    let facing = saturate(dot(outwards, given.V));
    let thinness = select(1.0 - facing * facing, saturate(0.5 + 0.5 * within.y), is_field);
    let against = saturate(0.3 - 0.7 * dot(given.V, sun.xyz));
    let through = leaves.y * against * thinness * saturate(4.0 * sun.w);

    var pbr = given;
    pbr.N = safe_normalize(safe_normalize(mix(given.N, outwards, leaves.x)) + sun.xyz * 2.5 * through);
    pbr.world_normal = safe_normalize(mix(given.world_normal, outwards, leaves.x));
    let glow = parameter(instance, first + 1u).rgb;
    pbr.material.base_color *= vec4(mix(vec3(1.0), 1.4 * glow, through), 1.0);
    // One highlight over a whole crown would make it a plastic ball.
    pbr.material.perceptual_roughness = mix(given.material.perceptual_roughness, 1.0, leaves.x);
    return pbr;
}
