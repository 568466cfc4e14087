//! The lighthouse keeper: one skinned mesh that walks and waves.

use bevy::{
    camera::visibility::NoFrustumCulling,
    mesh::{
        VertexAttributeValues,
        skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    },
    prelude::*,
};

use super::parts::*;

const OILSKIN: Color = Color::srgb(1.0, 0.8, 0.16);
const SKIN: Color = Color::srgb(0.98, 0.76, 0.62);

const SHOULDER: Vec3 = vec3(0.25, 0.93, 0.0);
const ELBOW: Vec3 = vec3(0.0, -0.2, 0.0);
const HIP: Vec3 = vec3(0.11, 0.5, 0.0);

/// The joints: the body, and then for each side these three.
const UPPER_ARM: usize = 0;
const FOREARM: usize = 1;
const LEG: usize = 2;
const SIDES: [(f32, usize); 2] = [(-1.0, 1), (1.0, 4)];

/// How the keeper moves. Both run from 0 to 1.
#[derive(Component, Default)]
pub struct Gait {
    pub walking: f32,
    pub waving: f32,
}

/// The keeper faces +Z, and has a material that nothing else uses.
pub fn spawn(site: &mut Site, gait: Gait, place: Transform) -> Entity {
    let mut mesh = bound(body(), |_| (0, 0, 0.0));
    let keeper = site.spawn(());
    let mut joints = vec![(
        site.world
            .spawn((Transform::IDENTITY, ChildOf(keeper)))
            .id(),
        Vec3::ZERO,
    )];
    for (side, first) in SIDES {
        let (shoulder, hip) = (SHOULDER * vec3(side, 1.0, 1.0), HIP * vec3(side, 1.0, 1.0));
        for (parent, rest) in [
            (0, shoulder),
            (first + UPPER_ARM, shoulder + ELBOW),
            (0, hip),
        ] {
            let (parent, origin) = joints[parent];
            joints.push((
                site.world
                    .spawn((Transform::from_translation(rest - origin), ChildOf(parent)))
                    .id(),
                rest,
            ));
        }
        let bend = |p: Vec3| {
            (
                first + UPPER_ARM,
                first + FOREARM,
                ((shoulder + ELBOW - p).y / 0.16 + 0.5).clamp(0.0, 1.0),
            )
        };
        for limb in [
            bound(arm(shoulder), bend),
            bound(leg(hip), |_| (first + LEG, 0, 0.0)),
        ] {
            mesh.merge(&limb).expect("limbs are made as the body is");
        }
    }

    let bindposes: Vec<_> = joints
        .iter()
        .map(|&(_, rest)| Mat4::from_translation(-rest))
        .collect();
    let skin = SkinnedMesh {
        inverse_bindposes: site
            .world
            .add_asset(SkinnedMeshInverseBindposes::from(bindposes)),
        joints: joints.into_iter().map(|(joint, _)| joint).collect(),
    };
    let material = MeshMaterial3d::<StandardMaterial>(site.world.add_asset(matte(Color::WHITE)));
    let mesh = Mesh3d(site.world.add_asset(mesh));
    site.world.entity_mut(keeper).insert((
        Name::new("Keeper"),
        mesh,
        material,
        skin,
        NoFrustumCulling,
        gait,
        place,
    ));
    keeper
}

/// `joints` gives each vertex two joints and the share of the second.
fn bound(parts: Parts, joints: impl Fn(Vec3) -> (usize, usize, f32)) -> Mesh {
    let mesh = parts.into_mesh();
    let (indices, weights): (Vec<_>, Vec<_>) = positions(&mesh)
        .map(joints)
        .map(|(first, second, share)| {
            (
                [first as u16, second as u16, 0, 0],
                [1.0 - share, share, 0.0, 0.0],
            )
        })
        .unzip();
    mesh.with_inserted_attribute(
        Mesh::ATTRIBUTE_JOINT_INDEX,
        VertexAttributeValues::Uint16x4(indices),
    )
    .with_inserted_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT, weights)
}

fn body() -> Parts {
    let coat = sheet(24, 10, |u, v| {
        round(u) * vec3(0.31, 0.0, 0.26) * (1.0 - 0.2 * v) * (1.0 - v.powi(10)).max(0.0).sqrt()
            + Vec3::Y * 0.66 * v
    });
    let mut body = Parts::default();
    body.add(coat, OILSKIN, at(0.0, 0.4, 0.0))
        .ball(vec3(0.3, 0.04, 0.25), OILSKIN, Vec3::Y * 0.4)
        .add(Torus::new(0.09, 0.21), RED, at(0.0, 1.04, 0.0))
        .ball(Vec3::splat(0.23), SKIN, Vec3::Y * 1.27)
        .ball(vec3(0.2, 0.15, 0.15), WHITE, vec3(0.0, 1.12, 0.11))
        .ball(
            Vec3::splat(0.052),
            SKIN.darker(0.08),
            vec3(0.0, 1.26, 0.235),
        )
        .ball(vec3(0.26, 0.11, 0.26), NAVY, Vec3::Y * 1.47)
        .ball(vec3(0.17, 0.025, 0.16), NAVY, vec3(0.0, 1.42, 0.19));
    for side in [-1.0, 1.0] {
        body.ball(Vec3::splat(0.027), NAVY, vec3(side * 0.09, 1.32, 0.2));
        body.ball(
            Vec3::splat(0.028),
            NAVY,
            vec3(0.0, 0.72 + side * 0.09, 0.235 - side * 0.008),
        );
    }
    body
}

fn arm(shoulder: Vec3) -> Parts {
    let mut arm = Parts::default();
    arm.add(
        Capsule3d::new(0.08, 0.34)
            .mesh()
            .rings(8)
            .longitudes(16)
            .latitudes(8),
        OILSKIN,
        Transform::from_translation(shoulder - Vec3::Y * 0.17),
    )
    .ball(Vec3::splat(0.075), SKIN, shoulder - Vec3::Y * 0.45);
    arm
}

fn leg(hip: Vec3) -> Parts {
    let mut leg = Parts::default();
    leg.rod(0.085, NAVY, hip, hip.with_y(0.08)).ball(
        vec3(0.1, 0.08, 0.16),
        DARK_WOOD,
        vec3(hip.x, 0.07, 0.05),
    );
    leg
}

pub fn pose(
    keepers: Query<(&Gait, &SkinnedMesh)>,
    mut joints: Query<&mut Transform>,
    time: Res<Time>,
) {
    let seconds = time.elapsed_secs();
    for (gait, skin) in &keepers {
        let mut turn = |joint: usize, forwards: f32, outwards: f32| {
            if let Ok(mut joint) = joints.get_mut(skin.joints[joint]) {
                joint.rotation = Quat::from_rotation_x(-forwards) * Quat::from_rotation_z(outwards);
            }
        };
        let swing = gait.walking * (seconds * 11.0).sin();
        turn(
            0,
            -0.1 * gait.walking,
            0.06 * swing + 0.04 * gait.waving * (seconds * 2.5).sin(),
        );
        for (side, first) in SIDES {
            let raised = gait.waving * f32::from(side > 0.0);
            turn(
                first + UPPER_ARM,
                -0.8 * swing * side,
                side * (0.35 + 1.55 * raised),
            );
            turn(
                first + FOREARM,
                0.4 * (1.0 - raised),
                raised * (0.65 + 0.45 * (seconds * 5.0).sin()),
            );
            turn(first + LEG, 0.7 * swing * side, 0.0);
        }
    }
}
