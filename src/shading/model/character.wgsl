// Where a character stands and looks, for a model that `reads_pose`.
#define_import_path bevy_stylize::character

#import bevy_pbr::mesh_functions::get_world_from_local
#import bevy_stylize::{light::safe_normalize, model::{parameter, read_table}}

struct CharacterPose {
    // Of the head.
    forward: vec3<f32>,
    up: vec3<f32>,
    // Times a position in the world, this is its height in the root's space.
    height: vec4<f32>,
}

// A mesh that is part of no character is one itself.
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
