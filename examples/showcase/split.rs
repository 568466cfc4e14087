//! Before and after: a plain camera draws an unstyled twin of the scene into an image, which
//! covers the left of the window.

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

/// The twin's render layer.
pub const LAYER: usize = 1;

pub fn plugin(app: &mut App) {
    app.insert_resource(Split {
        is_on: false,
        share: 0.5,
    })
    .add_plugins(HierarchyPropagatePlugin::<RenderLayers>::new(PostUpdate))
    .configure_sets(
        PostUpdate,
        bevy::app::PropagateSet::<RenderLayers>::default()
            .before(VisibilitySystems::CheckVisibility),
    )
    .add_systems(Startup, spawn)
    .add_systems(Update, fit_image)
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
    pub is_on: bool,
    /// How much of the window's width shows the scene as it was.
    pub share: f32,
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
    mut images: ResMut<Assets<Image>>,
) {
    curtain.display = if split.is_on {
        Display::Flex
    } else {
        Display::None
    };
    curtain.width = percent(100.0 * split.share);
    let size = window.physical_size().max(UVec2::ONE);
    if split.is_on
        && let Some(mut image) = target.as_image().and_then(|image| images.get_mut(image))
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
    camera.is_active = split.is_on;
    (*place, *projection) = (*after.0, after.1.clone());
}
