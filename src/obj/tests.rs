//! Seeded property tests of the text handling.

use core::f32::consts::TAU;

use bevy::prelude::*;
use fastrand::Rng;

use super::{
    geometry::Geometry,
    library, meshes, normals,
    statements::Problem,
    triangulate::{Triangulator, area_normal},
};
use crate::text;

/// Each corner of each triangle, as its position, normal and UV.
fn triangles(bytes: &[u8]) -> Result<Vec<Vec<f32>>, Problem> {
    let mut geometry = Geometry::read(&text::decode(bytes))?;
    normals::fill_in(&mut geometry);
    let mut values = Vec::new();
    for mut mesh in meshes::build(&geometry) {
        mesh.duplicate_vertices();
        let attributes = mesh.attributes().map(|(_, it)| it.get_bytes());
        values.extend(attributes.map(bytemuck::pod_collect_to_vec));
    }
    Ok(values)
}

/// A model as statements of words. `count_back` writes the same one with negative indices.
fn model(seed: u64, count_back: bool) -> Vec<Vec<String>> {
    let mut rng = Rng::with_seed(seed);
    let count = rng.i32(3..9);
    let mut statements = Vec::new();
    for (keyword, numbers) in [("v", 3), ("vt", 2), ("vn", 3)] {
        for _ in 0..count {
            let numbers = (0..numbers).map(|_| (rng.f32() * 4.0 - 2.0).to_string());
            statements.push([keyword.into()].into_iter().chain(numbers).collect());
        }
    }
    for _ in 0..rng.usize(1..6) {
        let material = ["café", "wall"][rng.usize(..2)];
        statements.push(vec!["usemtl".into(), material.into()]);
        let mut face = vec!["f".to_owned()];
        for _ in 0..rng.usize(3..7) {
            let [v, t, n] =
                [(); 3].map(|()| rng.i32(1..=count) - i32::from(count_back) * (count + 1));
            face.push(match rng.usize(..4) {
                0 => format!("{v}"),
                1 => format!("{v}/{t}"),
                2 => format!("{v}//{n}"),
                _ => format!("{v}/{t}/{n}"),
            });
        }
        statements.push(face);
    }
    statements
}

fn clean(seed: u64) -> String {
    let line = |words: &Vec<String>| words.join(" ") + "\n";
    model(seed, false).iter().map(line).collect()
}

#[test]
fn any_spelling_of_a_model_gives_the_same_triangles() {
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let mut pick = |choices: &[&'static str]| choices[rng.usize(..choices.len())];
        let mut messy = pick(&["", "\u{feff}"]).to_owned();
        for words in model(seed, seed % 2 == 0) {
            messy += pick(&["", "", "  ", "\t", "\n", "# naïve \\\n"]);
            messy += &words[0];
            for word in &words[1..] {
                messy += pick(&[" ", " ", "\t", "   ", " \\\n", "\\\n  "]);
                messy += word;
            }
            messy += pick(&["\n", "\n", " \t\n", " # a comment\n"]);
        }
        let messy = messy.replace('\n', pick(&["\n", "\r\n", "\r"]));
        let unmarked = messy.trim_start_matches('\u{feff}');
        let marked = format!("\u{feff}{unmarked}");
        let bytes: Vec<u8> = match seed % 5 {
            0 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            1 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            2 => unmarked.chars().map(|letter| letter as u8).collect(),
            _ => messy.clone().into(),
        };
        let expected = triangles(clean(seed).as_bytes()).unwrap();
        assert!(!expected.is_empty());
        assert_eq!(triangles(&bytes), Ok(expected), "seed {seed}: {messy:?}");
    }
}

#[test]
fn a_damaged_file_gives_finite_triangles_or_names_one_of_its_lines() {
    const LIBRARY: &str = "newmtl a\nKd 1 0 0\nmap_Kd -s 2 2 -clamp on my map.png\n";
    let syntax = ["", "/", "-", "\\", "#", "\n", " "];
    let numbers = ["0", "99999999999", "1e39", "3e38", "nan", ","];
    let words = ["é", "\0", "\u{a0}", "f ", "-s "];
    let damage = [&syntax[..], &numbers, &words].concat();
    let (mut loaded, mut refused) = (0, 0);
    for seed in 0..4000 {
        let mut rng = Rng::with_seed(seed);
        let mut bytes = (clean(seed) + LIBRARY).into_bytes();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..bytes.len());
            let end = (at + rng.usize(..4)).min(bytes.len());
            bytes.splice(at..end, damage[rng.usize(..damage.len())].bytes());
        }
        let lines = 1..=text::decode(&bytes).split('\n').count();
        let (_, problems) = library::read(&text::decode(&bytes));
        assert!(problems.iter().all(|it| lines.contains(&it.line)));
        match triangles(&bytes) {
            Ok(values) => {
                let are_finite = values.concat().iter().all(|value| value.is_finite());
                assert!(are_finite, "seed {seed}");
                loaded += 1;
            }
            Err(problem) => {
                assert!(lines.contains(&problem.line), "seed {seed}");
                refused += 1;
            }
        }
    }
    assert!(loaded > 500 && refused > 500, "{loaded} and {refused}");
}

#[test]
fn the_triangles_of_a_concave_face_cover_exactly_its_area() {
    let mut triangulator = Triangulator::default();
    for seed in 0..500 {
        let mut rng = Rng::with_seed(seed);
        let [x, y, z] = [(); 3].map(|()| rng.f32() * 7.0);
        let turn = Quat::from_euler(EulerRot::XYZ, x, y, z);
        let count = rng.usize(4..40);
        let rays = (0..count).map(|at| Vec2::from_angle(at as f32 / count as f32 * TAU));
        let star = rays.map(|ray| ray * (0.1 + rng.f32()));
        let points: Vec<_> = star.map(|point| turn * point.extend(3.0)).collect();
        let triangles = triangulator.cut(&points).as_chunks::<3>().0.iter();
        let triangles = triangles.map(|triangle| triangle.map(|at| points[at as usize]));
        let areas = Vec::from_iter(triangles.map(|it| area_normal(&it).dot(turn * Vec3::Z)));
        // A triangle outside the face would add area, or face the other way.
        assert!(areas.iter().all(|&area| area > -1e-5), "seed {seed}");
        let excess = areas.iter().sum::<f32>() - area_normal(&points).length();
        assert!(excess.abs() < 1e-3, "seed {seed}");
    }
}
