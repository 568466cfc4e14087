//! What is `Unfiltered` and need not be a mesh: sprites, text, gizmos and particles.

use bevy::{
    ecs::entity::EntityHashSet,
    prelude::*,
    render::{
        Extract, RenderApp,
        sync_world::{MainEntity, MainEntityHashSet},
    },
};

use crate::{render::camera_needs::CameraNeeds, style::Unfiltered};

pub(super) fn plugin(app: &mut App) {
    (app.sub_app_mut(RenderApp)
        .init_resource::<UnfilteredEntities>())
    .add_systems(ExtractSchedule, extract);
}

#[derive(Resource, Default)]
pub(crate) struct UnfilteredEntities {
    pub entities: MainEntityHashSet,
    /// Those whose effects must spare them, if there are any.
    pub cameras: EntityHashSet,
}

fn extract(
    roots: Extract<Query<Entity, (With<Unfiltered>, Without<Camera>)>>,
    children: Extract<Query<&Children>>,
    needs: Extract<Res<CameraNeeds>>,
    mut unfiltered: ResMut<UnfilteredEntities>,
) {
    *unfiltered = default();
    if !needs.mask.is_empty() && !roots.is_empty() {
        let all = (roots.iter()).flat_map(|root| children.iter_descendants(root).chain([root]));
        unfiltered.entities = all.map(MainEntity::from).collect();
        unfiltered.cameras = needs.mask.clone();
    }
}
