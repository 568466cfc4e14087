//! The parameters that Gouraud, Phong and Blinn-Phong share.

/// Declares a model with the Phong parameters. Each model is a separate type, since look files use the type's name.
macro_rules! reflectance_model {
    ($(#[$attribute:meta])* $Model:ident $({ $($more:tt)* })?) => {
        #[derive(Reflect, Clone, Debug, PartialEq, smart_default::SmartDefault)]
        #[reflect(Default, Clone, Debug, PartialEq, DeserializeWithRegistry)]
        $(#[$attribute])*
        pub struct $Model {
            /// ka: the share of the base colour that shows with no light. Default linear 0.1.
            #[default(Color::linear_rgb(0.1, 0.1, 0.1))]
            pub ambient: Color,
            /// kd: the share of each light that is scattered evenly. Default linear 0.6.
            #[default(Color::linear_rgb(0.6, 0.6, 0.6))]
            #[reflect(@$crate::KeySetting)]
            pub diffuse: Color,
            /// ks: the strength of the highlight. Default linear 0.3.
            #[default(Color::linear_rgb(0.3, 0.3, 0.3))]
            #[reflect(@$crate::KeySetting)]
            pub specular: Color,
            /// n: higher gives a smaller highlight. 1 to 512, default 16.
            #[reflect(@1.0..=512.0_f32, @$crate::KeySetting)]
            #[default(16.0)]
            pub shininess: f32,
            /// Whether the highlight takes the base colour, as on metal, or only the light's,
            /// as on plastic. Default true.
            #[default(true)]
            pub tint_highlight: bool,
            /// The most that one sun can give; 1 is full brightness. 0.01 to 100, default 1.
            #[reflect(@0.01..=100.0_f32)]
            #[default(1.0)]
            pub light_limit: f32,
            /// The share of `ambient` that stays when there is no sun or too little ambient light. At 0, night
            /// and caves are dark. 0 to 1, default 0.
            #[reflect(@0.0..=1.0_f32)]
            pub shade_floor: f32,
            $($($more)*)?
        }

        crate::settings::migrate::changed_since_version_1!($Model);

        impl $Model {
            /// The parameters, in the layout that `reflectance.wgsl` reads.
            fn parameters(&self) -> [Vec4; 4] {
                [
                    self.ambient.to_linear().to_vec3().extend(self.shininess),
                    self.diffuse.to_linear().to_vec3().extend(self.light_limit),
                    self.specular.to_linear().to_vec3().extend(self.tint_highlight.into()),
                    Vec4::splat(self.shade_floor),
                ]
            }
        }
    };
}
pub(crate) use reflectance_model;
