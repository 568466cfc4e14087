//! What there is to draw.

use core::f32::consts::PI;

use bevy::{
    camera::Exposure,
    prelude::*,
    render::render_resource::{Extent3d, TextureDimension, TextureFormat},
};

use super::{
    error::SoftwareError,
    lighting::{Light, Lighting},
    mode::SoftwareMode,
    object::Object,
    raster::Raster,
    texture::{Texture, encode},
    vertices, wireframe,
};

const MAX_SIDE: u32 = 16384;

/// Meshes, lights and a camera, to be drawn into an `Image` or an SVG with no GPU, driver or app.
///
/// It has no shadows, fog, normal maps, mip levels or tonemapping.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_stylize::prelude::*;
/// let (mesh, material) = (Mesh::from(Torus::default()), StandardMaterial::default());
/// let eye = Transform::from_xyz(0.0, 2.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y);
/// let thumbnail = SoftwareScene::new(eye, Projection::default())
///     .add_mesh(&mesh, &material, None, Transform::IDENTITY)
///     .add_directional_light(&DirectionalLight::default(), eye)
///     .render(&SoftwareMode::Phong(Phong::default()), UVec2::new(128, 128))?;
/// # Ok::<(), bevy_stylize::SoftwareError>(())
/// ```
pub struct SoftwareScene<'a> {
    /// What shows where there is nothing. Default transparent.
    pub background: Color,
    /// The ambient light, in the units of Bevy's: its colour × brightness. Default black.
    pub ambient: LinearRgba,
    /// As on a camera. Default Bevy's.
    pub exposure: Exposure,
    /// Takes four samples for each pixel, except in a wireframe. Default false.
    pub anti_alias: bool,
    pub(super) eye: GlobalTransform,
    projection: Projection,
    lights: Vec<Light>,
    pub(super) objects: Vec<Object<'a>>,
}

impl<'a> SoftwareScene<'a> {
    /// An empty scene, seen from `eye`.
    pub fn new(eye: impl Into<GlobalTransform>, projection: Projection) -> Self {
        Self {
            background: Color::NONE,
            ambient: LinearRgba::BLACK,
            exposure: default(),
            anti_alias: false,
            eye: eye.into(),
            projection,
            lights: Vec::new(),
            objects: Vec::new(),
        }
    }

    /// Adds a mesh. `texture` is the image of the material's `base_color_texture`.
    pub fn add_mesh(
        &mut self,
        mesh: &'a Mesh,
        material: &'a StandardMaterial,
        texture: Option<&'a Image>,
        place: impl Into<GlobalTransform>,
    ) -> &mut Self {
        let readable = texture.and_then(Texture::new);
        if texture.is_some() && readable.is_none() {
            warn_once!(
                "the software renderer leaves out textures that are compressed or kept only on the GPU"
            );
        }
        let glow = if material.emissive_texture.is_none() {
            material.emissive.to_vec3()
        } else {
            Vec3::ZERO
        };
        self.objects.push(Object {
            name: None,
            mesh,
            has_material: true,
            material,
            texture: readable,
            glow: glow.into(),
            place: place.into().to_matrix(),
            joints: Vec::new(),
            morph_weights: &[],
        });
        self
    }

    /// Adds a sun, which shines the way that `place` faces.
    pub fn add_directional_light(
        &mut self,
        light: &DirectionalLight,
        place: impl Into<GlobalTransform>,
    ) -> &mut Self {
        let towards = place.into().affine().matrix3.z_axis.normalize_or_zero();
        self.add_light(
            towards.extend(0.0),
            light.color,
            light.illuminance,
            f32::INFINITY,
            None,
        )
    }

    /// Adds a lamp.
    pub fn add_point_light(
        &mut self,
        light: &PointLight,
        place: impl Into<GlobalTransform>,
    ) -> &mut Self {
        self.add_light(
            place.into().translation().extend(1.0),
            light.color,
            light.intensity / (4.0 * PI),
            light.range,
            None,
        )
    }

    /// Adds a lamp that shines the way that `place` faces.
    pub fn add_spot_light(
        &mut self,
        light: &SpotLight,
        place: impl Into<GlobalTransform>,
    ) -> &mut Self {
        let place = place.into().affine();
        let cone = (
            -place.matrix3.z_axis.normalize_or_zero(),
            light.outer_angle.cos(),
            light.inner_angle.cos(),
        );
        self.add_light(
            place.translation.extend(1.0),
            light.color,
            light.intensity / (4.0 * PI),
            light.range,
            Some(cone),
        )
    }

    fn add_light(
        &mut self,
        place: Vec4,
        color: Color,
        strength: f32,
        range: f32,
        cone: Option<(Vec3A, f32, f32)>,
    ) -> &mut Self {
        let color = Vec3A::from(color.to_linear().to_vec3()) * strength;
        self.lights.push(Light {
            place,
            color,
            range,
            cone,
        });
        self
    }

    pub(super) fn clip_from_view(&self, size: UVec2) -> Result<Mat4, SoftwareError> {
        if size.min_element() == 0 || size.max_element() > MAX_SIDE {
            return Err(SoftwareError::Size { size });
        }
        let mut projection = self.projection.clone();
        projection.update(size.x as f32, size.y as f32);
        Ok(projection.get_clip_from_view())
    }

    /// Draws the scene on all cores. The image is sRGB, with its colours multiplied by alpha, as
    /// a camera's is.
    ///
    /// # Errors
    ///
    /// If a side of `size` is 0 or over 16384.
    pub fn render(&self, mode: &SoftwareMode, size: UVec2) -> Result<Image, SoftwareError> {
        let (clip_from_view, eye) = (self.clip_from_view(size)?, self.eye.to_matrix());
        let view_from_world = Mat4::from(self.eye.affine().inverse());
        let posed = self
            .objects
            .iter()
            .filter(|it| it.has_material)
            .map(|object| {
                (
                    object,
                    vertices::pose(object, clip_from_view * view_from_world),
                )
            });
        let mut objects: Vec<_> = posed.collect();
        let background = self.background.to_linear().to_vec4();
        let background = background.with_w(1.0) * background.w;

        let pixels = if let SoftwareMode::Wireframe(color) = mode {
            let mut pixels = vec![encode(background); size.x as usize * size.y as usize];
            for (_, posed) in &objects {
                wireframe::draw(
                    posed,
                    color.with_alpha(1.0).to_srgba().to_u8_array(),
                    size,
                    &mut pixels,
                );
            }
            pixels
        } else {
            let order = |object: &Object| {
                if object.is_blended() {
                    (view_from_world * object.place.w_axis).z
                } else {
                    f32::MIN
                }
            };
            objects.sort_by(|a, b| order(a.0).total_cmp(&order(b.0)));
            let is_orthographic = clip_from_view.w_axis.w == 1.0;
            let eye = if is_orthographic {
                eye.z_axis
            } else {
                eye.w_axis
            };
            let lighting = Lighting::new(
                mode,
                &self.lights,
                self.ambient.to_vec3().into(),
                eye,
                self.exposure.exposure(),
            );
            let samples = if self.anti_alias { 2 } else { 1 };
            Raster {
                objects: &objects,
                lighting: lighting.as_ref(),
                background,
                size,
                samples,
            }
            .draw()
        };
        let size = Extent3d {
            width: size.x,
            height: size.y,
            ..default()
        };
        Ok(Image::new(
            size,
            TextureDimension::D2,
            pixels.into_flattened(),
            TextureFormat::Rgba8UnormSrgb,
            default(),
        ))
    }
}
