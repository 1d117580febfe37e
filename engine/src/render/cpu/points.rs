//! Point impostors, as `impostor.glsl` draws them. A depth pre-pass ensures that hidden ones are never
//! lit.

use glam::{IVec2, Vec2, Vec3A, Vec3Swizzles, Vec4};

use super::band::{Band, Bins, LANES, Screen, rounded};
use super::lighting::Lights;
use crate::render::Frame;
use crate::render::prepare::ItemMaterial;
use crate::render::visibility::{Impostor, Points};

/// An impostor on screen. Away from the image's centre, perspective stretches it into an ellipse.
#[derive(Clone, Copy)]
struct Disc {
    screen_centre: Vec2,
    /// The x and y of the unit view ray, which give the direction and amount of that stretch.
    lean: Vec2,
    radius: f32,
    inv_w: f32,
    /// Its bounding box in pixels, clipped to the image.
    first: [u16; 2],
    last: [u16; 2],
    /// Among its [`Points`].
    number: u16,
}

#[derive(Default)]
pub(super) struct Discs(Bins<Disc>);

impl Discs {
    pub fn bin(&mut self, screen: &Screen, points: &Points) {
        self.0.empty(screen);
        for (number, &Impostor { centre, radius, .. }) in (0..).zip(&points.impostors) {
            let local = screen.to_view * Vec3A::from(centre);
            let (screen_centre, inv_w) = screen.project(local);
            let view_ray = if screen.perspective {
                local.normalize()
            } else {
                Vec3A::NEG_Z
            };
            let reach = radius / -view_ray.z;

            // The box may include a pixel that the disc only touches.
            let nearest = |position: Vec2| IVec2::new(rounded(position.x), rounded(position.y));
            let first = nearest(screen_centre - reach + 0.499).max(IVec2::ZERO);
            let last = nearest(screen_centre + reach - 0.499).min(screen.size - 1);
            if first.cmple(last).all() {
                let disc = Disc {
                    screen_centre,
                    lean: view_ray.xy(),
                    radius,
                    inv_w,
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
    /// Calls `visit` on each run of `LANES` pixels in its box, with the position of the first and the
    /// `inv_w` of each. That is -1 outside the disc.
    #[inline]
    fn scan(&self, band: &mut Band, mut visit: impl FnMut(&mut Band, IVec2, Vec4)) {
        let rows = band.clip(self.first[1].into(), self.last[1].into());
        let mut column = i32::from(self.first[0]);
        while column <= self.last[0].into() {
            let columns = Vec4::new(0.0, 1.0, 2.0, 3.0) + column as f32;
            let is_in_box = columns.cmple(Vec4::splat(self.last[0].into()));
            let x = columns - self.screen_centre.x;
            for row in rows.clone() {
                let y = row as f32 - self.screen_centre.y;
                let along = x * self.lean.x + y * self.lean.y;
                let is_inside =
                    (x * x + y * y - along * along).cmple(Vec4::splat(self.radius * self.radius));
                visit(
                    band,
                    IVec2::new(column, row),
                    Vec4::select(
                        is_inside & is_in_box,
                        Vec4::splat(self.inv_w),
                        Vec4::NEG_ONE,
                    ),
                );
            }
            column += LANES as i32;
        }
    }

    /// Writes its depths, and returns whether any pixel passed the depth test.
    #[inline]
    fn write_depths(&self, band: &mut Band) -> bool {
        let mut won = 0;
        self.scan(band, |band, position, own| {
            let pixel = band.pixel(position.x, position.y);
            let run = &mut band.inv_w[pixel..pixel + LANES];
            let known = Vec4::from_slice(run);
            won |= own.cmpgt(known).bitmask();
            own.max(known).write_to_slice(run);
        });
        won != 0
    }
}

pub(super) fn draw(
    band: &mut Band,
    discs: &[Discs],
    points: &[Points],
    frame: &Frame,
    screen: &Screen,
    lights: &Lights,
) {
    let mut survivors = Vec::new();
    for (discs, points) in discs.iter().zip(points) {
        for disc in discs.0.of(band) {
            if disc.write_depths(band) {
                survivors.push((disc, points));
            }
        }
    }

    let mut shown = Vec::new();
    let mut rays = Vec::new();
    for (disc, points) in survivors {
        shown.clear();
        disc.scan(band, |band, position, own| {
            let mut lanes = own
                .cmpeq(Vec4::from_slice(
                    &band.inv_w[band.pixel(position.x, position.y)..],
                ))
                .bitmask();
            while lanes != 0 {
                shown.push(position + IVec2::X * lanes.trailing_zeros() as i32);
                lanes &= lanes - 1;
            }
        });
        if shown.is_empty() {
            continue;
        }

        let impostor = &points.impostors[usize::from(disc.number)];
        let colours = frame.impostor_colours(impostor.palette_index);
        let centre = Vec3A::from(impostor.centre);
        let eye = if screen.perspective {
            -centre.normalize()
        } else {
            screen.camera.z_axis
        };
        let [right, up] = [screen.camera.x_axis, screen.camera.y_axis]
            .map(|axis| axis.reject_from_normalized(eye) / disc.radius);
        let facing = impostor.flat_normal();
        let roundness = 1.0 - facing.length();
        let material = ItemMaterial {
            emissive: colours.base,
            diffuse: colours.diffuse,
            specular: colours.specular,
            ..ItemMaterial::default()
        };
        rays.clear();
        rays.extend(lights.rays(centre));

        for position in &shown {
            let from_centre = position.as_vec2() - disc.screen_centre;
            let offset = right * from_centre.x + up * from_centre.y;
            let normal = offset + eye * (1.0 - offset.length_squared()).max(0.0).sqrt();
            band.set(
                band.pixel(position.x, position.y),
                lights.shade(rays.iter().copied(), normal * roundness + facing, &material),
            );
        }
    }
}
