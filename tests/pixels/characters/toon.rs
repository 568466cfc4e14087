//! The painted parts of `Toon`, against the manual's formulas.

use std::f32::consts::PI;

use super::*;
use crate::shading::{CLAY, SUN};

const SHADE: Vec3 = vec3(0.4, 0.3, 0.6);

/// Lit where N·L is above a half, with no highlight, and with its shade in any light.
pub fn plain() -> Toon {
    Toon {
        bands: 2,
        shade: linear(SHADE),
        shade_floor: 1.0,
        highlight: ToonHighlight {
            color: Color::BLACK,
            ..default()
        },
        ..default()
    }
}

fn sunlit_ball() -> (Studio, Entity) {
    let mut studio = Studio::sized(160, 160);
    studio.light(SUN);
    let ball = studio.add_plain(ball(), CLAY);
    (studio, ball)
}

fn facing_sun(spot: Spot) -> f32 {
    spot.normal.dot(SUN.reaching(spot.position).0)
}

#[test]
fn shade_is_painted_shifted_and_deepened_and_a_matcap_is_added() {
    let (mut studio, _) = sunlit_ball();
    let (shift, matcap) = (
        Quarters::greys([40, 128, 180, 100]),
        Quarters([[90, 0, 0], [0, 90, 0], [0, 0, 90], [60, 60, 0]]),
    );
    let deep = vec3(0.1, 0.15, 0.2);
    let toon = Toon {
        shade_texture: PASTEL.add(&mut studio),
        second_shade: Some(ToonSecondShade {
            color: linear(deep),
            start: -0.2,
        }),
        shift_map: shift.add(&mut studio),
        matcap: matcap.add(&mut studio),
        matcap_color: Color::linear_rgb(0.5, 1.0, 0.8),
        ..plain()
    };
    studio.style(Shading::from(toon));
    assert_ball(&mut studio, "painted toon", |spot, uv| {
        let banded = match facing_sun(spot) + 2.0 * shift.numbers(uv).x - 1.0 {
            0.5.. => CLAY,
            -0.2.. => PASTEL.color(uv) * SHADE,
            _ => PASTEL.color(uv) * deep,
        };
        banded + vec3(0.5, 1.0, 0.8) * matcap.color(matcap_uv(spot))
    });
}

#[test]
fn the_hair_band_lies_where_strands_are_square_to_the_half_vector() {
    let (mut studio, _) = sunlit_ball();
    let color = vec3(0.1, 0.3, 0.5);
    let hair = ToonHair {
        color: linear(color),
        width: 0.15,
        offset: 0.2,
        jaggedness: 0.0,
        ..default()
    };
    studio.style(Shading::from(Toon {
        hair: Some(hair),
        ..plain()
    }));
    assert_ball(&mut studio, "hair", |spot, _| {
        let strand = (Vec3::Y.reject_from(spot.normal).normalize() + 0.2 * spot.normal).normalize();
        let half = (SUN.reaching(spot.position).0 + spot.to_eye).normalize();
        match (facing_sun(spot) > 0.5, strand.dot(half).abs() < 0.15) {
            (true, true) => CLAY + color,
            (true, false) => CLAY,
            _ => CLAY * SHADE,
        }
    });
}

#[test]
fn the_gradient_rises_from_each_characters_own_root() {
    let mut studio = Studio::new();
    studio.light(Lamp::sun(0.0, 0.0, 1.0));
    let low = vec3(0.2, 0.4, 0.9);
    let gradient = ToonGradient {
        color: linear(low),
        bottom: 0.2,
        top: 1.0,
    };
    studio.style(Shading::from(Toon {
        gradient: Some(gradient),
        ..plain()
    }));
    // They share a material and a style. The last has no character above it.
    let (mesh, material) = (
        studio.asset(Mesh::from(Rectangle::new(0.8, 9.0))),
        studio.asset(StandardMaterial::from(linear(CLAY))),
    );
    let (feet, mut parts) = ([-1.0, -0.2, -0.6], Vec::new());
    for (column, y) in feet.into_iter().enumerate() {
        let root = studio.spawn((
            Transform::from_xyz(column as f32 * 0.8 - 0.8, y, 0.0),
            Visibility::default(),
        ));
        let mut part = Transform::IDENTITY;
        if column < 2 {
            studio.set(root, ToonCharacter::default());
            part.translation.y = 0.5;
        }
        let mesh = studio.spawn((
            Mesh3d(mesh.clone()),
            MeshMaterial3d(material.clone()),
            part,
            ChildOf(root),
        ));
        parts.push((root, mesh));
    }
    let assert_feet = |studio: &mut Studio, feet: [f32; 3]| {
        studio.shoot().assert_is("gradients", |p| {
            let at = studio.on_wall(p);
            let height = at.y - feet[((at.x + 1.2) / 0.8) as usize];
            Some(encode(
                CLAY * low.lerp(Vec3::ONE, ((height - 0.2) / 0.8).clamp(0.0, 1.0)),
            ))
        });
    };
    assert_feet(&mut studio, feet);
    // The second takes the first one's mesh.
    studio.set(
        parts[0].1,
        (ChildOf(parts[1].0), Transform::from_xyz(-0.8, 0.0, 0.0)),
    );
    assert_feet(&mut studio, [feet[1], feet[1], feet[2]]);
}

#[test]
fn a_face_map_turns_with_the_head_in_the_same_frame() {
    let mut studio = Studio::new();
    let angles = Quarters::greys([40, 90, 140, 220]);
    let face = ToonFace {
        map: angles.add(&mut studio),
        ..default()
    };
    studio.style(Shading::from(Toon {
        face: Some(face),
        ..plain()
    }));
    let character = ToonCharacter {
        head: ToonHead::Named("Skull".into()),
        forward: Dir3::X,
        ..default()
    };
    let root = studio.spawn((character, Transform::IDENTITY, Visibility::default()));
    let head = studio.spawn((Name::new("Skull"), Transform::IDENTITY, ChildOf(root)));
    let mesh = studio.add_plain(meshes::square(2.4), CLAY);
    studio.set(mesh, ChildOf(root));
    // From behind the mesh, whose normals must not count.
    studio.light(Lamp::sun(0.0, 0.7, -1.0));
    studio.shoot();
    for angle in [0.05, 0.25, 0.45, 0.7, -0.25, -0.7] {
        // The sun is then this many half turns to the head's left.
        studio.set(
            head,
            Transform::from_rotation(Quat::from_rotation_y((0.5 - angle) * PI)),
        );
        studio
            .next_frame()
            .assert_is(&format!("a face at {angle}"), |p| {
                let at = studio.on_wall(p) * vec2(angle.signum(), 1.0);
                let is_lit = angles.numbers(uv_at(at.extend(0.0))).x > angle.abs();
                (at.abs().min_element() > 0.06)
                    .then(|| encode(if is_lit { CLAY } else { CLAY * SHADE }))
            });
    }
    assert_eq!(studio.warnings(), [""; 0]);
}
