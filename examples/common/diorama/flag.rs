//! A flag that flutters by morph targets.

use std::f32::consts::{FRAC_PI_2, TAU};

use bevy::{
    camera::visibility::NoFrustumCulling,
    mesh::morph::{MeshMorphWeights, MorphAttributes},
    prelude::*,
};

use super::parts::*;

#[derive(Component)]
pub struct Flag;

pub fn spawn(site: &mut Site, place: Transform) {
    const HEIGHT: f32 = 3.4;
    let mut pole = Parts::default();
    pole.rod(0.04, WHITE, Vec3::ZERO, Vec3::Y * HEIGHT).ball(
        Vec3::splat(0.08),
        RED,
        Vec3::Y * HEIGHT,
    );
    site.place("Flagpole", pole, place);

    let cloth = |ripple: f32, phase: f32| {
        // Under WebGL2's limits, Bevy 0.19 cannot morph more than 28 vertices.
        sheet(13, 1, |u, v| {
            let wave = ripple * u.sqrt() * (u * TAU * 1.3 + v + phase).sin();
            vec3(-1.45 * u, (v - 0.5) * (0.85 - 0.7 * u) + 0.45 * wave, wave)
        })
    };
    // A sine and a cosine, mixed, make a wave that travels.
    let mut mesh = cloth(0.0, 0.0);
    let targets = [0.0, FRAC_PI_2]
        .into_iter()
        .flat_map(|phase| differences(&mesh, &cloth(0.15, phase)));
    mesh.set_morph_targets(targets.collect());

    let stripe = |uv: Vec2| {
        if uv.x % 0.5 < 0.25 {
            RED
        } else {
            Color::srgb(0.98, 0.8, 0.25)
        }
        .to_srgba()
    };
    let material = StandardMaterial {
        base_color_texture: Some(site.world.add_asset(texture(64, stripe))),
        ..matte(Color::WHITE)
    };
    let flag = site.place_with(
        "Flag",
        mesh,
        two_sided(material),
        place * at(0.0, HEIGHT - 0.55, 0.0),
    );
    site.world
        .entity_mut(flag)
        .insert((Flag, NoFrustumCulling, weights(0.0)));
}

fn differences(from: &Mesh, to: &Mesh) -> Vec<MorphAttributes> {
    let change = |attribute: bevy::mesh::MeshVertexAttribute| -> Vec<Vec3> {
        let [from, to] = [from, to].map(|mesh| {
            mesh.attribute(attribute)
                .and_then(|values| values.as_float3())
                .unwrap_or_default()
        });
        from.iter()
            .zip(to)
            .map(|(&from, &to)| Vec3::from(to) - Vec3::from(from))
            .collect()
    };
    let changes = change(Mesh::ATTRIBUTE_POSITION)
        .into_iter()
        .zip(change(Mesh::ATTRIBUTE_NORMAL));
    changes
        .map(|(position, normal)| MorphAttributes::new(position, normal, Vec3::ZERO))
        .collect()
}

fn weights(seconds: f32) -> MeshMorphWeights {
    MeshMorphWeights::Value {
        weights: Vec2::from_angle(-4.0 * seconds).to_array().into(),
    }
}

pub fn flutter(
    mut flags: Query<(&mut MeshMorphWeights, &mut GlobalTransform), With<Flag>>,
    time: Res<Time>,
) {
    for (mut flag, mut place) in &mut flags {
        *flag = weights(time.elapsed_secs());
        // Bevy 0.19 morphs a mesh only once it has changed while in view.
        place.set_changed();
    }
}
