//! Screen-space edge detection on depth, normals, colour, and object and material ids. The use of ids follows Malt, and
//! Ian MacLarty's lines for Mars First Logistics.

mod owners;
mod paint;
mod settings;
mod wires;
mod wobble;

use bevy::{
    ecs::entity::EntityHashMap,
    prelude::*,
    render::{Extract, RenderApp},
    shader::load_shader_library,
};

pub use self::settings::{EdgeGroup, Edges};
pub(super) use self::{owners::EdgeOwners, wires::plan_blocks};
use self::{paint::VertexColorEdges, wires::Wired};
use super::shared::edge_detection::{EdgeDetector, EdgeTests, OwnLines};
use crate::{
    geometry::{Redraws, Roles, Visible, redraw},
    render::{
        camera_needs::{CameraNeeds, Needs, NoteNeeds},
        graph::{Graphs, Texture},
    },
    settings::clamp_components,
};

pub(super) fn plugin(app: &mut App) {
    load_shader_library!(app, "paint.wgsl");
    load_shader_library!(app, "wires.wgsl");
    load_shader_library!(app, "wobble.wgsl");
    let noting = (clamp_components::<Edges>, note_needs);
    app.add_plugins((owners::plugin, redraw::<VertexColorEdges>, redraw::<Wired>))
        .add_systems(PostUpdate, noting.in_set(NoteNeeds))
        .sub_app_mut(RenderApp)
        .init_resource::<ExtractedEdges>()
        .add_systems(ExtractSchedule, extract);
}

fn note_needs(cameras: Query<(Entity, &Edges), With<Camera3d>>, mut needs: ResMut<CameraNeeds>) {
    for (camera, edges) in &cameras {
        let Needs { depth, meshes, .. } = needs.of(camera);
        (*depth, meshes.edges) = (true, true);
        meshes.normals = edges.normals && edges.normal_maps;
        meshes.ids |= edges.objects || edges.materials;
        meshes.anchors |= edges.wobbles_on_surfaces();
    }
}

#[derive(Resource, Default, Deref)]
pub(super) struct ExtractedEdges(EntityHashMap<(Edges, Option<OwnLines>)>);

fn extract(
    visible: Extract<Visible>,
    needs: Extract<Res<CameraNeeds>>,
    owners: Extract<EdgeOwners>,
    mut roles: ResMut<Roles>,
    mut extracted: ResMut<ExtractedEdges>,
) {
    extracted.0.clear();
    for (camera, meshes) in visible.under(|it| needs.get(it).meshes.edges) {
        let own_lines = owners.give_roles(camera, &meshes, &mut roles);
        let edges = (owners.edges(camera)).filter(|it| it.style.shows() || own_lines.is_some());
        (extracted.0).extend(edges.map(|it| (camera, (it.clone(), own_lines))));
    }
}

pub(super) fn plan(
    mut graphs: ResMut<Graphs>,
    cameras: Res<ExtractedEdges>,
    (painted, wired): (Res<Redraws<VertexColorEdges>>, Res<Redraws<Wired>>),
) {
    for graph in graphs.in_3d() {
        let (view, layers) = (graph.view, graph.layers);
        let Some((edges, own_lines)) = cameras.0.get(&view.camera) else {
            continue;
        };
        let own_lines = own_lines.as_ref().filter(|_| layers.ids.is_some());
        let style = &edges.style;
        let search = EdgeDetector {
            view,
            style,
            own_lines,
        };
        let prepass = view.prepass_normals.filter(|_| layers.normals.is_none());
        let tests = EdgeTests {
            normals: layers.normals.or(prepass),
            depth_of_normals: prepass.and(view.prepass_depth),
            ids: layers.ids,
            painted: paint::plan(graph, &painted, edges),
            depth: edges.depth.then_some(edges.depth_threshold),
            angle: edges.normals.then_some(edges.normal_threshold),
            color: edges.color.then_some(edges.color_threshold),
            paint: edges.vertex_colors.then_some(edges.color_threshold),
            objects: edges.objects,
            materials: edges.materials,
        };
        let wobble = wobble::plan(graph, edges);
        let seeds = search.find(graph, tests, Texture::DEPTH);
        if edges.wires {
            wires::plan_seeds(graph, &wired, &search, seeds);
        }
        search.draw_scene(graph, seeds, wobble);
    }
}
