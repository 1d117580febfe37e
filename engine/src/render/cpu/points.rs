//! Bodies as lit discs, as `impostor.glsl` draws them. Depths come first, so that hidden ones are never lit.

use glam::{IVec2, Vec2, Vec3A, Vec3Swizzles, Vec4};

use super::band::{Band, Bins, LANES, Screen, rounded};
use super::lighting::Lamps;
use crate::render::Frame;
use crate::render::prepare::ItemMaterial;
use crate::render::visibility::Points;

/// Away from the middle of the picture, perspective stretches it into an ellipse.
#[derive(Clone, Copy)]
struct Disc {
    middle: Vec2,
    /// The part of the line of sight that lies in the picture's plane.
    lean: Vec2,
    radius: f32,
    nearness: f32,
    /// The box of pixels round it, within the picture.
    first: [u16; 2],
    last: [u16; 2],
    /// Among its [`Points`].
    number: u16,
}

#[derive(Default)]
pub(super) struct Discs(Bins<Disc>);

impl Discs {
    pub fn sort(&mut self, screen: &Screen, points: &Points) {
        self.0.empty(screen);
        for (number, (centre, radius)) in (0..).zip(points.discs()) {
            let local = screen.to_view * centre;
            let (middle, nearness) = screen.project(local);
            let sight = if screen.perspective {
                local.normalize()
            } else {
                Vec3A::NEG_Z
            };
            let reach = radius / -sight.z;

            // Each may take in a pixel that only touches.
            let nearest = |place: Vec2| IVec2::new(rounded(place.x), rounded(place.y));
            let first = nearest(middle - reach + 0.499).max(IVec2::ZERO);
            let last = nearest(middle + reach - 0.499).min(screen.size - 1);
            if first.cmple(last).all() {
                let disc = Disc {
                    middle,
                    lean: sight.xy(),
                    radius,
                    nearness,
                    first: first.as_u16vec2().into(),
                    last: last.as_u16vec2().into(),
                    number,
                };
                self.0.add(first.y, last.y, disc);
            }
        }
    }
}

impl Disc {
    /// Calls `visit` on runs of pixels over it, with the place of the first, and its nearness at each: -1 if none.
    #[inline]
    fn scan(&self, band: &mut Band, mut visit: impl FnMut(&mut Band, IVec2, Vec4)) {
        let rows = band.clip(self.first[1].into(), self.last[1].into());
        let mut column = i32::from(self.first[0]);
        while column <= self.last[0].into() {
            let columns = Vec4::new(0.0, 1.0, 2.0, 3.0) + column as f32;
            let is_in_box = columns.cmple(Vec4::splat(self.last[0].into()));
            let x = columns - self.middle.x;
            for row in rows.clone() {
                let y = row as f32 - self.middle.y;
                let along = x * self.lean.x + y * self.lean.y;
                let is_inside =
                    (x * x + y * y - along * along).cmple(Vec4::splat(self.radius * self.radius));
                visit(
                    band,
                    IVec2::new(column, row),
                    Vec4::select(
                        is_inside & is_in_box,
                        Vec4::splat(self.nearness),
                        Vec4::NEG_ONE,
                    ),
                );
            }
            column += LANES as i32;
        }
    }

    /// Whether it is the nearest so far at any pixel.
    #[inline]
    fn cover(&self, band: &mut Band) -> bool {
        let mut won = 0;
        self.scan(band, |band, place, own| {
            let pixel = band.pixel(place.x, place.y);
            let run = &mut band.nearness[pixel..pixel + LANES];
            let known = Vec4::from_slice(run);
            won |= own.cmpgt(known).bitmask();
            own.max(known).write_to_slice(run);
        });
        won != 0
    }
}

pub(super) fn paint(
    band: &mut Band,
    discs: &[Discs],
    points: &[Points],
    frame: &Frame,
    screen: &Screen,
    lamps: &Lamps,
) {
    let mut contenders = Vec::new();
    for (discs, points) in discs.iter().zip(points) {
        for disc in discs.0.of(band) {
            if disc.cover(band) {
                contenders.push((disc, points));
            }
        }
    }

    let mut shown = Vec::new();
    let mut rays = Vec::new();
    for (disc, points) in contenders {
        shown.clear();
        disc.scan(band, |band, place, own| {
            let mut lanes = own
                .cmpeq(Vec4::from_slice(
                    &band.nearness[band.pixel(place.x, place.y)..],
                ))
                .bitmask();
            while lanes != 0 {
                shown.push(place + IVec2::X * lanes.trailing_zeros() as i32);
                lanes &= lanes - 1;
            }
        });
        if shown.is_empty() {
            continue;
        }

        let impostor = points.impostor(frame, disc.number.into());
        let centre = Vec3A::from(impostor.centre);
        let eye = if screen.perspective {
            -centre.normalize()
        } else {
            screen.camera.z_axis
        };
        let [right, up] = [screen.camera.x_axis, screen.camera.y_axis]
            .map(|axis| axis.reject_from_normalized(eye) / disc.radius);
        let facing = Vec3A::from(impostor.facing);
        let roundness = 1.0 - facing.length();
        let material = ItemMaterial {
            emissive: Vec3A::from(impostor.base).extend(0.0),
            diffuse: impostor.diffuse.into(),
            specular: impostor.specular.into(),
            ..ItemMaterial::default()
        };
        rays.clear();
        rays.extend(lamps.rays(centre));

        for place in &shown {
            let from_middle = place.as_vec2() - disc.middle;
            let offset = right * from_middle.x + up * from_middle.y;
            let normal = offset + eye * (1.0 - offset.length_squared()).max(0.0).sqrt();
            band.set(
                band.pixel(place.x, place.y),
                lamps.shade(rays.iter().copied(), normal * roundness + facing, &material),
            );
        }
    }
}
