//! Lines. Most scenes are white on white, so that whatever is darker is ink.

mod crowding;
mod edges;
mod feature_lines;
mod highlight;
mod highlight_2d;
mod hull;
mod ids;
mod landscapes;
mod meshes_of_every_kind;
mod other_games;
mod scenes;
mod strokes;
mod style;
mod weight;
mod what_is_seen;
mod wires;

use crate::harness::*;

const SIDE: u32 = 120;
/// The width of a pixel under the studio's own camera.
const PIXEL: f32 = 2.4 / SIDE as f32;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    Hull,
    Features,
    Edges,
}

const METHODS: [Method; 3] = [Method::Hull, Method::Features, Method::Edges];

impl Method {
    /// Makes this the camera's only kind of line.
    fn apply(self, studio: &mut Studio, style: LineStyle) {
        let look = match self {
            Self::Hull => Look {
                outline: Some(MeshOutline { style, ..default() }),
                ..default()
            },
            Self::Features => Look {
                feature_lines: Some(FeatureLines { style, ..default() }),
                ..default()
            },
            Self::Edges => Look {
                edges: Some(Edges { style, ..default() }),
                ..default()
            },
        };
        studio.style(Stylize(look));
    }

    fn shoot(self, studio: &mut Studio) -> Picture {
        self.apply(studio, default());
        studio.shoot()
    }

    /// How far outside the shape the middle of a default line is, in pixels.
    fn offset(self) -> f32 {
        if self == Self::Hull { 1.0 } else { 0.0 }
    }
}

/// A look's lines alone, in black.
fn lines_of(name: &str) -> Stylize {
    let Look {
        outline,
        mut feature_lines,
        mut edges,
        ..
    } = Look::named(name).unwrap();
    (edges.iter_mut().map(|it| &mut it.style))
        .chain(feature_lines.iter_mut().map(|it| &mut it.style))
        .for_each(|it| it.color = Color::BLACK);
    Stylize(Look {
        outline,
        feature_lines,
        edges,
        ..default()
    })
}

fn wide(width: f32) -> LineStyle {
    LineStyle { width, ..default() }
}

fn blank() -> Studio {
    whiten(Studio::sized(SIDE, SIDE))
}

fn whiten(mut studio: Studio) -> Studio {
    studio.app.insert_resource(ClearColor(Color::WHITE));
    studio.style(Msaa::Sample4);
    studio
}

fn add_white(studio: &mut Studio, mesh: impl Into<Mesh>) -> Entity {
    studio.add_unlit(mesh, Vec3::ONE)
}

fn ball(radius: f32) -> Mesh {
    Sphere::new(radius).mesh().uv(64, 32)
}

/// How much of a pixel is covered.
fn ink(picture: &Picture, p: IVec2) -> f32 {
    1.0 - decode(picture.at(p)).y
}

fn total_ink(picture: &Picture) -> f32 {
    picture.points().map(|p| ink(picture, p)).sum()
}

/// The ink in one column between two rows, which is the width of a level line.
fn ink_down(picture: &Picture, x: i32, rows: std::ops::Range<i32>) -> f32 {
    rows.map(|y| ink(picture, ivec2(x, y))).sum()
}

fn ink_across(picture: &Picture, columns: std::ops::Range<i32>, y: i32) -> f32 {
    columns.map(|x| ink(picture, ivec2(x, y))).sum()
}

#[track_caller]
fn assert_near(what: &str, found: f32, expected: f32, tolerance: f32, picture: &Picture) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{what}: {found}, not {expected}; see {:?}",
        picture.keep(what)
    );
}

fn place_white(studio: &mut Studio, mesh: impl Into<Mesh>, place: Transform) -> Entity {
    let entity = add_white(studio, mesh);
    studio.set(entity, place);
    entity
}

/// A shape on screen, as a chain of pixel positions.
type Path = Vec<Vec2>;

fn circle(center: Vec2, radius: f32) -> Path {
    (0..=96)
        .map(|i| center + Vec2::from_angle(i as f32 / 96.0 * std::f32::consts::TAU) * radius)
        .collect()
}

fn rectangle(center: Vec2, half_size: Vec2) -> Path {
    [
        vec2(-1., -1.),
        vec2(1., -1.),
        vec2(1., 1.),
        vec2(-1., 1.),
        vec2(-1., -1.),
    ]
    .map(|corner| center + corner * half_size)
    .into()
}

const CENTER: Vec2 = Vec2::splat(SIDE as f32 / 2.0);

/// Asserts that there is a line all along `paths`, and no ink more than 2.5 pixels from them.
#[track_caller]
fn assert_lines(what: &str, picture: &Picture, paths: &[Path]) {
    let segments: Vec<_> = paths
        .iter()
        .flat_map(|path| path.windows(2))
        .map(|ends| (ends[0], ends[1]))
        .collect();
    for &(start, end) in &segments {
        let steps = start.distance(end).ceil() as u32 + 1;
        for point in (0..=steps).map(|step| start.lerp(end, step as f32 / steps as f32)) {
            let near = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE]
                .map(|step| ink(picture, (point - 0.5).floor().as_ivec2() + step));
            assert!(
                near.iter().any(|&ink| ink > 0.6),
                "{what}: a gap at {point}; see {:?}",
                picture.keep(what)
            );
        }
    }
    for p in picture.points().filter(|&p| ink(picture, p) > 0.1) {
        let point = p.as_vec2() + 0.5;
        let is_near = |&(start, end): &(Vec2, Vec2)| {
            Segment2d::new(start, end)
                .closest_point(point)
                .distance(point)
                < 2.5
        };
        assert!(
            segments.iter().any(is_near),
            "{what}: stray ink at {p}; see {:?}",
            picture.keep(what)
        );
    }
}
