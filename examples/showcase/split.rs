//! Before and after: a plain camera draws an unstyled twin of the scene into an image, which
//! covers the left of the window. The software renderer's picture can take its place.

use bevy::{
    app::HierarchyPropagatePlugin,
    camera::{
        RenderTarget,
        visibility::{RenderLayers, VisibilitySystems},
    },
    prelude::*,
    render::render_resource::TextureFormat,
};
use bevy_panorbit_camera::{PanOrbitCamera, PanOrbitCameraSystemSet};

use crate::cpu_view::CpuView;

/// The twin's render layer.
pub const LAYER: usize = 1;

pub fn plugin(app: &mut App) {
    app.insert_resource(Split {
        left: Left::Same,
        share: 0.5,
    })
    .add_plugins(HierarchyPropagatePlugin::<RenderLayers>::new(PostUpdate))
    .configure_sets(
        PostUpdate,
        bevy::app::PropagateSet::<RenderLayers>::default()
            .before(VisibilitySystems::CheckVisibility),
    )
    .add_systems(Startup, spawn)
    .add_systems(Update, (fit_image, share_lamps))
    .add_systems(
        PostUpdate,
        follow
            .after(PanOrbitCameraSystemSet)
            .before(TransformSystems::Propagate)
            .before(bevy::camera::CameraUpdateSystems),
    );
}

#[derive(Resource)]
pub struct Split {
    pub left: Left,
    /// How much of the window's width the left side takes.
    pub share: f32,
}

/// What the left of the window shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Left {
    Same,
    Before,
    Software,
}

#[derive(Component)]
struct Before;

fn target_image(size: UVec2) -> Image {
    Image::new_target_texture(
        size.x.max(1),
        size.y.max(1),
        TextureFormat::Rgba8UnormSrgb,
        None,
    )
}

fn spawn(mut images: ResMut<Assets<Image>>, mut commands: Commands) {
    let image = images.add(target_image(UVec2::ONE));
    commands.spawn((
        Before,
        Name::new("Camera before"),
        Camera3d::default(),
        Camera {
            order: -1,
            is_active: false,
            ..default()
        },
        RenderTarget::from(image.clone()),
        RenderLayers::layer(LAYER),
    ));
    commands.spawn((
        Before,
        Node {
            height: percent(100),
            overflow: Overflow::clip(),
            border: UiRect::right(px(2)),
            ..default()
        },
        BorderColor::all(Color::WHITE),
        children![(
            ImageNode::new(image),
            Node {
                width: vw(100),
                height: vh(100),
                flex_shrink: 0.0,
                ..default()
            }
        )],
    ));
}

fn fit_image(
    split: Res<Split>,
    window: Single<&Window>,
    target: Single<&RenderTarget, With<Before>>,
    mut curtain: Single<&mut Node, With<Before>>,
    mut shown: Single<&mut ImageNode>,
    cpu_view: Res<CpuView>,
    mut images: ResMut<Assets<Image>>,
) {
    let before = target.as_image().filter(|_| split.left == Left::Before);
    shown.image = before.unwrap_or(&cpu_view.image).clone();
    curtain.display = if split.left != Left::Same {
        Display::Flex
    } else {
        Display::None
    };
    curtain.width = percent(100.0 * split.share);
    let size = window.physical_size().max(UVec2::ONE);
    if let Some(mut image) = before.and_then(|image| images.get_mut(image))
        && image.size() != size
    {
        *image = target_image(size);
    }
}

fn follow(
    split: Res<Split>,
    after: Single<(&Transform, &Projection), (With<PanOrbitCamera>, Without<Before>)>,
    before: Single<(&mut Camera, &mut Transform, &mut Projection), With<Before>>,
) {
    let (mut camera, mut place, mut projection) = before.into_inner();
    camera.is_active = split.left == Left::Before;
    (*place, *projection) = (*after.0, after.1.clone());
}

/// Bevy's clustering on the GPU ignores render layers, so the twin's lamps would light both scenes
/// a second time. One set serves both instead.
fn share_lamps(
    lamps: Query<(Entity, Option<&RenderLayers>), Or<(With<PointLight>, With<SpotLight>)>>,
    mut commands: Commands,
) {
    for (lamp, layers) in &lamps {
        if layers.is_none() {
            commands
                .entity(lamp)
                .try_insert(RenderLayers::default().with(LAYER));
        } else if layers == Some(&RenderLayers::layer(LAYER)) {
            commands
                .entity(lamp)
                .try_remove::<(PointLight, SpotLight)>();
        }
    }
}
