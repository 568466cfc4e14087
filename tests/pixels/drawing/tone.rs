//! The share of paper is the tone.

use super::{contrast, even_light, grey, media, paper_share, spacing};
use crate::{harness::*, post::reference::luma, shading::OUTDOORS};

#[track_caller]
fn assert_tone(what: &str, picture: &Picture, tone: f32) {
    let share = paper_share(picture);
    assert!(
        (share - tone).abs() < 0.06,
        "{what}: {share} is paper, not {tone}; see {:?}",
        picture.keep(what)
    );
}

#[test]
fn paper_equals_tone_near_and_far() {
    let mut studio = even_light(160);
    studio.use_perspective();
    for tone in [0.1, 0.3, 0.5, 0.7, 0.9] {
        let wall = studio.add_plain(meshes::square(400.0), grey(tone));
        for (name, medium) in media() {
            studio.style(medium);
            for distance in [1.0, 1.4, 150.0] {
                studio.style(Transform::from_xyz(3.0, 2.0, distance));
                let picture = studio.shoot();
                let what = format!("{name} of tone {tone} from {distance}");
                assert_tone(&what, &picture, tone);
                // In marks, not in grey. Pure black and white would have this contrast.
                let starkest = (tone * (1.0 - tone)).sqrt();
                assert!(
                    contrast(&picture) > 0.25 * starkest,
                    "{what}: contrast {}",
                    contrast(&picture)
                );
            }
        }
        studio.despawn(wall);
    }
}

#[test]
fn paper_never_rises_as_the_light_falls() {
    let mut studio = Studio::new();
    studio.add_plain(meshes::square(4.0), Vec3::splat(0.1));
    for (name, medium) in media() {
        studio.style(medium);
        studio.shoot();
        let shares: Vec<_> = (0..=30)
            .rev()
            .map(|step| {
                studio.ambient(10.0 * (step as f32 / 30.0).powi(2));
                paper_share(&studio.next_frame())
            })
            .collect();
        assert_eq!(shares[0], 1.0, "{name}");
        assert!(
            shares.is_sorted_by(|brighter, darker| darker <= brighter),
            "{name}: {shares:?}"
        );
    }
}

#[test]
fn every_kind_of_light_and_its_shadow_is_drawn_in_marks() {
    let mut studio = Studio::sized(160, 160);
    let base = vec3(0.9, 0.7, 0.5);
    studio.add_plain(meshes::square(2.5), base);
    let blocker = studio.add_plain(Cuboid::new(3.0, 1.5, 0.1), base);
    studio.set(blocker, Transform::from_xyz(4.0, 0.75, 4.0));
    let (at, color) = (vec3(12.0, 0.0, 12.0), Vec3::splat(3000.0));
    studio.ambient(OUTDOORS);
    for lamp in [
        Lamp::sun(1.0, 0.0, 1.0),
        Lamp::Point {
            at,
            color,
            range: 40.0,
        },
        Lamp::Spot {
            at,
            aim: Vec3::ZERO,
            color,
            inner: 0.5,
            outer: 0.6,
        },
    ] {
        let light = studio.light_with_shadows(lamp);
        let (towards, color) = lamp.reaching(vec3(0.0, -0.7, 0.0));
        for (name, medium) in media() {
            studio.style(medium);
            let picture = studio.shoot();
            let (shadow, lit) = (
                picture.crop(uvec2(20, 5), uvec2(120, 60)),
                picture.crop(uvec2(20, 95), uvec2(120, 60)),
            );
            if let Lamp::Sun { .. } = lamp {
                let tone = |sun: Vec3| luma(encode(base * (0.1 + OUTDOORS + 0.9 * sun)));
                assert_tone(&format!("{name} shadow"), &shadow, tone(Vec3::ZERO));
                assert_tone(&format!("{name} lit"), &lit, tone(color * towards.z));
            } else {
                assert!(
                    paper_share(&shadow) < 0.6 && paper_share(&lit) > 0.95,
                    "{name}"
                );
            }
            assert!(
                contrast(&shadow) > 0.15,
                "{name}: the shadow is a flat grey"
            );
        }
        studio.despawn(light);
    }
}

#[test]
fn a_floor_fades_to_its_tone_at_the_horizon() {
    let mut studio = even_light(256);
    studio.use_perspective();
    studio.style(Transform::from_xyz(0.0, 1.0, 0.0).looking_to(vec3(0.3, 0.0, -1.0), Vec3::Y));
    studio.add_plain(Plane3d::new(Vec3::Y, Vec2::splat(900.0)), grey(0.6));
    for (name, medium) in media() {
        studio.style(medium);
        let picture = studio.shoot();
        let far = picture.crop(uvec2(0, 129), uvec2(256, 8));
        far.assert_is(&format!("{name} horizon"), |_| Some(Vec3::splat(0.6)));
        // Moiré would show as patches that are lighter or darker than the rest.
        for corner in (0..4).flat_map(|x| (0..5).map(move |y| uvec2(x * 64, 136 + y * 24))) {
            assert_tone(
                &format!("{name} floor at {corner}"),
                &picture.crop(corner, uvec2(64, 24)),
                0.6,
            );
        }
        assert!(
            contrast(&picture.crop(uvec2(0, 200), uvec2(256, 56))) > 0.2,
            "{name} has no marks nearby"
        );
    }
}

#[test]
fn a_sphere_has_no_seam_and_no_doubled_pattern() {
    let mut studio = even_light(400);
    studio.add_plain(meshes::sphere(), grey(0.7));
    for (name, medium) in media() {
        studio.style(medium);
        // Where two projections meet, where three do, and where the UVs and their pole are.
        for eye in [
            vec3(1.0, 0.0, 1.0),
            vec3(1.0, 1.0, 1.0),
            vec3(1.0, 0.0, 0.0),
            vec3(0.0, 0.0, 1.0),
        ] {
            studio.style(Transform::from_translation(eye * 4.0).looking_at(Vec3::ZERO, Vec3::Y));
            let picture = studio.shoot();
            let what = format!("{name} sphere from {eye}");
            let patches: Vec<_> = (0..16)
                .map(|i| picture.crop(uvec2(i % 4, i / 4) * 50 + 100, UVec2::splat(50)))
                .collect();
            let spread = |measure: fn(&Picture) -> f32| {
                let values = patches.iter().map(measure);
                values.clone().fold(0.0, f32::max) / values.fold(f32::MAX, f32::min)
            };
            patches
                .iter()
                .for_each(|patch| assert_tone(&what, patch, 0.7));
            assert!(
                spread(spacing) < 1.7,
                "{what}: spacing varies {}×; see {:?}",
                spread(spacing),
                picture.keep(&what)
            );
            assert!(
                spread(contrast) < 1.5,
                "{what}: contrast varies {}×; see {:?}",
                spread(contrast),
                picture.keep(&what)
            );
        }
    }
}
