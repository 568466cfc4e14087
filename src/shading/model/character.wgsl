// Reads a character's head orientation and root transform, for a model that sets `reads_pose`.
#define_import_path bevy_stylize::character

#import bevy_pbr::mesh_functions::get_world_from_local
#import bevy_stylize::{light::safe_normalize, model::{parameter, read_table}}

struct CharacterPose {
    // The head's axes, in world space.
    forward: vec3<f32>,
    up: vec3<f32>,
    // The dot product of this with a world position (w = 1) is the height in the root's local space.
    height: vec4<f32>,
}

// A mesh that belongs to no character uses its own transform.
fn pose_of(instance: u32) -> CharacterPose {
#ifdef POSES
    let first = 3u * u32(parameter(instance, #{PARAMETERS}u - 1u).x);
    return CharacterPose(
        read_table(instance, #{POSES}u, first).xyz,
        read_table(instance, #{POSES}u, first + 1u).xyz,
        read_table(instance, #{POSES}u, first + 2u),
    );
#else
    let own = get_world_from_local(instance);
    let rise = own[1].xyz / max(dot(own[1].xyz, own[1].xyz), 1e-20);
    return CharacterPose(safe_normalize(own[2].xyz), safe_normalize(rise), vec4(rise, -dot(rise, own[3].xyz)));
#endif
}
