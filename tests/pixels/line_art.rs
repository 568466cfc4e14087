//! Line art as an SVG, rasterised by resvg.

use std::fs;

use resvg::{tiny_skia, usvg};

use crate::{
    harness::{programs::*, *},
    web_cases::own_materials::{self, Shear, extend},
};

const SIZE: UVec2 = uvec2(240, 240);

pub fn rasterise(svg: &str) -> Picture {
    let tree = usvg::Tree::from_str(svg, &default(), &default()).unwrap();
    let size = tree.size().to_int_size();
    let mut pixels = tiny_skia::Pixmap::new(size.width(), size.height()).unwrap();
    pixels.fill(tiny_skia::Color::WHITE);
    resvg::render(&tree, default(), &mut pixels.as_mut());
    Picture(image::RgbaImage::from_raw(size.width(), size.height(), pixels.take()).unwrap())
}

/// The share of one picture's ink that lies within a pixel of the other's.
pub fn share_near(one: &Picture, other: &Picture) -> f32 {
    let is_ink = |picture: &Picture, p, limit| picture.at(p).max_element() < limit;
    let ink = Vec::from_iter(one.points().filter(|&p| is_ink(one, p, 0.3)));
    assert!(ink.len() > 200, "only {} pixels of ink", ink.len());
    let around =
        |p: IVec2| [IVec2::ZERO, IVec2::X, IVec2::Y, -IVec2::X, -IVec2::Y].map(|step| p + step);
    let near = ink
        .iter()
        .filter(|&&p| around(p).into_iter().any(|p| is_ink(other, p, 0.75)));
    near.count() as f32 / ink.len() as f32
}

fn svg_of(studio: &mut Studio, lines: &FeatureLines) -> String {
    let scene = SoftwareScene::from_world(studio.app.world(), studio.camera).unwrap();
    scene.to_svg(lines, SIZE).unwrap()
}

fn white_studio() -> Studio {
    let mut studio = Studio::with(SIZE, own_materials::plugin);
    studio.app.insert_resource(ClearColor(Color::WHITE));
    studio.style((Msaa::Sample4, FeatureLines::default()));
    studio
}

#[test]
fn it_matches_feature_lines_for_skins_cut_outs_any_material_and_a_floor_behind_the_eye() {
    let mut studio = white_studio();
    let turned = |x, y, z| {
        Transform::from_xyz(x, y, z).with_rotation(Quat::from_euler(EulerRot::XYZ, 0.6, 0.5, 0.1))
    };
    let mut disc = Picture::from_fn(UVec2::splat(200), |_| Vec3::ONE);
    (disc.0.enumerate_pixels_mut()).for_each(|(x, y, texel)| {
        texel[3] = 255 * u8::from(uvec2(x, y).as_vec2().distance(Vec2::splat(99.5)) < 60.0)
    });
    let leaf = StandardMaterial {
        unlit: true,
        alpha_mode: AlphaMode::Mask(0.5),
        ..studio.asset(meshes::texture(&disc)).into()
    };
    let leaf = studio.add(meshes::square(1.4), leaf);
    studio.set(leaf, turned(0.5, 0.3, 1.0));
    let shapes: [(Mesh, _); 3] = [
        (Torus::new(0.3, 0.7).into(), turned(-0.4, 0.4, 0.0)),
        (Cuboid::from_length(0.8).into(), turned(0.3, -0.1, -0.5)),
        (
            Cuboid::new(1.2, 0.1, 14.0).into(),
            Transform::from_xyz(0.0, -1.0, 0.0),
        ),
    ];
    let [_, cube, _] = shapes.map(|(mesh, place)| {
        let entity = studio.add_unlit(mesh, Vec3::ONE);
        studio.set(entity, place);
        entity
    });
    let unmoved = Shear::<true> { slope: Vec4::ZERO };
    extend(studio.world(), cube, unmoved);
    let arm = Cylinder::new(0.15, 1.2).mesh().segments(8).build();
    let arm = studio.add_unlit(meshes::skinned(arm, |it| it.y / 1.2 + 0.5), Vec3::ONE);
    meshes::add_joints(&mut studio, arm, turned(-0.7, -0.6, 0.9));

    for projection in [Projection::default(), Studio::orthographic(2.8)] {
        studio.style(projection);
        let gpu = studio.shoot();
        let drawn = rasterise(&svg_of(&mut studio, &default()));
        let shares = [share_near(&drawn, &gpu), share_near(&gpu, &drawn)];
        assert!(
            shares[0] >= 0.98 && shares[1] >= 0.97,
            "{shares:?}; see {:?} and {:?}",
            drawn.keep("svg"),
            gpu.keep("not svg")
        );
    }
}

/// The corners of each path in the groups of this class.
fn paths(svg: &str, class: &str) -> Vec<Vec<Vec2>> {
    let document = usvg::roxmltree::Document::parse(svg).unwrap();
    let groups = document
        .descendants()
        .filter(|it| it.attribute("class") == Some(class));
    let data = groups
        .flat_map(|it| it.children())
        .filter_map(|it| it.attribute("d"));
    let corners = |data: &str| {
        let mut all = Vec::from_iter(data.trim_matches(['M', 'Z']).split('L').map(|pair| {
            let (x, y) = pair.split_once(' ').unwrap();
            vec2(x.parse().unwrap(), y.parse().unwrap())
        }));
        all.extend(data.ends_with('Z').then(|| all[0]));
        all
    };
    data.map(corners).collect()
}

fn length(paths: &[Vec<Vec2>]) -> f32 {
    (paths.iter().flat_map(|it| it.windows(2)))
        .map(|ends| ends[0].distance(ends[1]))
        .sum()
}

#[test]
fn paths_are_joined_and_hidden_ones_removed_or_dashed() {
    let (material, eye) = (
        StandardMaterial::default(),
        Transform::from_xyz(0.0, 0.0, 4.0),
    );
    let draw = |mesh: &Mesh, turn: Quat, hidden| {
        let lines = FeatureLines {
            hidden,
            ..default()
        };
        SoftwareScene::new(eye, Studio::orthographic(2.4))
            .add_mesh(mesh, &material, None, Transform::from_rotation(turn))
            .to_svg(&lines, SIZE)
            .unwrap()
    };
    let sheet = Plane3d::new(Vec3::Z, Vec2::splat(0.5))
        .mesh()
        .subdivisions(9)
        .build();
    let square = paths(&draw(&sheet, Quat::IDENTITY, default()), "visible");
    assert!(
        matches!(&square[..], [only] if only.len() <= 6),
        "{square:?}"
    );
    assert!((length(&square) - 400.0).abs() < 0.1);

    // Of the four edges along each axis, one is hidden.
    let turn = Quat::from_euler(EulerRot::XYZ, 0.5, 0.6, 0.0);
    let each: f32 = Vec3::AXES
        .iter()
        .map(|&axis| 100.0 * (turn * axis).xy().length())
        .sum();
    let [omitted, dashed] = [HiddenLines::Omitted, HiddenLines::Dashed]
        .map(|hidden| draw(&Cuboid::default().into(), turn, hidden));
    let visible = paths(&omitted, "visible");
    assert!(
        visible.len() <= 4 && (length(&visible) - 3.0 * each).abs() < 6.0,
        "{visible:?}"
    );
    assert!(paths(&omitted, "hidden").is_empty());
    assert!(
        (length(&paths(&dashed, "hidden")) - each).abs() < 6.0,
        "{dashed}"
    );
    let ink = |svg: &str| {
        let picture = rasterise(svg);
        picture.points().map(|p| 1.0 - picture.at(p).x).sum::<f32>()
    };
    // Two wide, at half strength, and 0.6 of it is dashes.
    let added = (ink(&dashed) - ink(&omitted)) / each;
    assert!((added - 0.6).abs() < 0.1, "{added}");
}

#[test]
fn a_name_cannot_break_the_file() {
    let mut studio = white_studio();
    let cube = studio.add_unlit(Cuboid::default(), Vec3::ONE);
    studio.set(cube, Name::new("</title><script>a & \"b\" ]]> 'é'\0"));
    studio.shoot();
    let svg = svg_of(&mut studio, &default());
    let document = usvg::roxmltree::Document::parse(&svg).unwrap();
    let titles = document.descendants().filter(|it| it.has_tag_name("title"));
    assert_eq!(
        Vec::from_iter(titles.filter_map(|it| it.text())),
        ["</title><script>a & \"b\" ]]> 'é'\u{fffd}"]
    );
}

/// How much of what `render` writes as an SVG lies near its `feature-lines`.
pub fn share_of_command(model: Option<&std::path::Path>) -> f32 {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("drawing.svg");
    let mut command = example("render");
    command.env("VK_ICD_FILENAMES", folder.path().join("no driver.json"));
    let output = command
        .args(model)
        .args(["--size", "640x480", "--out"])
        .arg(&out)
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", stderr(&output));
    let drawn = rasterise(&fs::read_to_string(out).unwrap());
    // Only the lines are dark.
    let flags = "--size 640x480 --look feature-lines --background ffffff --set shading=hatching --set shading.density=0 --set shading.medium.ink=ffffff --set tonemapping=none";
    let gpu = render(model, flags);
    drawn.keep("svg of the command");
    gpu.keep("picture of the command");
    share_near(&drawn, &gpu)
}

#[test]
fn the_command_writes_the_harbour_with_no_driver_and_refuses_a_look_with_no_lines() {
    // The SVG keeps the seams of flush meshes, such as the foam on the water, and the GPU drops them.
    let share = share_of_command(None);
    assert!(share >= 0.95, "{share}");

    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("oil.svg");
    let output = example("render")
        .args(["--look", "oil", "--out"])
        .arg(&out)
        .output()
        .unwrap();
    assert!(
        stderr(&output).contains("`oil` has none") && !output.status.success() && !out.exists()
    );
}
