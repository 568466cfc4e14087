//! Extracts all `Unfiltered` entities and their descendants, for non-meshes: sprites, text, gizmos and particles.

use bevy::{
    prelude::*,
    render::{
        Extract, RenderApp,
        sync_world::{MainEntity, MainEntityHashSet},
    },
};

use crate::{render::camera_needs::CameraNeeds, style::Unfiltered};

pub(super) fn plugin(app: &mut App) {
    let render_app = app.sub_app_mut(RenderApp);
    (render_app.init_resource::<UnfilteredEntities>())
        .add_systems(ExtractSchedule, UnfilteredEntities::extract);
}

/// Empty while no camera has effects.
#[derive(Resource, Default, Deref)]
pub(crate) struct UnfilteredEntities(MainEntityHashSet);

impl UnfilteredEntities {
    pub fn extract(
        roots: Extract<Query<Entity, (With<Unfiltered>, Without<Camera>)>>,
        children: Extract<Query<&Children>>,
        needs: Extract<Res<CameraNeeds>>,
        mut unfiltered: ResMut<UnfilteredEntities>,
    ) {
        let has_effects = needs.cameras.values().any(|it| it.mask);
        let roots = roots.iter().take_while(|_| has_effects);
        let all = roots.flat_map(|root| children.iter_descendants(root).chain([root]));
        unfiltered.0 = all.map(MainEntity::from).collect();
    }
}
