//! Marks inside toon's darkest band.

use crate::{harness::*, post::statistics};

const PATTERNS: [MarkPattern; 3] = [
    MarkPattern::Hatching,
    MarkPattern::Stippling,
    MarkPattern::Screentone,
];
const WALL: Vec3 = vec3(0.8, 0.6, 0.4);

/// Shade is as bright as light, so that only the marks tell them apart.
fn marked(pattern: MarkPattern, paper: Option<Color>) -> Shading {
    let marks = ToonMarks {
        pattern,
        shade: 0.2,
        cast_shadow: 0.4,
        thickness: 2.0,
        paper,
        ..default()
    };
    let mut toon = Toon {
        bands: 2,
        shade: Color::WHITE,
        shade_floor: 1.0,
        marks: Some(marks),
        ..default()
    };
    toon.highlight.color = Color::BLACK;
    toon.into()
}

/// The share of ink in the middle of one half of the picture, and how much that varies.
fn ink(picture: &Picture, left: i32, paper: f32) -> (f32, f32) {
    let points = (picture.points()).filter(|p| (left + 6..left + 58).contains(&p.x));
    statistics(points, |p| 1.0 - picture.at(p).x / paper)
}

#[test]
fn they_cover_their_share_of_shade_and_shadow_and_nothing_that_is_lit() {
    let mut studio = Studio::sized(128, 128);
    let sun = studio.light_with_shadows(Lamp::sun(0.0, 0.0, 1.0));
    studio.add_plain(meshes::square(4.0), decode(WALL));
    // It is behind the camera, and shades the right half.
    let screen = studio.add_plain(Cuboid::new(2.0, 4.0, 0.1), Vec3::ONE);
    studio.set(screen, Transform::from_xyz(1.0, 0.0, 5.0));
    for pattern in PATTERNS {
        studio.style(marked(pattern, None));
        for (towards, halves) in [(Vec3::Z, [0.0, 0.4]), (Vec3::NEG_Z, [0.2, 0.2])] {
            studio.set(sun, Transform::IDENTITY.looking_to(-towards, Vec3::Y));
            let picture = studio.shoot();
            for (left, share) in [0, 64].into_iter().zip(halves) {
                let (mean, contrast) = ink(&picture, left, WALL.x);
                assert!(
                    (mean - share).abs() < 0.01 + 0.15 * share && (contrast > 0.2) == (share > 0.0),
                    "{pattern:?}: {mean} ± {contrast}, not {share}; see {:?}",
                    picture.keep("marks")
                );
            }
        }
    }
}

#[test]
fn they_move_with_a_skinned_mesh_and_keep_their_tone_at_any_distance() {
    let mut studio = Studio::sized(128, 128);
    let wall = studio.add_plain(meshes::skinned(meshes::square(8.0), |_| 1.0), decode(WALL));
    for pattern in PATTERNS {
        studio.style((marked(pattern, None), Studio::orthographic(2.4)));
        let [first, moved] = [0, 7].map(|pixels: u32| {
            let pose = Transform::from_xyz(pixels as f32 * 2.4 / 128.0, 0.0, 0.0);
            meshes::add_joints(&mut studio, wall, pose);
            studio.shoot().crop(uvec2(pixels, 0), uvec2(120, 128))
        });
        assert!(
            moved.share_unlike(&first) < 0.01,
            "{:?}",
            moved.keep("moved marks")
        );
        for step in 0..6 {
            studio.style(Studio::orthographic(2.4 * 1.12_f32.powi(step)));
            let (mean, contrast) = ink(&studio.shoot(), 32, WALL.x);
            assert!(
                (mean - 0.2).abs() < 0.04 && contrast > 0.2,
                "{pattern:?}: {mean}"
            );
        }
    }
}

#[test]
fn on_paper_a_colour_is_one_of_four_tones_and_shade_is_the_next() {
    let mut studio = Studio::sized(128, 128);
    let sun = studio.light(Lamp::sun(0.0, 0.0, 1.0));
    studio.style(marked(MarkPattern::Screentone, Some(Color::WHITE)));
    let tones = [0.0, 0.2, 0.4, 1.0, 1.0];
    for (index, grey) in [0.6, 0.46, 0.33, 0.2].into_iter().enumerate() {
        let wall = studio.add_plain(meshes::square(4.0), decode(vec3(1.2, 1.0, 0.5) * grey));
        for (towards, tone) in [Vec3::Z, Vec3::NEG_Z].into_iter().zip(&tones[index..]) {
            studio.set(sun, Transform::IDENTITY.looking_to(-towards, Vec3::Y));
            let picture = studio.shoot();
            picture.assert_is("no colour", |p| Some(picture.at(p).xxx()));
            let (mean, _) = ink(&picture, 32, 1.0);
            assert!(
                (mean - tone).abs() < 0.04,
                "{grey}, lit from {towards}: {mean}"
            );
        }
        studio.despawn(wall);
    }
}
