//! Hover over a tower to highlight it, and click to select it. Bevy's picking finds the mesh, and
//! its event bubbles up to the tower, whose one `Highlight` goes round all of its parts.

use bevy::{color::palettes::css::GOLD, prelude::*};
use bevy_stylize::prelude::*;

#[derive(Component, Default)]
struct Tower {
    is_hovered: bool,
    is_selected: bool,
}

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, MeshPickingPlugin, NprPlugin))
        .add_systems(Startup, setup)
        .add_observer(on::<Over>(|tower| tower.is_hovered = true))
        .add_observer(on::<Out>(|tower| tower.is_hovered = false))
        .add_observer(on::<Click>(|tower| tower.is_selected ^= true))
        .add_systems(Update, highlight)
        .run()
}

fn on<E: std::fmt::Debug + Clone + Reflect>(
    change: fn(&mut Tower),
) -> impl Fn(On<Pointer<E>>, Query<&mut Tower>) {
    move |event, mut towers| {
        if let Ok(mut tower) = towers.get_mut(event.entity) {
            change(&mut tower);
        }
    }
}

fn highlight(towers: Query<(Entity, &Tower), Changed<Tower>>, mut commands: Commands) {
    for (entity, tower) in &towers {
        let mut entity = commands.entity(entity);
        if tower.is_selected {
            entity.insert(Highlight {
                glow: 20.0,
                ..Highlight::new(GOLD)
            });
        } else if tower.is_hovered {
            entity.insert(Highlight {
                hidden: HiddenHighlight::Line,
                ..Highlight::new(Color::WHITE)
            });
        } else {
            entity.remove::<Highlight>();
        }
    }
}

fn setup(
    mut commands: Commands,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    commands.spawn((
        Camera3d::default(),
        Transform::from_xyz(0.0, 3.0, 7.0).looking_at(Vec3::Y, Vec3::Y),
    ));
    commands.spawn((
        DirectionalLight {
            illuminance: 3000.0,
            shadow_maps_enabled: true,
            ..default()
        },
        Transform::from_xyz(-2.0, 3.0, 2.0).looking_at(Vec3::ZERO, Vec3::Y),
    ));
    let mut part = |mesh: Mesh, color: Color, place: Vec3| {
        (
            Mesh3d(meshes.add(mesh)),
            MeshMaterial3d(materials.add(color)),
            Transform::from_translation(place),
        )
    };
    let (grass, stone) = (Color::srgb(0.25, 0.4, 0.25), Color::srgb(0.55, 0.55, 0.6));
    commands.spawn(part(
        Plane3d::new(Vec3::Y, Vec2::splat(6.0)).into(),
        grass,
        Vec3::ZERO,
    ));
    commands.spawn(part(
        Cuboid::new(2.2, 1.4, 0.3).into(),
        stone,
        vec3(2.6, 0.7, 1.2),
    ));
    for x in [-2.2, 0.0, 2.2] {
        let roof = Cone {
            radius: 0.75,
            height: 1.0,
        };
        commands.spawn((
            Tower::default(),
            Transform::from_xyz(x, 0.0, 0.0),
            Visibility::default(),
            children![
                part(Cylinder::new(0.5, 1.6).into(), stone, Vec3::Y * 0.8),
                part(roof.into(), Color::srgb(0.7, 0.2, 0.15), Vec3::Y * 2.1),
            ],
        ));
    }
}
