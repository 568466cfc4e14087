//! Inverted hull outlines: draws a mesh's back faces again, extruded in screen space.

mod settings;

use bevy::{
    core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT, ecs::system::lifetimeless::SRes, prelude::*,
    shader::load_shader_library,
};

pub use self::settings::MeshOutline;
use super::shared::{
    edge_detection::{Placement, draw_traced},
    layer::{Layer, composite, layer_key, layers},
    style::LineStyle,
    view::OVER,
};
use crate::{
    geometry::{Cover, Item, Meshes, Primitives, Redraw, Redrawer, Redraws, Seen, redraw},
    render::{
        camera_needs::Needs,
        graph::{DepthTest, Draw, Graph, Graphs, Program, Texture, View, fullscreen},
    },
    style::{Inherited, inherited, tweakable},
};

pub(super) const SHADER: &str = "embedded://bevy_stylize/lines/outline/outline.wgsl";

/// A depth-only draw of the mesh itself, with no extrusion.
const BODY: Program = Program {
    shader: SHADER,
    vertex: Some("body"),
    fragment: None,
    blend: None,
    depth: DepthTest::AndWrite,
};

/// How far skinning and morphs are assumed to enlarge a mesh's rest bounds.
const REACH_OF_POSES: f32 = 1.5;

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "outline.wgsl");
    app.add_plugins((
        inherited::<MeshOutline>,
        tweakable::<MeshOutline>("outline"),
        redraw::<MeshOutline>,
    ));
}

impl Redraw for MeshOutline {
    type Param = SRes<Inherited<Self>>;

    fn is_used(outlines: &Item<Self>, camera: Entity, _: Needs) -> bool {
        outlines.is_used(camera)
    }

    fn has_changed(outlines: &Item<Self>) -> bool {
        outlines.has_changed()
    }

    fn shows_hidden(&self) -> bool {
        self.see_through
    }

    fn of(outlines: &Item<Self>, seen: &Seen) -> Option<(Self, u64)> {
        let own = outlines.get(seen.mesh, seen.camera)?;
        let (style, key) = own.style.on(seen, own.key)?;
        Some((Self { style, ..***own }, key))
    }
}

#[derive(Clone, Copy)]
pub(super) enum HullMode {
    /// The extruded back faces. The mesh itself hides all but their rim.
    Hull,
    /// Only that rim, as a quad on each silhouette edge. This takes many more vertices.
    Fins,
}

impl HullMode {
    /// Chooses fins wherever the hull's interior could show: on a mesh that is translucent, open or cut by the near
    /// plane. An open deforming mesh keeps its hull, since a character's sleeves and collars look right in ink.
    pub fn of(meshes: Meshes, view: &View) -> Self {
        let (geometry, cuts) = (&meshes.geometry, view.cuts());
        let radius = match geometry.is_rigid() {
            true => geometry.radius,
            false => geometry.radius * REACH_OF_POSES,
        };
        let is_cut = |(center, scales): (Vec3, Vec3)| cuts(center, radius * scales.max_element());
        let is_open = || geometry.is_rigid() && !geometry.is_closed || meshes.places().any(is_cut);
        match meshes.cover != Cover::Solid || !meshes.is_double_sided() && is_open() {
            true => Self::Fins,
            false => Self::Hull,
        }
    }

    pub fn draw(
        self,
        view: &View,
        style: &LineStyle,
        meshes: Meshes,
        depth: DepthTest,
    ) -> Option<Draw> {
        let (vertex, primitives) = match self {
            Self::Hull => ("hull", Primitives::BackFaces),
            Self::Fins => ("fins", Primitives::Edges(6)),
        };
        let program = (fullscreen(SHADER, "fragment", OVER).with_vertex(vertex)).testing(depth);
        let picture = style.tint.is_some().then_some(Texture::COLOR);
        let draw = style.draw(view, program).read(1, picture);
        meshes.draw(draw, primitives)
    }
}

pub(super) fn plan<const SEE_THROUGH: bool>(
    mut graphs: ResMut<Graphs>,
    mut redrawer: Redrawer,
    hulls: Res<Redraws<MeshOutline>>,
) {
    for graph in graphs.in_3d() {
        let view = &graph.view.clone();
        let posed = (hulls.posed(view.camera)).filter(|it| it.0.see_through == SEE_THROUGH);
        let mut depth = Texture::DEPTH;
        if SEE_THROUGH && posed.clone().next().is_some() {
            // In a separate depth buffer, only the outlined meshes can occlude the hulls.
            depth = graph.samples(CORE_3D_DEPTH_FORMAT, view.samples);
            let body = |(_, meshes): (_, Meshes)| meshes.draw(Draw::new(BODY), Primitives::Faces);
            graph.pass("line_bodies", (None, depth), posed.clone().filter_map(body));
        }
        for layer in layers(posed.map(|it| (&it.0.style, (&it.0.style, it.1)))) {
            plan_layer(graph, layer, depth);
        }
        let placement = match SEE_THROUGH {
            true => Placement::SeeThrough,
            false => Placement::Outside,
        };
        let traced = (hulls.traced(view.camera)).filter(|it| it.0.see_through == SEE_THROUGH);
        for (hull, trace) in traced {
            draw_traced(
                (graph, &mut redrawer),
                (&hull.style, trace),
                placement,
                Texture::COLOR,
            );
        }
    }
}

fn plan_layer(graph: &mut Graph, layer: Layer<(&LineStyle, Meshes)>, depth: Texture) {
    let view = &graph.view.clone();
    let own = layer_key(&layer.style).map(|_| graph.layer(view.format, view.samples));
    let (targets, mut draws) = ((own.unwrap_or(Texture::COLOR), depth), Vec::new());
    for (style, meshes) in layer.members {
        let test = match meshes.cover {
            Cover::Solid => DepthTest::AndWrite,
            _ => DepthTest::Only,
        };
        let draw = |shape: HullMode| shape.draw(view, style, meshes, test);
        draws.extend(draw(HullMode::of(meshes, view)));
        // Precompile both forms, since the camera may move into the mesh.
        if draws.len() == 1 || !meshes.geometry.is_rigid() {
            let both = [HullMode::Hull, HullMode::Fins]
                .into_iter()
                .filter_map(draw);
            both.for_each(|it| graph.precompile(targets, &it));
        }
    }
    graph.pass("outlines", targets, draws);
    let ways = composite(view, &layer.style, targets.0);
    for (thins_out, draw) in [false, true].into_iter().zip(ways) {
        let is_on = own.is_some() && thins_out == (layer.style.clearance > 0.0);
        graph.pass_if(is_on, "line_layer", Texture::COLOR, [draw]);
    }
}
