//! Draws which object, material and paint each sample shows, and which line it has of its own. The
//! idea is that of Malt, and of Ian MacLarty's lines for Mars First Logistics.

use core::hash::{BuildHasher, Hash};

use bevy::{
    ecs::system::{SystemParam, SystemParamItem},
    platform::hash::FixedHasher,
    prelude::*,
    render::render_resource::{ShaderType, TextureFormat},
    shader::load_shader_library,
};

use super::{
    owners::{EdgeOwners, OwnLine},
    settings::{EdgeGroup, Edges},
};
use crate::{
    geometry::{
        DepthTest, Details, Draw, Faces, Opacity, Planner, Primitives, Program, Redraw, Redraws,
        Seen, Tracing, View, ViewTexture, fill, redraw,
    },
    lines::shared::search::Search,
    render::camera_needs::CameraNeeds,
    style::{Inherited, inherited_marker},
};

const SHADER: &str = "embedded://bevy_stylize/lines/edges/identify.wgsl";
const FACES: Program = meshes(Primitives::Faces);
const FRONT_FACES: Program = meshes(Primitives::FrontFaces);
const PAINTED: Program = meshes(Primitives::Corners);
const TRACED: Program = fill(SHADER, "traced", None);

const fn meshes(primitives: Primitives) -> Program {
    Program {
        vertex: Some((SHADER, "vertex", primitives)),
        fragment: Some((SHADER, "fragment")),
        blend: None,
        depth: DepthTest::Again,
    }
}

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "identify.wgsl");
    app.add_plugins((inherited_marker::<EdgeGroup>, redraw::<Identified>));
}

impl Edges {
    fn tells_meshes_apart(&self) -> bool {
        self.objects || self.materials || self.vertex_colors
    }
}

#[derive(Clone)]
pub struct Identified {
    own: Option<OwnLine>,
    /// If they are unknown, a depth test would let it claim what shows through it, so a shader
    /// compares depths.
    drawn: Faces,
    details: Details,
}

#[derive(SystemParam)]
pub struct Objects<'w, 's> {
    owners: EdgeOwners<'w, 's>,
    groups: Res<'w, Inherited<EdgeGroup>>,
    children: Query<'w, 's, (&'static Mesh3d, &'static ChildOf)>,
}

fn number(of: impl Hash) -> u16 {
    (FixedHasher.hash_one(of) >> 32) as u16
}

impl Redraw for Identified {
    type Param = Objects<'static, 'static>;
    const READS_DEPTH: bool = false;
    const TRACES: Tracing = Tracing::AllButCutOuts;

    fn is_used(objects: &SystemParamItem<Self::Param>, camera: Entity, _: &CameraNeeds) -> bool {
        let edges = objects.owners.edges(camera);
        edges.is_some_and(|it| it.tells_meshes_apart() || objects.owners.any_own_lines())
    }

    fn has_changed(objects: &SystemParamItem<Self::Param>) -> bool {
        objects.owners.has_changed() || objects.groups.has_changed()
    }

    fn of(objects: &SystemParamItem<Self::Param>, seen: &Seen) -> [Option<(Self, u64)>; 2] {
        let owners = &objects.owners;
        let (own, key) = owners.own_line(seen);
        let Some(edges) = (owners.edges(seen.camera))
            .filter(|it| owners.is_searched(seen) && (it.tells_meshes_apart() || own.is_some()))
        else {
            return [None, None];
        };
        let material = owners.opacities.material(seen.mesh);
        if edges.materials && material.is_none() {
            warn_once!(
                "Edges::materials cannot tell apart materials whose type has no StylizeMaterialPlugin"
            );
        }
        let drawn = match seen.opacity == Opacity::CutOut || edges.vertex_colors {
            true => Faces::Unknown,
            false => owners.opacities.faces(seen.mesh),
        };
        // Asking for what wires need too spares working each mesh out twice.
        let details = Details {
            chains: edges.wires,
            paint: edges.vertex_colors,
        };
        [
            Some((
                Self {
                    own,
                    drawn,
                    details,
                },
                key ^ drawn as u64,
            )),
            None,
        ]
    }

    fn details(&self) -> Details {
        self.details
    }

    fn tags(objects: &SystemParamItem<Self::Param>, mesh: Entity) -> [u16; 2] {
        // Bevy spawns each primitive of a glTF's mesh as a child of its node.
        let node = objects.children.get(mesh).ok().filter(|(asset, _)| {
            (asset.0.path().and_then(|path| path.label()))
                .is_some_and(|it| it.contains("/Primitive"))
        });
        let object = match objects.groups.own(mesh) {
            Some(group) => Err(group.0),
            None => Ok(node.map_or(mesh, |(_, node)| node.parent())),
        };
        [
            number(object),
            number(objects.owners.opacities.material(mesh)),
        ]
    }
}

#[derive(ShaderType)]
struct IdentifyUniform {
    /// Transparent if the colour is the camera's.
    ink: Vec4,
    /// Whether objects count, and whether materials.
    counts: UVec2,
    /// As a share of the widest, or below 0 if the line is the camera's.
    width: f32,
    paint_threshold: f32,
}

pub fn widest_own_line(meshes: &Redraws<Identified>, view: &View, edges: &Edges) -> Option<f32> {
    let lines = meshes.styles(view.camera).filter_map(|it| it.own.as_ref());
    lines
        .map(|own| own.applied_to(&edges.style).width)
        .reduce(f32::max)
}

pub fn plan(
    planner: &mut Planner,
    meshes: &Redraws<Identified>,
    search: &Search,
    edges: &Edges,
) -> Option<ViewTexture> {
    let view = search.view;
    let format = match search.own_width {
        Some(_) => TextureFormat::Rgba16Uint,
        None if edges.vertex_colors => TextureFormat::Rg16Uint,
        None if edges.tells_meshes_apart() => TextureFormat::R16Uint,
        None => return None,
    };
    let draw = |program, Identified { own, .. }: &Identified| {
        let widest = search.own_width.unwrap_or(0.0).max(1e-6);
        let uniform = IdentifyUniform {
            ink: (own.as_ref().and_then(|it| it.color))
                .map_or(Vec4::ZERO, |it| it.to_linear().to_vec4()),
            counts: uvec2(edges.objects.into(), edges.materials.into()),
            width: own
                .as_ref()
                .map_or(-1.0, |it| it.applied_to(&edges.style).width / widest),
            paint_threshold: edges.color_threshold,
        };
        Draw::new(program).uniform(2, &uniform)
    };
    let posed = |are_tested| {
        let chosen = (meshes.posed(view.camera))
            .filter(move |it| (it.0.drawn == Faces::Unknown) == are_tested);
        chosen.map(move |(style, meshes)| {
            let is_painted = edges.vertex_colors && meshes.geometry().is_painted;
            let program = match style.drawn {
                _ if is_painted => &PAINTED,
                Faces::Front => &FRONT_FACES,
                Faces::All | Faces::Unknown => &FACES,
            };
            (draw(program, style).define("PAINTED", is_painted))
                .define("TESTED", are_tested)
                .read_at(0, are_tested.then_some(ViewTexture::Depth))
                .meshes(meshes)
        })
    };
    let ids = planner.samples(view, format);
    let targets = (Some(ids.clone()), Some(ViewTexture::Depth));
    planner.pass(view, "edges_ids", targets, posed(false));

    let mut draws = Vec::from_iter(posed(true));
    for (style, trace) in meshes.traced(view.camera) {
        if edges.vertex_colors {
            warn_once!(
                "Edges::vertex_colors draws nothing on meshes that a shader moves, or that are kept only in the render world"
            );
        }
        let depth = planner.depth_of(view, ([], trace), view.samples, true);
        draws.extend(depth.map(|depth| draw(&TRACED, style).read(depth).read(ViewTexture::Depth)));
    }
    if !draws.is_empty() {
        planner.pass(view, "edges_tested_ids", (Some(ids.clone()), None), draws);
    }
    Some(ids)
}
