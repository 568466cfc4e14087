use std::fs::File;

use super::{CORNERS, FACE, Shelf, on_wall, square};
use crate::harness::*;

#[test]
fn vertices_without_a_colour_are_white() {
    let mut shelf = Shelf::new();
    for red in ["1 0.5 0", "255 127.5 0"] {
        let obj = format!("v -1 -1 0 {red}\nv 1 -1 0 0.5\nv 1 1 0\nv -1 1 0 {red}\nf 1 2 3 4");
        let expected =
            square(|p| encode(decode(vec3(1.0, 0.5, 0.0)).lerp(Vec3::ONE, (p.x + 1.0) / 2.0)));
        shelf.show(&obj).assert_same(red, &expected);
    }
}

#[test]
fn normals_follow_smoothing_groups_or_else_the_angle() {
    let sun = vec3(0.6, 0.0, 0.8);
    let mut shelf = Shelf::lit_from(sun);
    // A roof whose ridge runs down the middle.
    for (rise, groups, is_smooth) in [
        (0.8, ["s 1", "s 1"], true),
        (0.2, ["s 1", "s 2"], false),
        (0.2, ["s off", ""], false),
        (0.2, ["s 0", ""], false),
        (0.2, ["", ""], true),
        (0.8, ["", ""], false),
    ] {
        let [left, right] = groups;
        let obj = format!(
            "v -1 -1 0\nv 0 -1 {rise}\nv 1 -1 0\nv -1 1 0\nv 0 1 {rise}\nv 1 1 0\n{left}\nf 1 2 5\nf 1 5 4\n{right}\nf 2 3 6 5"
        );
        let expected = square(|p| {
            let flat = vec3(rise * p.x.signum(), 0.0, 1.0).normalize();
            let normal = if is_smooth {
                Vec3::Z.lerp(flat, p.x.abs()).normalize()
            } else {
                flat
            };
            encode(Vec3::splat(normal.dot(sun)))
        });
        shelf
            .show(&obj)
            .assert_same(&format!("{rise} {groups:?}"), &expected);
    }
}

#[test]
fn every_form_of_index_gives_the_same_face() {
    let mut shelf = Shelf::lit_from(vec3(0.6, 0.0, 0.8));
    let expected = square(|_| encode(Vec3::splat(0.8)));
    for face in [
        FACE,
        "f 1 2/2 3//1 4/4/1",
        "f -4/-4/-1 -3/-3/-1 -2//-1 -1",
        "f 1 2 3\nf 1// 3/3/ 4",
        "f 1 2 3 4\no no area\nf 1 2 1 2",
    ] {
        shelf
            .show(&format!("{CORNERS}{face}"))
            .assert_same(face, &expected);
        assert_eq!(shelf.warnings(), [""; 0]);
    }
    shelf
        .show(&format!("{FACE}{CORNERS}"))
        .assert_same("faces first", &expected);
    let tilted = CORNERS.replace("vn 0 0 1", "vn 6 0 8");
    shelf
        .show(&format!("{tilted}{FACE}"))
        .assert_same("its own normal", &square(|_| Vec3::ONE));
}

#[test]
fn a_concave_face_is_not_filled_in() {
    let corners =
        "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv .5 1 0\nv .5 -.5 0\nv -.5 -.5 0\nv -.5 1 0\nv -1 1 0\n";
    Shelf::new()
        .show(&format!("{corners}f 1 2 3 4 5 6 7 8"))
        .assert_is("a U", |p| {
            let p = on_wall(p);
            let is_inside = p.abs().max_element() < 1.0 && (p.x.abs() > 0.5 || p.y < -0.5);
            Some(if is_inside { Vec3::ONE } else { BACKGROUND })
        });
}

#[test]
fn any_encoding_and_layout_gives_the_clean_files_picture() {
    let mut shelf = Shelf::new();
    let texts = [
        format!("mtllib café.mtl\n{CORNERS}usemtl rosé\n{FACE}"),
        "newmtl rosé\nKd 1 0.2 0.4\n".into(),
    ];
    let spellings: [(&str, fn(&str) -> Vec<u8>); 9] = [
        ("BOM", |text| format!("\u{feff}{text}").into()),
        ("UTF-16LE", |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        }),
        ("UTF-16BE", |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_be_bytes)
                .collect()
        }),
        ("Windows-1252", |text| {
            text.chars().map(|letter| letter as u8).collect()
        }),
        ("CRLF", |text| text.replace('\n', "\r\n").into()),
        ("CR", |text| text.replace('\n', "\r").into()),
        ("tabs", |text| text.replace(' ', "\t").into()),
        ("continued lines", |text| text.replace(' ', " \\\n ").into()),
        ("comments", |text| text.replace('\n', " #note\n").into()),
    ];
    for (name, spell) in spellings {
        let picture = shelf
            .load(&[
                ("MODEL.OBJ", &spell(&texts[0])),
                ("café.mtl", &spell(&texts[1])),
            ])
            .unwrap();
        picture.assert_same(name, &square(|_| encode(vec3(1.0, 0.2, 0.4))));
        assert_eq!(shelf.warnings(), [""; 0], "{name}");
    }
}

#[test]
fn a_bad_normal_or_uv_is_one_warning_and_the_model_shows() {
    let mut shelf = Shelf::new();
    for (rest, warning) in [
        (
            "f 1//9 2//0 3//-5 4//x",
            "model.obj:10: a normal is missing",
        ),
        ("f 1/9 2/2 3/3 4/4", "model.obj:10: a UV is missing"),
        (
            "vn 0 0 0\nf 1//2 2//2 3//2 4//2",
            "model.obj:11: a normal is missing or has no direction",
        ),
        (
            "f 1 2 3 4\nv 1 2 x",
            "model.obj:11: a vertex that no face uses",
        ),
        (
            "f 1 2 3 4\nf 1 2",
            "model.obj:11: a face with fewer than three",
        ),
    ] {
        shelf
            .show(&format!("{CORNERS}{rest}"))
            .assert_same(rest, &square(|_| Vec3::ONE));
        let warnings = shelf.warnings();
        assert!(
            matches!(&warnings[..], [only] if only.contains(warning)),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_broken_file_is_an_error_with_its_line() {
    let mut shelf = Shelf::new();
    for (rest, error) in [
        (
            "f 1 2 9",
            "model.obj:10: there is no vertex 9; the file has 4",
        ),
        ("f 1 2 0", "model.obj:10: `0` is not the index of a vertex"),
        ("f 1 2 -5", "model.obj:10: `-5` is not"),
        (
            "v 1 2 nan\nf 1 2 5",
            "model.obj:10: `nan` is not a finite number",
        ),
        (
            "\nv 1 2\nf 1 2 5",
            "model.obj:11: a vertex needs three numbers",
        ),
        (
            "v 0,5 1,0 2,0\nf 1 2 3",
            "model.obj:10: `0,5` has a comma, which could be a decimal comma",
        ),
        ("l 1 2\np 3", "model.obj has no faces"),
    ] {
        let message = shelf
            .load(&[("model.obj", format!("{CORNERS}{rest}").as_bytes())])
            .err()
            .unwrap();
        assert!(message.contains(error), "{message}");
    }
    // The file is all holes, so it takes no room.
    File::create(shelf.root.path().join("assets/huge.obj"))
        .unwrap()
        .set_len((512 << 20) + 1)
        .unwrap();
    assert!(
        shelf
            .open("huge.obj".into())
            .err()
            .unwrap()
            .contains("huge.obj: the file is larger than 512 MiB")
    );
}
