//! A studio whose camera has some of Bevy's features.

use std::{fmt::Debug, ops::RangeBounds};

use bevy::{
    anti_alias::{fxaa::Fxaa, smaa::Smaa, taa::TemporalAntiAliasing},
    camera::{Hdr, Viewport, visibility::RenderLayers},
    core_pipeline::prepass::{DeferredPrepass, DepthPrepass},
    diagnostic::FrameCount,
    pbr::{DefaultOpaqueRendererMethod, ScreenSpaceAmbientOcclusion},
    post_process::bloom::{Bloom, BloomPrefilter},
};

use crate::harness::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feature {
    Msaa4,
    Taa,
    Fxaa,
    Smaa,
    HdrBloom,
    Ssao,
    Deferred,
    Fog,
    Orthographic,
    SplitScreen,
    ScaleFactor2,
    Resized,
    WebGl2,
}

impl Feature {
    pub const ALL: [Self; 13] = {
        use Feature::*;
        [
            Msaa4,
            Taa,
            Fxaa,
            Smaa,
            HdrBloom,
            Ssao,
            Deferred,
            Fog,
            Orthographic,
            SplitScreen,
            ScaleFactor2,
            Resized,
            WebGl2,
        ]
    };
}

/// The side of the view, in logical pixels. In the plane z = 0 it is 2.4 units.
pub const SIDE: u32 = 80;

/// The distance at which the fog, which is black, hides everything.
const FOG_END: f32 = 12.0;

pub struct Rig {
    pub studio: Studio,
    pub faults: Vec<String>,
    name: &'static str,
    features: &'static [Feature],
    /// In split screen, the camera that draws next.
    neighbour: Option<Entity>,
}

impl Rig {
    pub fn new(name: &'static str, features: &'static [Feature]) -> Self {
        let mut rig = Self {
            studio: Studio::new(),
            faults: Vec::new(),
            name,
            features,
            neighbour: None,
        };
        let field_of_view = 2.0 * 1.2_f32.atan2(4.0);
        rig.studio.style(Projection::from(PerspectiveProjection {
            fov: field_of_view,
            ..default()
        }));
        for &feature in features {
            rig.equip(feature);
        }
        rig.resize(rig.side());
        rig
    }

    fn equip(&mut self, feature: Feature) {
        let (msaa, is_hdr, scale) = (
            self.has(Feature::Msaa4),
            self.has(Feature::HdrBloom),
            self.scale(),
        );
        let studio = &mut self.studio;
        match feature {
            Feature::Msaa4 => studio.style(Msaa::Sample4),
            Feature::Taa => studio.style(TemporalAntiAliasing::default()),
            Feature::Fxaa => studio.style(Fxaa::default()),
            Feature::Smaa => studio.style(Smaa::default()),
            // Only what is brighter than white blooms, so that colours can be worked out.
            Feature::HdrBloom => studio.style(Bloom {
                prefilter: BloomPrefilter {
                    threshold: 1.5,
                    threshold_softness: 0.0,
                },
                ..Bloom::OLD_SCHOOL
            }),
            Feature::Ssao => studio.style(ScreenSpaceAmbientOcclusion::default()),
            Feature::Deferred => {
                studio
                    .app
                    .insert_resource(DefaultOpaqueRendererMethod::deferred());
                studio.style((DepthPrepass, DeferredPrepass));
            }
            Feature::Fog => studio.style(DistanceFog {
                color: Color::BLACK,
                falloff: FogFalloff::Linear {
                    start: 0.0,
                    end: FOG_END,
                },
                ..default()
            }),
            Feature::Orthographic => studio.style(Studio::orthographic(2.4)),
            Feature::SplitScreen => {
                // It draws nothing and clears nothing, so it shows what strayed into its half.
                let neighbour = studio.add_camera(studio.target.clone());
                let camera = Camera {
                    order: 1,
                    clear_color: ClearColorConfig::None,
                    ..default()
                };
                let target = bevy::camera::RenderTarget::Image(bevy::camera::ImageRenderTarget {
                    handle: studio.target.clone(),
                    scale_factor: scale,
                });
                let msaa = if msaa { Msaa::Sample4 } else { Msaa::Off };
                studio.set(neighbour, (camera, target, msaa, RenderLayers::layer(1)));
                if is_hdr {
                    studio.set(neighbour, Hdr);
                }
                self.neighbour = Some(neighbour);
            }
            Feature::ScaleFactor2 => studio.scale_factor(2.0),
            Feature::Resized | Feature::WebGl2 => {}
        }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    pub fn scale(&self) -> f32 {
        if self.has(Feature::ScaleFactor2) {
            2.0
        } else {
            1.0
        }
    }

    /// In physical pixels.
    pub fn side(&self) -> u32 {
        SIDE * self.scale() as u32
    }

    fn corner(&self, side: u32) -> UVec2 {
        self.neighbour.map_or(UVec2::ZERO, |_| uvec2(side + 6, 4))
    }

    fn resize(&mut self, side: u32) {
        let corner = self.corner(side);
        self.studio.resize(corner + side);
        if let Some(neighbour) = self.neighbour {
            for (camera, physical_position) in
                [(self.studio.camera, corner), (neighbour, UVec2::ZERO)]
            {
                self.studio.get_mut::<Camera>(camera).viewport = Some(Viewport {
                    physical_position,
                    physical_size: UVec2::splat(side),
                    ..default()
                });
            }
        }
    }

    /// Despawns the meshes and lights.
    pub fn clear(&mut self) {
        let world = self.studio.world();
        let mut props =
            world.query_filtered::<Entity, Or<(With<Mesh3d>, With<DirectionalLight>)>>();
        for prop in Vec::from_iter(props.iter(world)) {
            world.despawn(prop);
        }
    }

    /// The camera's view in `look`, whose background and tonemapping are left out. Any report
    /// from wgpu fails the test here.
    pub fn shoot(&mut self, technique: &str, look: Look) -> Picture {
        let side = self.side();
        self.studio.style(Stylize(Look {
            background: None,
            tonemapping: None,
            ..look
        }));
        if self.has(Feature::Resized) {
            self.resize(side - 27);
            self.studio.shoot();
            self.resize(side);
        }
        let mut whole = self.studio.shoot();
        if self.has(Feature::Taa) {
            // Every picture gets the same eight jittered frames.
            self.studio.app.insert_resource(FrameCount(0));
            self.studio
                .get_mut::<TemporalAntiAliasing>(self.studio.camera)
                .reset = true;
            for _ in 0..8 {
                whole = self.studio.next_frame();
            }
        }
        if self.neighbour.is_some() {
            let half = whole.crop(UVec2::ZERO, UVec2::splat(side));
            let strayed = half.share_unlike(&Picture::from_fn(UVec2::splat(side), |_| BACKGROUND));
            self.expect(
                technique,
                "the share of the other half that changed",
                strayed,
                ..=0.0,
                &whole,
            );
        }
        whole.crop(self.corner(side), UVec2::splat(side))
    }

    /// The ray through a pixel of the view.
    pub fn ray(&self, pixel: IVec2) -> Ray3d {
        self.studio.ray(pixel + self.corner(self.side()).as_ivec2())
    }

    /// The share of the light from `point` that gets through the fog.
    pub fn clarity(&self, point: Vec3) -> f32 {
        1.0 - f32::from(self.has(Feature::Fog)) * point.distance(Vec3::Z * 4.0) / FOG_END
    }

    /// Notes a fault and goes on, so that one run shows every cell that is wrong.
    pub fn expect(
        &mut self,
        technique: &str,
        what: &str,
        value: f32,
        range: impl RangeBounds<f32> + Debug,
        picture: &Picture,
    ) {
        println!("{} {technique}: {what} is {value:.3}", self.name);
        if !range.contains(&value) {
            let path = picture.keep(&format!("{} {technique}", self.name));
            (self.faults).push(format!(
                "{technique}: {what} is {value}, not {range:?}; see {path:?}"
            ));
        }
    }
}
