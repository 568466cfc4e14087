use core::marker::PhantomData;

use bevy::{prelude::*, reflect::Reflectable};
use smart_default::SmartDefault;

use super::{effect::PostEffect, extract::add_effect};
use crate::settings::registry::{Scope, register_component};

/// Draws the [`PostEffect`] `E` on the cameras that have it, and lets looks, look files and the
/// panel hold it, under its type's name in snake case. It needs [`NprPlugin`](crate::NprPlugin),
/// before or after it.
#[derive(SmartDefault)]
pub struct PostEffectPlugin<E>(PhantomData<E>);

impl<E: PostEffect + Reflectable + FromReflect + Default> Plugin for PostEffectPlugin<E> {
    fn build(&self, app: &mut App) {
        register_component::<E>(app, Scope::Camera);
    }

    // Only now is it certain whether there is an `NprPlugin`.
    fn finish(&self, app: &mut App) {
        add_effect::<E>(app);
    }
}
