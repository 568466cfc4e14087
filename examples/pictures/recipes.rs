//! The code of `docs/recipes.md`, which a test holds to this.
#![allow(dead_code, reason = "a few need files that the project does not have")]

use bevy::prelude::*;
use bevy_stylize::prelude::*;

pub fn spawn_toon_camera(mut commands: Commands) {
    let style = LineStyle {
        width: 2.5,
        ..default()
    };
    let look = Look::toon().with(Edges { style, ..default() });
    commands.spawn((Camera3d::default(), Stylize(look)));
}

pub fn select(commands: &mut Commands, old: Option<Entity>, new: Entity) {
    if let Some(old) = old {
        commands.entity(old).remove::<Highlight>();
    }
    commands
        .entity(new)
        .insert(Highlight::new(Color::srgb(1.0, 0.2, 0.6)));
}

pub fn warm_the_face(commands: &mut Commands, hero: Entity) {
    let warm = StyleTweak::new().shade(Color::srgb(0.95, 0.65, 0.6));
    commands
        .entity(hero)
        .insert(MaterialTweaks::new().with("Face", warm));
}

pub fn spawn_avatar(mut commands: Commands, assets: Res<AssetServer>) {
    commands.spawn(WorldAssetRoot(assets.load("hero.vrm#Scene0")));
}

pub fn keep_crisp(commands: &mut Commands, hero: Entity) {
    commands.entity(hero).insert(Unfiltered);
}

pub fn spawn_minimap(mut commands: Commands) {
    let viewport = bevy::camera::Viewport {
        physical_position: uvec2(10, 10),
        physical_size: uvec2(200, 200),
        ..default()
    };
    commands.spawn((
        Camera3d::default(),
        Camera {
            order: 1,
            viewport: Some(viewport),
            ..default()
        },
        Transform::from_xyz(0.0, 28.0, 0.0).looking_at(Vec3::ZERO, -Vec3::Z),
        Stylize(Look::blueprint()),
    ));
}

pub fn make_night(mut commands: Commands, mut sun: Single<&mut DirectionalLight>) {
    (sun.color, sun.illuminance) = (Color::srgb(0.5, 0.6, 1.0), 400.0);
    commands.insert_resource(GlobalAmbientLight {
        brightness: 20.0,
        ..default()
    });
    commands.insert_resource(ClearColor(Color::srgb(0.04, 0.06, 0.14)));
    let lamp = PointLight {
        color: Color::srgb(1.0, 0.8, 0.45),
        intensity: 100_000.0,
        ..default()
    };
    commands.spawn((lamp, Transform::from_xyz(0.0, 2.5, 6.0)));
}

pub fn enter_dream(commands: &mut Commands, camera: Entity) {
    let fade = LookFade(std::time::Duration::from_secs(2));
    commands
        .entity(camera)
        .insert((Stylize(Look::watercolor()), fade));
}

pub fn spawn_tuned_camera(mut commands: Commands, assets: Res<AssetServer>) {
    commands.spawn((Camera3d::default(), LookFile(assets.load("my.look.ron"))));
}

pub fn add_stylize(app: &mut App) {
    app.add_plugins(NprPlugin);
    #[cfg(feature = "inspector")]
    app.add_plugins(NprInspectorPlugin::default());
}

pub fn spawn_desert_camera(mut commands: Commands) {
    let haze = Fog {
        colors: vec![Color::srgb(0.97, 0.85, 0.7)],
        end: 60.0,
        ..default()
    };
    commands.spawn((
        Camera3d::default(),
        Stylize(Look::ligne_claire().with(haze)),
    ));
}

pub fn spawn_seafaring_camera(mut commands: Commands) {
    let look = Look::cartoon().with(CloudShadows::default());
    commands.spawn((Camera3d::default(), Stylize(look)));
}

pub fn mark_the_world(commands: &mut Commands, sea: Entity, tree: Entity, meadow: Entity) {
    commands.entity(sea).insert(Water);
    commands.entity(tree).insert(Foliage::Crown);
    commands.entity(meadow).insert(Foliage::Field);
}

pub fn spawn_manga_camera(mut commands: Commands) {
    commands.spawn((Camera3d::default(), Stylize(Look::manga())));
}

pub fn spawn_one_bit_camera(mut commands: Commands) {
    let mut look = Look::one_bit();
    look.pixelate.get_or_insert_default().palette =
        vec![Color::srgb_u8(40, 20, 10), Color::srgb_u8(255, 190, 80)];
    commands.spawn((Camera3d::default(), Stylize(look)));
}

pub fn spawn_retro_camera(mut commands: Commands) {
    let wobble = RetroGeometry {
        grid: 120,
        ..default()
    };
    commands.spawn((Camera3d::default(), Stylize(Look::retro_3d().with(wobble))));
}

pub fn spawn_dungeon_camera(mut commands: Commands) {
    let shade = Color::srgb(0.35, 0.4, 0.9);
    let toon = Toon {
        shade,
        shade_floor: 0.2,
        adaptation: 0.5,
        ..default()
    };
    let look = Look::anime().with(Shading::from(toon));
    commands.spawn((Camera3d::default(), Stylize(look)));
}
