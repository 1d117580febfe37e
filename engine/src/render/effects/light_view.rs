//! What a light sees of a part of the scene: the frustum of one shadow map.

use glam::Vec3A;

use crate::render::visibility::Sphere;

/// Room round a receiver for the shader's filter and its offset from the surface.
const MARGIN: f32 = 1.03;
/// The sine of the widest half angle that one map may span, about 49 degrees.
const WIDEST: f32 = 0.75;
/// With a cosine to +Y past this, another axis must serve to find a map's sideways direction.
const NEARLY_VERTICAL: f32 = 0.99;

#[derive(Clone, Copy)]
pub enum LightSource {
    At(Vec3A),
    /// The unit direction towards a light that is infinitely far away.
    Towards(Vec3A),
}

#[derive(Clone, Copy, PartialEq)]
pub enum MapKind {
    /// It covers one sphere, and has depths only across that.
    Fitted,
    /// One of six round the light, with depths on a logarithmic scale.
    CubeFace,
}

#[derive(Clone, Copy)]
pub struct LightView {
    pub kind: MapKind,
    pub right: Vec3A,
    pub up: Vec3A,
    /// Away from the light.
    pub forward: Vec3A,
    pub centre: Vec3A,
    /// At the centre.
    pub half_width: f32,
    pub half_depth: f32,
    /// One over the distance from the light to the centre; 0 for parallel light.
    pub spread: f32,
}

impl LightView {
    /// The view that just holds `sphere`; `None` if the light is too near for one view.
    pub fn fitted(source: LightSource, Sphere { centre, radius }: Sphere) -> Option<Self> {
        let radius = radius * MARGIN;
        let (forward, spread) = match source {
            LightSource::Towards(light) => (-light, 0.0),
            LightSource::At(light) => {
                ((centre - light).normalize(), centre.distance(light).recip())
            }
        };
        let sine = radius * spread;
        let reference = if forward.y.abs() < NEARLY_VERTICAL {
            Vec3A::Y
        } else {
            Vec3A::X
        };
        let right = forward.cross(reference).normalize();

        (sine < WIDEST).then(|| Self {
            kind: MapKind::Fitted,
            right,
            up: right.cross(forward),
            forward,
            centre,
            half_width: radius / (1.0 - sine * sine).sqrt(),
            half_depth: radius,
            spread,
        })
    }

    /// The view of only the `casters`, deep enough for a `receiver`; `None` unless that is much sharper than this.
    pub fn narrowed(&self, source: LightSource, casters: Sphere, receiver: Sphere) -> Option<Self> {
        const WORTHWHILE: f32 = 0.7;
        let narrow = Self::fitted(source, casters)?;
        let width_at_receiver = narrow.half_width
            * (1.0 + (receiver.centre - casters.centre).dot(narrow.forward) * narrow.spread);

        let half_depth = casters.centre.distance(receiver.centre) + MARGIN * receiver.radius;
        (width_at_receiver < WORTHWHILE * self.half_width).then_some(Self {
            half_depth,
            ..narrow
        })
    }

    /// The faces +X, +Y, +Z, -X, -Y and -Z of a cube round `light`, in the shader's order.
    pub fn cube(light: Vec3A, range: f32) -> [Self; 6] {
        std::array::from_fn(|face| {
            let [axis, right, up] = [0, 1, 2].map(|turn| Vec3A::AXES[(face + turn) % 3]);
            let forward = if face < 3 { axis } else { -axis };
            Self {
                kind: MapKind::CubeFace,
                right,
                up,
                forward,
                centre: light + forward * range,
                half_width: range,
                half_depth: range,
                spread: range.recip(),
            }
        })
    }

    /// Half the view's width at the depth of `caster`; `None` if that can throw no shadow into it.
    ///
    /// A shadow falls no farther than `shadow_reach` behind its caster.
    #[inline]
    pub fn half_width_at(&self, caster: Sphere, shadow_reach: f32) -> Option<f32> {
        let offset = caster.centre - self.centre;
        let depth = offset.dot(self.forward);
        let aside = offset.dot(self.right).abs().max(offset.dot(self.up).abs());
        let half_width = self.half_width * (1.0 + depth * self.spread);
        let slope = self.half_width * self.spread;

        let is_beside = aside - half_width > caster.radius * (1.0 + slope * slope).sqrt();
        let is_behind = depth - caster.radius > self.half_depth;
        let gap = -depth - caster.radius - self.half_depth;
        let falls_short = self.kind == MapKind::Fitted && gap > shadow_reach;
        (!is_beside && !is_behind && !falls_short).then_some(half_width)
    }
}
