//! A scene's lines as an SVG. For each object in turn:
//!
//! 1. [`segments`] lists its silhouettes, creases and borders, and where a cut-out ends.
//! 2. [`sight`] splits those into what shows and what is hidden, by a depth buffer.
//! 3. [`paths`] joins them, and [`svg`] writes them.
//!
//! No step compares a line with a triangle, so the time grows only as the scene does.

mod paths;
mod point;
mod segments;
mod sight;
mod svg;

use bevy::prelude::*;

use self::{sight::Sight, svg::Svg};
use super::{error::SoftwareError, parallel::in_parallel, scene::SoftwareScene, vertices};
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
        let clip_from_view = self.clip_from_view(size)?;
        let clip_from_world = clip_from_view * Mat4::from(self.eye.affine().inverse());
        let posed = (self.objects.iter()).map(|it| (it, vertices::pose(it, clip_from_world)));
        let objects = Vec::from_iter(posed);
        let sight = Sight::new(&objects, (self.eye, clip_from_view), size);

        let drawn = in_parallel(objects.iter(), |(object, posed)| {
            let kinds = segments::of(object, posed, &lines, &sight);
            kinds.map(|segments| paths::join(&segments, object, &sight))
        });
        let distance = |place: Mat4| (clip_from_world * place.w_axis).w.abs();
        let mut svg = Svg::new(&lines, size, self.background);
        for ((object, _), paths) in objects.iter().zip(drawn) {
            svg.add(
                object.name,
                &paths,
                sight.pixel_size(distance(object.place)),
            );
        }
        Ok(svg.finish())
    }
}
