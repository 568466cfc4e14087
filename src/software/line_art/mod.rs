//! A scene's lines as an SVG. For each object in turn:
//!
//! 1. [`segments`] lists its silhouettes, creases and borders, and the contours of its alpha mask.
//! 2. [`sight`] splits those into visible and hidden runs, using a depth buffer.
//! 3. [`paths`] joins them, and [`svg`] writes them.
//!
//! No step tests a line against a triangle, so the time is linear in the size of the scene.

mod paths;
mod segments;
mod sight;
mod svg;

use bevy::prelude::*;

use self::sight::DepthTester;
use super::{parallel::in_parallel, scene::SoftwareScene, vertices::pose, view::*};
use crate::{lines::api::FeatureLines, settings::Clamp};

impl SoftwareScene<'_> {
    /// The scene's silhouettes, creases and borders as the text of an SVG file, for a plotter or
    /// for print. Each mesh is a group of joined paths, with its `Name` as the title.
    ///
    /// `lines` says which edges count, and whether hidden ones are left out, faint or dashed. Of its
    /// style, the colour, the width and the weight of inner lines carry over.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_stylize::prelude::*;
    /// let (mesh, material) = (Mesh::from(Cuboid::default()), StandardMaterial::default());
    /// let eye = Transform::from_xyz(2.0, 2.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y);
    /// let lines = FeatureLines { hidden: HiddenLines::Dashed, ..default() };
    /// let svg = SoftwareScene::new(eye, Projection::default())
    ///     .add_mesh(&mesh, &material, None, Transform::IDENTITY)
    ///     .to_svg(&lines, UVec2::new(800, 600))?;
    /// # assert!(svg.contains("stroke-dasharray"));
    /// # Ok::<(), bevy_stylize::SoftwareError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a side of `size` is 0 or over 16384.
    pub fn to_svg(&self, lines: &FeatureLines, size: UVec2) -> Result<String, SoftwareError> {
        let mut lines = lines.clone();
        Clamp::shared().apply(&mut lines);
        let view = View::new(self.eye, &self.projection, size)?;
        let objects = Vec::from_iter(self.objects.iter().filter_map(|it| pose(it, &view)));
        let sight = DepthTester::new(&objects, &view);
        let groups = in_parallel(objects.iter(), |posed| {
            let kinds = segments::of(posed, &lines, &view);
            let paths = kinds.map(|segments| paths::join(&segments, posed.object, &sight));
            let distance = (view.clip_from_world() * posed.object.place.w_axis).w.abs();
            svg::group(posed.object.name, &paths, &lines, view.pixel_size(distance))
        });
        Ok(svg::document(size, self.background, &groups.concat()))
    }
}
