//! A thousand random changes, of the kinds that a game and its editor make.

use bevy::camera::visibility::RenderLayers;
use fastrand::Rng;

use crate::{
    harness::*,
    post::test_card,
    shading::{CLAY, SUN},
};

const SEED: u64 = 20_261_221;

/// Everything else that a change may put on an entity. Removing `Stylize` can bring these back.
type Styles = (
    (LookFile, Shading, TextureFilter, MeshOutline, FeatureLines),
    (Unstyled, Unfiltered, NoEdges, RenderLayers),
    (Edges, Kuwahara, Pixelate, Paper),
);

struct Churn {
    studio: Studio,
    rng: Rng,
    /// The meshes of the first picture. They are changed, but never despawned.
    cast: Vec<Entity>,
    extras: Vec<Entity>,
    /// The first of each list belongs to the cast, and is edited but never removed.
    meshes: Vec<Handle<Mesh>>,
    materials: Vec<Handle<StandardMaterial>>,
    images: Vec<Handle<Image>>,
    looks: Vec<Handle<Look>>,
}

fn pick<T: Clone>(rng: &mut Rng, list: &[T]) -> T {
    list[rng.usize(..list.len())].clone()
}

impl Churn {
    fn new() -> Self {
        let mut studio = Studio::sized(64, 48);
        studio.light(SUN);
        let mut churn = Self {
            rng: Rng::with_seed(SEED),
            cast: (0..3).map(|_| studio.spawn(())).collect(),
            extras: Vec::new(),
            meshes: vec![studio.asset(Mesh::from(Cuboid::default()))],
            materials: vec![studio.asset(default())],
            images: vec![studio.asset(default())],
            looks: vec![studio.asset(default())],
            studio,
        };
        churn.set_the_stage();
        churn
    }

    /// Puts the cast, its assets and the camera as they are in the first picture.
    fn set_the_stage(&mut self) {
        let (mesh, material, image) = (&self.meshes[0], &self.materials[0], &self.images[0]);
        let studio = &mut self.studio;
        replace(studio, mesh, Sphere::new(0.45).mesh().uv(24, 12));
        replace(studio, image, meshes::texture(&test_card(UVec2::splat(32))));
        replace(studio, material, image.clone().into());
        for (&entity, x) in self.cast.iter().zip([-1.0, 0.0, 1.0]) {
            studio.remove::<Stylize>(entity);
            studio.remove::<(Styles, ChildOf)>(entity);
            let place = Transform::from_xyz(x, 0.0, 0.0);
            let parts = (Mesh3d(mesh.clone()), MeshMaterial3d(material.clone()));
            studio.set(entity, (parts, place, Visibility::Inherited));
        }
        studio.set(
            self.cast[1],
            (Shading::from(Hatching::default()), FeatureLines::default()),
        );
        studio.set(
            self.cast[2],
            (
                TextureFilter::from(PaintedTexture::default()),
                MeshOutline::default(),
            ),
        );
        studio.unstyle::<Stylize>();
        studio.unstyle::<Styles>();
        studio.style(Stylize(Look::comic()));
    }

    /// Removes all that the changes added.
    fn tidy_up(&mut self) {
        for &entity in &self.cast {
            self.studio.remove::<ChildOf>(entity);
        }
        for entity in self.extras.drain(..) {
            // It may have gone with its parent.
            let _ = self.studio.world().try_despawn(entity);
        }
        self.meshes.truncate(1);
        self.materials.truncate(1);
        self.images.truncate(1);
        self.looks.truncate(1);
        self.set_the_stage();
    }

    fn node(&mut self) -> Entity {
        pick(&mut self.rng, &[&self.cast[..], &self.extras].concat())
    }

    fn node_or_camera(&mut self) -> Entity {
        if self.rng.u8(..3) == 0 {
            self.studio.camera
        } else {
            self.node()
        }
    }

    fn look(&mut self) -> Look {
        Look::named(pick(&mut self.rng, &Vec::from_iter(Look::names()))).unwrap()
    }

    fn place(&mut self) -> Transform {
        let place = vec3(self.rng.f32(), self.rng.f32(), self.rng.f32()) * 2.0 - 1.0;
        Transform::from_translation(place).with_scale(pick(
            &mut self.rng,
            &[Vec3::ONE, Vec3::NEG_ONE, Vec3::splat(0.5)],
        ))
    }

    fn change(&mut self) {
        match self.rng.u8(..20) {
            0..3 => {
                let (entity, look) = (self.node_or_camera(), self.look());
                self.studio.set(entity, Stylize(look));
            }
            3..8 => self.toggle_component(),
            8..11 => self.spawn(),
            11 | 12 => self.despawn(),
            13 | 14 => self.reparent(),
            15 => {
                let (entity, place) = (self.node(), self.place());
                let visibility = pick(&mut self.rng, &[Visibility::Inherited, Visibility::Hidden]);
                self.studio.set(entity, (place, visibility));
            }
            16 => {
                let entity = self.node();
                self.dress(entity);
            }
            _ => self.change_asset(),
        }
    }

    fn toggle_component(&mut self) {
        let (entity, look) = (self.node_or_camera(), self.look());
        let (kind, file) = (self.rng.u8(..13), pick(&mut self.rng, &self.looks));
        let camera = self.studio.camera;
        let mut toggle = Toggle(self.studio.world());
        match kind {
            0 => toggle.on(entity, Stylize(look)),
            1 => toggle.on(entity, LookFile(file)),
            2 => toggle.on(entity, look.shading.unwrap_or_default()),
            3 => toggle.on(entity, TextureFilter::from(PaintedTexture::default())),
            4 => toggle.on(entity, MeshOutline::default()),
            5 => toggle.on(entity, FeatureLines::default()),
            6 => toggle.on(entity, Unstyled),
            7 => toggle.on(entity, (Unfiltered, NoEdges)),
            8 => toggle.on(entity, RenderLayers::from_layers(&[0, 1])),
            9 => toggle.on(camera, Edges::default()),
            10 => toggle.on(camera, Kuwahara::default()),
            11 => toggle.on(camera, Pixelate::default()),
            _ => toggle.on(camera, Paper::default()),
        }
    }

    fn dress(&mut self, entity: Entity) {
        let (mesh, material) = (
            pick(&mut self.rng, &self.meshes),
            pick(&mut self.rng, &self.materials),
        );
        self.studio
            .set(entity, (Mesh3d(mesh), MeshMaterial3d(material)));
    }

    fn spawn(&mut self) {
        let (parent, place) = (self.node(), self.place());
        let entity = self.studio.spawn((place, Visibility::Inherited));
        if self.rng.bool() {
            self.studio.set(entity, ChildOf(parent));
        }
        if self.rng.u8(..4) > 0 {
            self.dress(entity);
        }
        self.extras.push(entity);
    }

    fn despawn(&mut self) {
        let entity = self.node();
        if !self
            .cast
            .iter()
            .any(|&member| self.is_below(member, entity))
        {
            self.studio.despawn(entity);
            let world = self.studio.world();
            self.extras.retain(|&extra| world.get_entity(extra).is_ok());
        }
    }

    fn reparent(&mut self) {
        let (child, parent) = (self.node(), self.node());
        if self.is_below(parent, child) {
            self.studio.remove::<ChildOf>(child);
        } else {
            self.studio.set(child, ChildOf(parent));
        }
    }

    fn is_below(&self, entity: Entity, ancestor: Entity) -> bool {
        let parent =
            |&entity: &Entity| Some(self.studio.app.world().get::<ChildOf>(entity)?.parent());
        std::iter::successors(Some(entity), parent).any(|entity| entity == ancestor)
    }

    fn change_asset(&mut self) {
        let look = self.look();
        let Self { studio, rng, .. } = self;
        match rng.u8(..4) {
            0 => {
                let shapes = [
                    Mesh::from(Cuboid::default()),
                    Torus::new(0.2, 0.5).into(),
                    meshes::square(0.8),
                ];
                let mesh = pick(rng, &shapes);
                add_edit_or_remove(studio, rng, &mut self.meshes, mesh);
            }
            1 => {
                let material = StandardMaterial {
                    base_color: linear(CLAY * rng.f32()),
                    base_color_texture: rng.bool().then(|| pick(rng, &self.images)),
                    alpha_mode: pick(rng, &[AlphaMode::Opaque, AlphaMode::Blend]),
                    ..default()
                };
                add_edit_or_remove(studio, rng, &mut self.materials, material);
            }
            2 => {
                let image = meshes::texture(&test_card(uvec2(rng.u32(1..40), rng.u32(1..40))));
                add_edit_or_remove(studio, rng, &mut self.images, image);
            }
            _ => add_edit_or_remove(studio, rng, &mut self.looks, look),
        }
    }
}

struct Toggle<'w>(&'w mut World);

impl Toggle<'_> {
    fn on<B: Bundle + bevy::ecs::bundle::BundleFromComponents>(
        &mut self,
        entity: Entity,
        bundle: B,
    ) {
        let mut entity = self.0.entity_mut(entity);
        if entity.take::<B>().is_none() {
            entity.insert(bundle);
        }
    }
}

fn replace<A: Asset>(studio: &mut Studio, handle: &Handle<A>, asset: A) {
    let mut assets = studio.world().resource_mut::<Assets<A>>();
    assets.insert(handle, asset).unwrap();
}

/// A removed asset's handle stays in use, and an edit may bring it back.
fn add_edit_or_remove<A: Asset>(
    studio: &mut Studio,
    rng: &mut Rng,
    handles: &mut Vec<Handle<A>>,
    asset: A,
) {
    let handle = pick(rng, handles);
    match rng.u8(..4) {
        0 => handles.push(studio.asset(asset)),
        1 if handle != handles[0] => {
            drop(studio.world().resource_mut::<Assets<A>>().remove(&handle))
        }
        _ => replace(studio, &handle, asset),
    }
}

#[test]
fn a_thousand_random_changes_leave_the_assets_and_the_picture_as_they_were() {
    let mut churn = Churn::new();
    // An asset goes a frame after its last handle, and takes others with it.
    let at_rest = |studio: &mut Studio| {
        studio.shoot();
        (studio.shoot(), studio.asset_counts())
    };
    let (first, counts) = at_rest(&mut churn.studio);

    let (mut frames, mut unlike) = (0, 0);
    for _ in 0..1000 {
        churn.change();
        if churn.rng.u8(..3) == 0 {
            frames += 1;
            unlike += u32::from(churn.studio.next_frame().share_unlike(&first) > 0.05);
        }
    }
    assert!(
        unlike * 10 > frames * 9,
        "only {unlike} of {frames} frames showed the changes"
    );

    churn.tidy_up();
    let (last, counts_now) = at_rest(&mut churn.studio);
    last.assert_same("after the churn", &first);
    assert_eq!(counts_now, counts);
    assert_eq!(churn.studio.warnings(), [""; 0]);
}
