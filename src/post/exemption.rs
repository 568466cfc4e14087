//! Keeps `Unfiltered` meshes out of the filters.

use bevy::render::render_resource::{TextureFormat, TextureView};

use super::plan::{Plan, Texture};

pub(super) struct Exemption {
    original: Texture,
    mask: Texture,
}

impl Exemption {
    pub fn new(plan: &mut Plan, original: Texture, mask: &TextureView) -> Self {
        let (mask, lens) = (plan.give(mask), plan.lens);
        let mask = (plan.pass("exemption", "crop", &lens).read(mask))
            .write_reduced(1, TextureFormat::R8Unorm);
        plan.exempt = Some(mask);
        Self { original, mask }
    }

    /// The picture with the meshes painted over, so that no filter smears them into a halo.
    pub fn take_out(&self, plan: &mut Plan) -> Texture {
        let lens = plan.lens;
        (plan
            .pass("exemption", "take_out", &lens)
            .read(self.mask)
            .read(self.original))
        .write_picture()
    }

    pub fn put_back(&self, plan: &mut Plan, filtered: Texture) -> Texture {
        let lens = plan.lens;
        let pass = plan.pass("exemption", "put_back", &lens);
        pass.read(self.mask)
            .read(self.original)
            .read(filtered)
            .write_picture()
    }
}
