//! Tells materials how large a logical pixel is, which Bevy's view uniform does not.
//!
//! The answer is part of each material's own uniform, since with fog WebGL2 has no binding to spare.

use bevy::{
    camera::CameraUpdateSystems,
    prelude::*,
    render::extract_resource::{ExtractResource, ExtractResourcePlugin},
};

use crate::{shading::restyle::EditedMaterials, style::StyleSystems};

/// Each column is a viewport's width, height and scale factor. The first has the factor that most
/// cameras share, and no size, so that resizing a window seldom changes this.
#[derive(Resource, ExtractResource, Clone, Default, PartialEq)]
pub struct PixelScales(pub Mat4);

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<PixelScales>()
        .add_plugins(ExtractResourcePlugin::<PixelScales>::default())
        .add_systems(
            PostUpdate,
            measure
                .after(CameraUpdateSystems)
                .in_set(StyleSystems::Restyle),
        );
}

/// Keeps the table up to date in every `M`.
pub fn follow_pixel_scales<M: Material>(app: &mut App) {
    let rebind = rebind::<M>.run_if(resource_changed::<PixelScales>);
    app.add_systems(
        PostUpdate,
        rebind.after(measure).in_set(StyleSystems::Restyle),
    );
}

fn measure(cameras: Query<&Camera, With<Camera3d>>, mut scales: ResMut<PixelScales>) {
    let mut views: Vec<_> = (cameras.iter())
        .filter(|camera| camera.is_active)
        .filter_map(|camera| {
            let size = camera.physical_viewport_size()?.as_vec2();
            let factor = camera.target_scaling_factor()?;
            factor.is_normal().then_some(size.extend(factor))
        })
        .collect();
    // Of two factors that are as common, the larger is more likely a window's, and wins.
    views.sort_by_key(|view| [view.z, view.y, view.x].map(f32::to_bits));
    let sharers = |factor: &f32| views.iter().filter(|view| view.z == *factor).count();
    let usual = (views.iter().map(|view| view.z).max_by_key(sharers)).unwrap_or(1.0);
    let mut exceptions: Vec<_> = views.iter().filter(|view| view.z != usual).collect();
    exceptions.dedup();

    let mut columns = Mat4::ZERO;
    columns.x_axis.z = usual;
    for (column, view) in (1..4).zip(exceptions) {
        *columns.col_mut(column) = view.extend(0.0);
    }
    scales.set_if_neq(PixelScales(columns));
}

fn rebind<M: Material>(mut materials: ResMut<Assets<M>>, mut edited: ResMut<EditedMaterials>) {
    // Visiting a material marks it as changed.
    edited.extend(materials.iter_mut().map(|(id, _)| id.untyped()));
}
