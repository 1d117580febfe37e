//! Elements: their attributes, their children and their purpose.

use super::{Key, Kind};

/// A row has an element's attributes, then its children. The attributes in braces can be animated.
macro_rules! elements {
    ($($variant:ident $name:literal $({$($animated:ident)*})? [$($key:ident)*] [$($child:ident)*] $about:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Tag {
            $($variant,)*
            Comment,
            /// No element of the grammar. The reader skips it, and `upgrade` keeps it as a comment.
            Other,
        }

        impl Tag {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                    _ => "",
                }
            }

            pub fn keys(self) -> &'static [Key] {
                match self {
                    $(Self::$variant => &[$($(Key::$animated,)*)? $(Key::$key,)*],)*
                    _ => &[],
                }
            }

            /// The attributes that its `key`s may have, and that may be formulas of the time.
            pub fn animated_keys(self) -> &'static [Key] {
                match self {
                    $(Self::$variant => &[$($(Key::$animated,)*)?],)*
                    _ => &[],
                }
            }

            /// Its own children; those that expand may also stand wherever any child may.
            pub fn children(self) -> &'static [Self] {
                match self {
                    $(Self::$variant => &[$(Self::$child,)*],)*
                    _ => &[],
                }
            }

            pub fn about(self) -> &'static str {
                match self {
                    $(Self::$variant => $about,)*
                    _ => "",
                }
            }
        }
    };
}

elements! {
    World "world" [Length] [Group Window Camera Lights Render Caption Default Define Include] "The root of a scene."
    Group "group" [Name Label From To] [Group Transform Models Color Lights Camera Particles Caption Include]
        "Places its models, lights, cameras and inner groups by its transform."
    Transform "transform" [] [Translate Rotate Scale Orbit Orientation] "Steps that multiply in written order; the last acts first on the model."
    Translate "translate" {X Y Z} [Time Align Curve Closed Phase Show Speed Gravity StartSpeed Up Track Radius Gauge Morph Ease Loop Begin]
        [Point Points Wander Color Key] "Moves by x, y and z, or along a path through its points."
    Rotate "rotate" {X Y Z Angle} [Time Ease Loop Begin] [Key] "Turns about an axis by an angle in degrees, and once more in every `time` seconds."
    Scale "scale" {X Y Z} [Ease Loop Begin] [Key] "Stretches along each axis; a factor left out is 1."
    Orbit "orbit" [A Q E Inclination Node Periapsis Anomaly Epoch Time Year Show] [Color] "Moves by Kepler's laws round the origin, on an ellipse, a parabola or a hyperbola."
    Orientation "orientation" [Time Closed Phase Ease Loop Begin] [Key] "Turns through its keys: smoothly in `time` seconds, or each `at` its own time."
    Key "key" [At Ease X Y Z W Angle Yaw Pitch Roll Value R G B Intensity Height Size Rays Glare PosX PosY PosZ DirX DirY DirZ
        Cutoff Softness Falloff Radius Fov Near Far Orthographic Reach Exposure Bloom Ambient Spread Wind Inherit Opacity] [] "Gives its parent's attributes their values `at` a time. They have the same ranges as there."
    Point "point" [X Y Z Tx Ty Tz] [] "A control point of a path; on a Hermite curve, with its tangent."
    Points "points" [] [Point] "One of the shapes between which a path morphs."
    Wander "wander" [Count Radius Height Seed] [] "Endless random closed shapes for a path to morph through."
    Models "models" [] [Model] "The models of a group."
    Model "model" [File Generate Name Layout Subdivide Scheme Shadows Fit Sides Animation Time Phase Ease Loop Begin] [Color Texture Atmosphere Corona]
        "A mesh from a file or from a generator recipe. It may play an animation of its file."
    Color "color" [] [Diffuse Ambient Specular Emissive Shininess Opacity Metal Roughness] "The colours of a model, a light or a path; in a group, of all that it holds."
    Diffuse "diffuse" {R G B Intensity} [Ease Loop Begin] [Key] "The colour under direct light, from 0 to 255."
    Ambient "ambient" {R G B Intensity} [Ease Loop Begin] [Key] "The colour in shade, from 0 to 255."
    Specular "specular" {R G B Intensity} [Ease Loop Begin] [Key] "The colour of highlights, from 0 to 255."
    Emissive "emissive" {R G B Intensity} [Ease Loop Begin] [Key] "The colour given off, from 0 to 255."
    Shininess "shininess" {Value} [Ease Loop Begin] [Key] "How tight highlights are; the course uses 0 to 128."
    Opacity "opacity" {Value} [Ease Loop Begin] [Key] "From 0, invisible, to 1, solid."
    Metal "metal" {Value} [Ease Loop Begin] [Key] "From 0, paint or stone, to 1, bare metal."
    Roughness "roughness" {Value} [Ease Loop Begin] [Key] "From 0, a mirror, to 1, matt."
    Texture "texture" [File Map Flip] [] "A texture on the model: its colour, or with modern shading another map."
    Atmosphere "atmosphere" {R G B Intensity Height} [Ease Loop Begin] [Key] "A glowing shell of air round a sphere, with modern shading."
    Corona "corona" {R G B Intensity Size Rays Glare} [Ease Loop Begin] [Key]
        "A halo round a sphere, and the glare that it leaves in the eye, with modern shading."
    Lights "lights" [] [Light] "The lights of the scene or of a group."
    Light "light" {PosX PosY PosZ DirX DirY DirZ Cutoff Softness Intensity Falloff Radius} [Type Name Ease Loop Begin] [Color Key] "A point, directional or spot light."
    Window "window" [Width Height] [] "The size of the window and of images, in pixels."
    Camera "camera" [Name Kind Target Lag] [Position LookAt Up Projection Shot] "A point of view; the first is used unless another is chosen."
    Position "position" {X Y Z} [Ease Loop Begin] [Key] "Where the camera is."
    LookAt "lookAt" {X Y Z} [Ease Loop Begin] [Key] "What the camera looks at."
    Up "up" {X Y Z} [Ease Loop Begin] [Key] "Which way is up in the image."
    Projection "projection" {Fov Near Far Orthographic} [Ease Loop Begin] [Key] "The vertical field of view, or an orthographic height, and the clipping distances."
    Shot "shot" [Camera Time Move] [Caption] "One stop of a tour: stays with a camera, then flies to the next."
    Render "render" {Reach Exposure Bloom Ambient} [Shading Shadows Labels Axes Ease Loop Begin] [Sky Background Key] "How the scene is drawn."
    Background "background" {R G B} [Ease Loop Begin] [Key] "The colour behind everything, from 0 to 255."
    Sky "sky" {Intensity Yaw Pitch Roll} [File Stars Ease Loop Begin] [Key] "An equirectangular image and random stars behind everything."
    Particles "particles" {Size Spread Wind Reach Inherit R G B Intensity} [Count Life From Seed Streaks Ease Loop Begin] [Key] "Glowing particles that stream from the group's origin."
    Caption "caption" {Size X Y R G B Intensity Opacity} [Text From To Fade Place Ease Loop Begin] [Key]
        "Shows the text that it holds over the frame."
    Include "include" [File] [] "The groups and lights of another scene file."
    Default "default" [Name Value Min Max] [] "A parameter and its value, unless -D or `use` gives another."
    Define "define" [Name] [] "Names a piece of a scene, for `use`."
    Use "use" [Name] [] "Stands for a defined piece; its other attributes are parameters."
    Repeat "repeat" [Count File Index Seed] [] "Stands for its contents, `count` times or once for each row of the table in `file`."
    Let "let" [Name Value] [] "Names a value for the elements that follow it."
}

impl Tag {
    /// The element spelt `name`, in any letter case.
    pub fn named(name: &str) -> Self {
        Self::ALL
            .iter()
            .copied()
            .find(|tag| tag.name().eq_ignore_ascii_case(name))
            .unwrap_or(Self::Other)
    }

    /// Whether it is an element of the grammar, rather than a comment or something skipped.
    pub fn is_element(self) -> bool {
        !matches!(self, Self::Comment | Self::Other)
    }

    /// The kind of value that `key` takes on it.
    pub fn kind_of(self, key: Key) -> Kind {
        match (self, key) {
            (Self::Default | Self::Let, Key::Value) | (Self::Particles, Key::From) => Kind::Text,
            (_, Key::Value | Key::From) => Kind::Number,
            _ => key.kind(),
        }
    }

    /// Whether it is written with no children, unless it is animated or captioned.
    pub fn is_usually_empty(self) -> bool {
        matches!(self.children(), [] | [Self::Key] | [Self::Caption])
            && !matches!(self, Self::Orientation | Self::Caption)
    }

    /// Whether it is replaced by something else before the scene is read.
    pub fn expands(self) -> bool {
        matches!(self, Self::Use | Self::Repeat | Self::Let)
    }

    /// Whether its contents are judged where they end up, so that it may hold anything.
    pub fn is_template(self) -> bool {
        matches!(self, Self::Define | Self::Repeat)
    }

    pub fn may_hold(self, child: Self) -> bool {
        let children = self.children();
        children.contains(&child) || self.is_template() || child.expands() && !children.is_empty()
    }
}
