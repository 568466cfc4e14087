//! Inserts a look's components on an entity, and restores the entity's own when the look is removed.

use core::{any::TypeId, time::Duration};
use std::sync::LazyLock;

use bevy::{core_pipeline::tonemapping::Tonemapping, platform::collections::HashMap, prelude::*};

use super::{
    definition::Look,
    fade::{Fading, LookFade},
};
use crate::{
    post::stack::Wipe,
    render::{camera_needs::CameraNeeds, overlays::Overlays},
    settings::{
        clamp_components,
        custom::content,
        registry::{Settings, components, type_of},
    },
    style::{MaterialTweaks, StyleSystems},
    world::api::Sky,
};

/// Applies a [`Look`] to a camera: its shading and lines to the meshes that the camera sees, and its effects to the
/// picture. On any other entity, it styles that entity's hierarchy of meshes.
///
/// The look's components replace the entity's own of the same types, except that the look's [`MaterialTweaks`] are
/// merged over the entity's. Edit this component to change them, at once or with a [`LookFade`]. Removing it restores
/// what the entity had before.
///
/// Each camera shows its own look. A camera with none that draws over another's whole viewport, as for a first-person
/// weapon, uses that camera's look; `Stylize(Look::standard())` keeps it plain.
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq, Deref, DerefMut)]
#[reflect(Component, Default, Clone, Debug, PartialEq)]
pub struct Stylize(pub Look);

/// Overlay cameras copy the look of the camera below them in this set, so that look must be decided earlier.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct BorrowLooks;

pub(super) fn plugin(app: &mut App) {
    let steps = (
        clamp_components::<Stylize>,
        borrow_looks.in_set(BorrowLooks),
        apply_looks,
        note_backgrounds,
    );
    app.add_systems(PostUpdate, steps.chain().in_set(StyleSystems::ApplyLooks));
    // Restore at once, or the restore would overwrite components that the game inserts later in the frame.
    app.add_observer(|removed: On<Remove, Stylize>, mut commands: Commands| {
        commands.entity(removed.entity).queue_silenced(apply);
    });
}

#[derive(Component, Default)]
struct Applied {
    /// For each of the look's components, the entity's original component, as an `Option`.
    replaced: HashMap<TypeId, Box<dyn Settings>>,
    clear_color: Option<ClearColorConfig>,
}

fn note_backgrounds(cameras: Query<(Entity, &Applied)>, mut needs: ResMut<CameraNeeds>) {
    for (camera, applied) in &cameras {
        if applied.clear_color.is_some() {
            needs.of(camera).has_background = true;
        }
    }
}

/// A look that temporarily overrides the entity's own.
#[derive(Component)]
pub(crate) struct StandIn(pub Look);

/// On an overlay camera: the look of the camera below.
#[derive(Component)]
struct Borrowed(Look);

/// On a camera that is in a [`LookRegion`](crate::LookRegion), or is fading out of one.
#[derive(Component, PartialEq)]
pub(crate) struct Regional {
    pub region: Option<(Entity, Look)>,
    pub fade: Duration,
}

/// Marks an entity whose look is only stored for cameras to use, and is not applied to the entity itself.
#[derive(Component, Default)]
pub(super) struct HoldsLook;

fn borrow_looks(
    cameras: Query<(Entity, Option<&Borrowed>, Has<Stylize>), With<Camera3d>>,
    looks: Query<(
        AnyOf<(&StandIn, &Regional, &Stylize)>,
        Option<&LookFade>,
        Has<Wipe>,
    )>,
    overlays: Overlays,
    mut commands: Commands,
) {
    for (entity, borrowed, has_own) in &cameras {
        let below = (!has_own).then(|| overlays.wholly_below(entity));
        let lender = (below.into_iter().flatten()).find_map(|other| looks.get(other).ok());
        // Ignore a look that is drawn only for a comparison: the wipe hides it on the lower camera,
        // but not on this one.
        let look = lender.and_then(|((stand_in, regional, own), _, is_wiped)| {
            shown(stand_in.filter(|_| !is_wiped), regional, own)
        });
        if look != borrowed.map(|it| &it.0) {
            let mut entity = commands.entity(entity);
            if let Some((_, Some(&fade), _)) = lender {
                entity.try_insert(fade);
            }
            match look {
                Some(look) => entity.try_insert(Borrowed(look.clone())),
                None => entity.try_remove::<Borrowed>().queue_silenced(apply),
            };
        }
    }
}

fn shown<'a>(
    stand_in: Option<&'a StandIn>,
    regional: Option<&'a Regional>,
    own: Option<&'a Stylize>,
) -> Option<&'a Look> {
    static PLAIN: LazyLock<Look> = LazyLock::new(default);
    let in_region = regional.and_then(|it| Some(&it.region.as_ref()?.1));
    let look = (stand_in.map(|it| &it.0).or(in_region)).or(own.map(|it| &it.0));
    // A camera with no look of its own needs one to fade back to.
    look.or(regional.map(|_| &*PLAIN))
}

fn apply_looks(
    edited: Query<
        (Entity, Option<Ref<LookFade>>, Has<Fading>),
        Or<(
            Changed<Stylize>,
            Changed<Regional>,
            Changed<Borrowed>,
            With<Fading>,
        )>,
    >,
    mut commands: Commands,
) {
    for (entity, fade, is_fading) in &edited {
        let mut entity = commands.entity(entity);
        if fade.is_some_and(|fade| fade.is_changed() || !is_fading) {
            entity.queue_silenced(Fading::begin);
        }
        entity.queue_silenced(apply);
    }
}

pub(crate) fn apply(mut entity: EntityWorldMut) {
    let own = shown(entity.get(), entity.get(), entity.get());
    let own = own.filter(|_| !entity.contains::<HoldsLook>()).cloned();
    let borrowed = entity.get::<Borrowed>().map(|Borrowed(look)| Look {
        background: None,
        ..look.clone()
    });
    let (is_borrowed, has_look) = (own.is_none(), own.is_some() || borrowed.is_some());
    let look = own.or(borrowed).unwrap_or_default();
    let mut applied = entity.take::<Applied>().unwrap_or_default();
    let mut fading = Fading::take(&mut entity, has_look);
    let components = components(&entity.resource::<AppTypeRegistry>().read());

    for &(id, access) in &components {
        // A look's background removes the game's `Sky`, so that a drawing keeps its paper.
        let hides = id == TypeId::of::<Option<Sky>>() && look.background.is_some();
        let new = (look.slot(id)).filter(|slot| hides || content(*slot).is_some());
        if new.is_none() && !applied.replaced.contains_key(&id) {
            continue;
        }
        let own =
            (applied.replaced.remove(&id)).unwrap_or_else(|| (access.read)(entity.as_readonly()));
        // The game's own components win over a borrowed look, except for `Tonemapping`, which every camera has.
        let stays =
            is_borrowed && content(&*own).is_some() && id != TypeId::of::<Option<Tonemapping>>();
        if stays && new.is_some() {
            continue;
        }
        let mut wanted = (access.copy)(new.unwrap_or(&*own));
        if let Some(Some(tweaks)) = wanted.as_any_mut().downcast_mut::<Option<MaterialTweaks>>()
            && let Some(Some(own)) = own.as_any().downcast_ref::<Option<MaterialTweaks>>()
        {
            tweaks.fall_back_on(own);
        }
        if let Some(fading) = &mut fading {
            wanted = fading.blend(id, access.scope, wanted);
        }
        (access.write)(&*wanted, &mut entity);
        if new.is_some() || fading.is_some() {
            applied.replaced.insert(id, own);
        }
    }
    // Unknown effects from a file need no warning here, since the reader has given one.
    for (name, stored) in look.custom.in_use() {
        let held = stored.known().and_then(type_of);
        if held.is_some_and(|id| components.iter().all(|&(known, _)| known != id)) {
            warn_once!("the look's `{name}` is not drawn: add its PostEffectPlugin");
        }
    }

    if let Some(current) = entity.get::<Camera>().map(|camera| camera.clear_color) {
        if look.background.is_some() || applied.clear_color.is_some() {
            let own = applied.clear_color.take().unwrap_or(current);
            let mut wanted = look.background.map_or(own, Into::into);
            if let Some(fading) = &fading {
                wanted = fading.blend_background(wanted, entity.world());
            }
            if let Some(mut camera) = entity.get_mut::<Camera>() {
                camera.clear_color = wanted;
            }
            applied.clear_color = (look.background.is_some() || fading.is_some()).then_some(own);
        }
        let camera = entity.id();
        entity.resource_mut::<CameraNeeds>().of(camera).has_switched = true;
    }

    if let Some(fading) = fading {
        fading.put_back(&mut entity);
    }
    if has_look {
        entity.insert(applied);
    }
}
