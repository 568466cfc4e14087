//! Warns of components that do nothing with a 2D camera.

use bevy::{camera::visibility::VisibilityClass, platform::collections::HashSet, prelude::*};

use crate::{
    lines::api::{Edges, FeatureLines, MeshOutline},
    post::effects::api::Pixelate,
    shading::api::{Shading, TextureFilter},
    style::{MaterialTweaks, StyleSystems},
    world::api::{CloudShadows, Fog, RetroGeometry, Sky},
};

pub(super) fn plugin(app: &mut App) {
    let warn = (warn_of_3d_parts, warn_of_3d_styles).after(StyleSystems::ApplyLooks);
    app.add_systems(PostUpdate, warn.run_if(any_with_component::<Camera2d>));
}

fn warn_of_3d_parts(
    cameras: Query<(NameOrEntity, EntityRef), With<Camera2d>>,
    mut told: Local<HashSet<&'static str>>,
) {
    for (camera, parts) in &cameras {
        let block_edges = parts.get::<Pixelate>().is_some_and(|it| it.edges.is_some());
        // The warning uses the field names of `Look`.
        let all = [
            ("shading", parts.contains::<Shading>()),
            ("texture_filter", parts.contains::<TextureFilter>()),
            ("outline", parts.contains::<MeshOutline>()),
            ("feature_lines", parts.contains::<FeatureLines>()),
            ("edges", parts.contains::<Edges>()),
            ("material_tweaks", parts.contains::<MaterialTweaks>()),
            ("pixelate.edges", block_edges),
            ("sky", parts.contains::<Sky>()),
            ("fog", parts.contains::<Fog>()),
            ("cloud_shadows", parts.contains::<CloudShadows>()),
            ("retro_geometry", parts.contains::<RetroGeometry>()),
        ];
        let new = (all.into_iter()).filter(|&(name, is_there)| is_there && told.insert(name));
        let names = Vec::from_iter(new.map(|(name, _)| name)).join(", ");
        if !names.is_empty() {
            warn!(
                "the 2D camera {camera} draws its effects, and leaves out what needs meshes or depth: {names}"
            );
        }
    }
}

fn warn_of_3d_styles(
    styled: Query<NameOrEntity, (Without<Camera>, With<MeshOutline>)>,
    deep: Query<(), With<Camera3d>>,
    flat: Query<(), (With<VisibilityClass>, Without<Mesh3d>)>,
) {
    // Only drawn entities have a `VisibilityClass`, so this skips the root of a scene that is still loading.
    if deep.is_empty()
        && let Some(name) = styled.iter().find(|it| flat.contains(it.entity))
    {
        warn_once!("{name} has no line round it: MeshOutline needs a 3D mesh. Use a Highlight");
    }
}
