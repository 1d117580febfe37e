//! What a light sees of a part of the scene: the frustum of one shadow map.

use glam::DVec3;

use crate::render::prepare::BoundingSphere;

/// A receiver is enlarged by this factor, to leave room for the PCF kernel and the normal offset.
const MARGIN: f64 = 1.03;
/// The sine of the widest half angle that one map may span, about 49 degrees.
const WIDEST: f64 = 0.75;
/// If the forward axis has a greater |y| than this, +X replaces +Y as the reference for the right axis.
const NEARLY_VERTICAL: f64 = 0.99;

#[derive(Clone, Copy)]
pub enum LightSource {
    At(DVec3),
    /// The unit direction towards a light that is infinitely far away.
    Towards(DVec3),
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
    pub right: DVec3,
    pub up: DVec3,
    /// Away from the light.
    pub forward: DVec3,
    pub centre: DVec3,
    /// At the centre.
    pub half_width: f64,
    pub half_depth: f64,
    /// One over the distance from the light to the centre; 0 for parallel light.
    pub inv_distance: f64,
}

impl LightView {
    /// The view that just holds `sphere`; `None` if the light is too near for one view.
    pub fn fitted(
        source: LightSource,
        BoundingSphere { centre, radius }: BoundingSphere,
    ) -> Option<Self> {
        let radius = radius * MARGIN;
        let (forward, inv_distance) = match source {
            LightSource::Towards(light) => (-light, 0.0),
            LightSource::At(light) => {
                ((centre - light).normalize(), centre.distance(light).recip())
            }
        };
        let sine = radius * inv_distance;
        let reference = if forward.y.abs() < NEARLY_VERTICAL {
            DVec3::Y
        } else {
            DVec3::X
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
            inv_distance,
        })
    }

    /// A view that is fitted to the `casters` and deep enough for the `receiver`. It is `None` unless
    /// it gives much smaller texels than this view.
    pub fn narrowed(
        &self,
        source: LightSource,
        casters: BoundingSphere,
        receiver: BoundingSphere,
    ) -> Option<Self> {
        const WORTHWHILE: f64 = 0.7;
        let narrow = Self::fitted(source, casters)?;
        let width_at_receiver = narrow.half_width
            * (1.0 + (receiver.centre - casters.centre).dot(narrow.forward) * narrow.inv_distance);

        let half_depth = casters.centre.distance(receiver.centre) + MARGIN * receiver.radius;
        (width_at_receiver < WORTHWHILE * self.half_width).then_some(Self {
            half_depth,
            ..narrow
        })
    }

    /// The faces +X, +Y, +Z, -X, -Y and -Z of a cube round `light`, in the shader's order.
    pub fn cube(light: DVec3, range: f64) -> [Self; 6] {
        std::array::from_fn(|face| {
            let [axis, right, up] = [0, 1, 2].map(|turn| DVec3::AXES[(face + turn) % 3]);
            let forward = if face < 3 { axis } else { -axis };
            Self {
                kind: MapKind::CubeFace,
                right,
                up,
                forward,
                centre: light + forward * range,
                half_width: range,
                half_depth: range,
                inv_distance: range.recip(),
            }
        })
    }

    /// Half the view's width at the depth of `caster`; `None` if that can throw no shadow into it.
    ///
    /// A shadow falls no farther than `shadow_reach` behind its caster.
    #[inline]
    pub fn half_width_at(&self, caster: BoundingSphere, shadow_reach: f64) -> Option<f64> {
        let offset = caster.centre - self.centre;
        let depth = offset.dot(self.forward);
        let aside = offset.dot(self.right).abs().max(offset.dot(self.up).abs());
        let half_width = self.half_width * (1.0 + depth * self.inv_distance);
        let slope = self.half_width * self.inv_distance;

        let is_beside = aside - half_width > caster.radius * (1.0 + slope * slope).sqrt();
        let is_behind = depth - caster.radius > self.half_depth;
        let gap = -depth - caster.radius - self.half_depth;
        let falls_short = self.kind == MapKind::Fitted && gap > shadow_reach;
        (!is_beside && !is_behind && !falls_short).then_some(half_width)
    }
}
