use std::io::Cursor;

use image::{DynamicImage, ImageFormat};

use super::{CORNERS, FACE, Shelf, square};
use crate::harness::*;

/// One texel to a pixel of the square, so nothing is blended.
fn paint(p: Vec2) -> Vec3 {
    ((p + 1.0) / 2.0).extend(0.25)
}

fn image_file(format: ImageFormat, color: impl Fn(Vec2) -> Vec3) -> Vec<u8> {
    let picture = Picture::from_fn(UVec2::splat(40), |p| {
        color((p.as_vec2() - 19.5) * vec2(0.05, -0.05))
    });
    let mut bytes = Cursor::new(Vec::new());
    DynamicImage::from(picture.0)
        .into_rgb8()
        .write_to(&mut bytes, format)
        .unwrap();
    bytes.into_inner()
}

fn png(color: impl Fn(Vec2) -> Vec3) -> Vec<u8> {
    image_file(ImageFormat::Png, color)
}

impl Shelf {
    /// The square, in a material with these lines.
    #[track_caller]
    fn wearing(&mut self, lines: &str, files: &[(&str, &[u8])]) -> Picture {
        let (obj, mtl) = (
            format!("mtllib a.mtl\n{CORNERS}usemtl m\n{FACE}"),
            format!("newmtl m\n{lines}"),
        );
        self.load(
            &[
                &[("model.obj", obj.as_bytes()), ("a.mtl", mtl.as_bytes())],
                files,
            ]
            .concat(),
        )
        .unwrap()
    }
}

#[test]
fn names_may_hold_spaces_and_a_line_may_name_several_libraries() {
    let mut shelf = Shelf::new();
    let faces = "usemtl Material #1\nf 1/1 2/2 3/3\nusemtl Material #2\nf 1/1 3/3 4/4";
    let jpeg = image_file(ImageFormat::Jpeg, |_| Vec3::splat(0.5));
    for libraries in [
        "my first.mtl sub/second #2.mtl",
        "\"my first.mtl\"\nmtllib .\\SUB\\second\\ #2.MTL",
    ] {
        let obj = format!("mtllib {libraries}\n{CORNERS}{faces}");
        let picture = shelf.load(&[
            ("my model.obj", obj.as_bytes()),
            ("my first.mtl", b"newmtl Material #1\nmap_Kd a  b.png"),
            (
                "sub/second #2.mtl",
                b"newmtl Material #2\nKd 1 0 1\nmap_Kd take#2.jpg",
            ),
            ("a  b.png", &png(paint)),
            ("sub/take#2.jpg", &jpeg),
        ]);
        let expected = square(|p| {
            if p.x > p.y {
                paint(p)
            } else {
                vec3(0.5, 0.0, 0.5)
            }
        });
        picture
            .unwrap()
            .assert_is(libraries, |p| (p.x + p.y != 47).then(|| expected.at(p)));
        assert_eq!(shelf.warnings(), [""; 0]);
    }
}

#[test]
fn the_texture_beside_the_model_is_found_however_it_is_named() {
    let mut shelf = Shelf::new();
    for (lines, file) in [
        (
            "map_Kd -blendu on -o 0 0 -s 1 1 1 -mm 0 1 2 wood.png -bm 1",
            "2 wood.png",
        ),
        ("map_Kd maps\\wood.png", "maps/wood.png"),
        ("MAP_KD Maps/WOOD.PNG", "maps/Wood.png"),
        ("map_Kd C:\\Users\\someone\\My Model\\wood.png", "wood.png"),
        ("map_Kd /home/someone/maps/wood.png", "maps/wood.png"),
        ("map_Kd ../../../far/wood.png", "wood.png"),
        ("map_Kd wood.png", "Textures/wood.png"),
        ("map_Kd really a png.jpg", "really a png.jpg"),
        ("Kd 0 0 0\nmap_Kd wood.png # oak", "wood.png"),
    ] {
        shelf
            .wearing(lines, &[(file, &png(paint))])
            .assert_same(lines, &square(paint));
        assert_eq!(shelf.warnings(), [""; 0], "{lines}");
    }
}

#[test]
fn what_is_missing_is_named_once_and_the_model_shows() {
    let mut shelf = Shelf::new();
    let check = |shelf: &Shelf, picture: Picture, warning: &str| {
        picture.assert_same(warning, &square(|_| Vec3::ONE));
        let warnings = shelf.warnings();
        assert!(
            matches!(&warnings[..], [only] if only.contains(warning)),
            "{warnings:?}"
        );
    };
    for (lines, warning) in [
        (
            "Kd 0 0 0\nmap_Kd gone.png\nmap_Ke gone.png",
            "the texture `gone.png` was not found",
        ),
        ("map_Kd junk.png", "junk.png cannot be read"),
        ("Kd 0,5 0,5 0,5", "a.mtl:2: `0,5` has a comma"),
    ] {
        let picture = shelf.wearing(lines, &[("junk.png", b"junk")]);
        check(&shelf, picture, warning);
    }
    for (library, warning) in [
        ("mtllib gone.mtl", "library `gone.mtl` was not found"),
        ("", "the material `m` is in no library"),
    ] {
        let picture = shelf.show(&format!(
            "{library}\n{CORNERS}usemtl m\nf 1 2 3\no other\nf 1 3 4"
        ));
        check(&shelf, picture, warning);
    }
}

#[test]
fn a_texture_may_be_anywhere_among_the_assets_and_nowhere_else() {
    let mut shelf = Shelf::new();
    shelf
        .wearing(
            "map_Kd ../shared/wood.png",
            &[("../shared/wood.png", &png(paint))],
        )
        .assert_same("a sibling folder", &square(paint));

    let outside = shelf.root.path().join("outside.png");
    std::fs::write(&outside, png(paint)).unwrap();
    for path in [
        "../../outside.png",
        "..\\..\\OUTSIDE.png",
        "x/../../../outside.png",
        outside.to_str().unwrap(),
    ] {
        shelf
            .wearing(&format!("map_Kd {path}"), &[])
            .assert_same(path, &square(|_| Vec3::ONE));
        assert!(shelf.warnings()[0].contains("was not found"));
    }
}

#[test]
fn opacity_glow_tiling_and_normal_maps_carry_over() {
    let mut shelf = Shelf::new();
    let glass = square(|_| encode(decode(BACKGROUND).lerp(Vec3::X, 0.25)));
    for lines in ["d 0.25", "Tr 0.75", "d 0.25\nTr 0"] {
        shelf
            .wearing(&format!("Kd 1 0 0\n{lines}"), &[])
            .assert_same(lines, &glass);
    }
    shelf
        .wearing("Kd 0 0 0\nKe 0.1 0.5 0", &[])
        .assert_same("glow", &square(|_| encode(vec3(0.1, 0.5, 0.0))));

    let (wood, holes) = (png(paint), png(|p| Vec3::splat(f32::from(p.x > 0.0))));
    let (tilt, heights) = (png(|_| vec3(0.8, 0.5, 0.9)), png(|_| Vec3::splat(0.9)));
    let files: [(&str, &[u8]); 4] = [
        ("wood.png", &wood),
        ("holes.png", &holes),
        ("tilt.png", &tilt),
        ("heights.png", &heights),
    ];
    let wrapped = |p: Vec2| paint((p + vec2(1.5, 2.0)) % 2.0 - 1.0);
    shelf
        .wearing("map_Kd -o 0.25 0.5 wood.png", &files)
        .assert_same("offset", &square(wrapped));
    let cut = square(|p| if p.x > 0.0 { paint(p) } else { BACKGROUND });
    shelf
        .wearing("map_Kd wood.png\nmap_d holes.png", &files)
        .assert_same("cut-out", &cut);
    let green = |x, _| image::Rgba([0, 255, 0, if x < 20 { 0 } else { u8::MAX }]);
    let mut leaf = Cursor::new(Vec::new());
    (image::RgbaImage::from_fn(40, 40, green).write_to(&mut leaf, ImageFormat::Png)).unwrap();
    shelf
        .wearing(
            "map_Kd wood.png\nmap_d leaf.png",
            &[files[0], ("leaf.png", leaf.get_ref())],
        )
        .assert_same("cut out by alpha", &cut);
    shelf
        .wearing("map_Bump tilt.png", &files)
        .assert_same("normals", &square(|_| encode(Vec3::splat(0.8))));
    shelf
        .wearing("map_Bump heights.png", &files)
        .assert_same("heights", &square(|_| Vec3::ONE));
}

#[test]
fn a_sixteen_bit_png_looks_as_an_eight_bit_one_does() {
    let mut shelf = Shelf::new();
    let grey = |p: Vec2| Vec3::splat(paint(p).x);
    let image = image::load_from_memory(&png(grey)).unwrap();
    for deep in [
        DynamicImage::from(image.to_luma16()),
        image.to_luma_alpha16().into(),
        image.to_rgb16().into(),
    ] {
        let mut bytes = Cursor::new(Vec::new());
        deep.write_to(&mut bytes, ImageFormat::Png).unwrap();
        shelf
            .wearing("map_Kd deep.png", &[("deep.png", bytes.get_ref())])
            .assert_same("16 bits", &square(grey));
    }
}

#[test]
fn a_thousand_missing_textures_are_one_warning() {
    let mut shelf = Shelf::new();
    let (mut obj, mut mtl) = (format!("mtllib a.mtl\n{CORNERS}"), String::new());
    for index in 0..1000 {
        obj += &format!("usemtl m{index}\n{FACE}");
        mtl += &format!("newmtl m{index}\nKd 1 0 0\nmap_Kd C:\\art\\maps\\t{index:03}.png\n");
    }
    let picture = shelf.load(&[("model.obj", obj.as_bytes()), ("a.mtl", mtl.as_bytes())]);
    picture
        .unwrap()
        .assert_same("untextured", &square(|_| Vec3::X));
    let warnings = shelf.warnings();
    assert!(
        matches!(&warnings[..], [only] if only.contains("1000 textures") && only.contains("t000.png")),
        "{warnings:?}"
    );
}

#[test]
fn a_texture_past_the_devices_limit_is_named_and_left_out() {
    let mut shelf = Shelf::new();
    let device = shelf
        .studio
        .world()
        .resource::<bevy::render::renderer::RenderDevice>();
    let limit = device.limits().max_texture_dimension_2d;
    let mut png = std::io::Cursor::new(Vec::new());
    (image::RgbaImage::new(limit + 1, 1).write_to(&mut png, image::ImageFormat::Png)).unwrap();
    let obj = format!("mtllib a.mtl\n{CORNERS}usemtl m\n{FACE}");
    let picture = shelf.load(&[
        ("model.obj", obj.as_bytes()),
        ("a.mtl", b"newmtl m\nKd 1 0 0\nmap_Kd banner.png\n"),
        ("banner.png", png.get_ref()),
    ]);
    picture
        .unwrap()
        .assert_same("untextured", &square(|_| Vec3::X));
    let warnings = shelf.warnings();
    assert!(
        matches!(&warnings[..], [only] if only.contains("banner.png") && only.contains(&format!("allows {limit}"))),
        "{warnings:?}"
    );
}
