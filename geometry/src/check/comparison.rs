//! A model laid on its reference: which of their points are the same, and what is missing or astray.

use foldhash::HashMap;
use glam::Vec3;

use super::ModelCheck;
use super::alignment::Alignment;
use super::finding::{Finding, FindingKind, amount, coordinates, percent, rounded};
use super::reference::{Counterpart, Reference};
use super::surface::{PARALLEL_COSINE, Surface, sample_indices};
use super::tessellation;
use crate::mesh::{Bounds, NONE, weld_points};

/// How many of the model's faces are looked up on the reference.
const SAMPLE: usize = 5000;
/// Areas that differ by less than this fraction are equal. Other diagonals change a curved surface's a little.
const AREA_TOLERANCE: f64 = 0.002;
/// A flat cap needs no vertex at its centre. Without one, its area changes only by rounding.
const CAP_CENTRES: usize = 2;
const ROUNDING: f64 = 1e-5;
/// Where points lie closer together than their rounding, one in this many may be taken for its neighbour.
const POINTS_PER_MISMATCH: usize = 100;
/// A point with more vertices than this is a pole, where any normal passes.
const MAX_VERTICES_AT_POINT: usize = 64;

pub(super) struct Comparison<'a> {
    pub model: &'a Surface<'a>,
    pub reference: &'a Reference<'a>,
    pub alignment: Alignment,
    /// The model's area at the reference's size.
    area: f64,
    /// `None` for another tessellation.
    shared: Option<SharedPoints>,
    /// Some of the model's faces, each with the reference's triangle under its centroid.
    pub pairs: Vec<(usize, Counterpart)>,
}

/// The points of both surfaces, welded together. Those of the reference have the lowest indices.
struct SharedPoints {
    of_reference: Vec<u32>,
    of_model: Vec<u32>,
    /// How many points the reference has among them.
    count: usize,
    /// The reference's faces with a point that the model lacks.
    uncovered_faces: Vec<usize>,
    /// The reference's vertices at each point, as a linked list: the first, and each one's next.
    first_vertex: Vec<u32>,
    next_vertex: Vec<u32>,
}

impl SharedPoints {
    /// `None` if the model covers the reference with only some of its points, and so with larger cells.
    fn new(model: &Surface, reference: &Reference, alignment: Alignment) -> Option<Self> {
        let reference_surface = reference.surface;
        let aligned = alignment.points(model);
        let points = reference_surface
            .points
            .iter()
            .copied()
            .chain(aligned)
            .collect();
        let (points, mut of_reference) =
            weld_points(points, reference_surface.bounds.min, reference.tolerance);
        let of_model = of_reference.split_off(reference_surface.points.len());

        let mut is_used = vec![false; points.len()];
        for point in model.faces.iter().flat_map(|face| face.points) {
            is_used[of_model[point as usize] as usize] = true;
        }
        let lacks = |point: &u32| !is_used[of_reference[*point as usize] as usize];
        let mut uncovered_faces = reference_surface.select(|_, face| face.points.iter().any(lacks));
        let missing_area = reference_surface.area - alignment.area(model);
        let count = of_reference
            .iter()
            .max()
            .map_or(0, |&last| last as usize + 1);
        let lacking = is_used[..count].iter().filter(|&&is_used| !is_used).count();
        let lacks_centres =
            lacking <= CAP_CENTRES && missing_area.abs() < ROUNDING * reference_surface.area;
        let is_covered = missing_area < reference_surface.area_of(&uncovered_faces) / 2.0;
        if is_covered && (lacks_centres || lacking * POINTS_PER_MISMATCH <= count) {
            uncovered_faces.clear();
        } else if is_covered && lacking > 0 {
            return None;
        }

        let mut first_vertex = vec![NONE; count];
        let mut next_vertex = vec![NONE; reference_surface.vertices.len()];
        let mut is_listed = vec![false; reference_surface.vertices.len()];
        for (vertex, point) in reference_surface
            .faces
            .iter()
            .flat_map(|face| face.vertices.into_iter().zip(face.points))
        {
            if !std::mem::replace(&mut is_listed[vertex as usize], true) {
                let first = &mut first_vertex[of_reference[point as usize] as usize];
                next_vertex[vertex as usize] = std::mem::replace(first, vertex);
            }
        }
        Some(Self {
            of_reference,
            of_model,
            count,
            uncovered_faces,
            first_vertex,
            next_vertex,
        })
    }

    /// The model's half-edges that are on a border, where the reference has none.
    fn open_edges(&self, model: &Surface, reference_surface: &Surface) -> Vec<u32> {
        let key = |surface: &Surface, shared: &[u32], half_edge: u32| {
            let [a, b] = surface.ends(half_edge).map(|point| shared[point as usize]);
            (a.min(b), a.max(b))
        };
        // The two sides of a hairline crack have the same key, and cancel, as do the two borders.
        let mut uses: HashMap<(u32, u32), u32> = HashMap::default();
        for (surface, shared) in [
            (model, &self.of_model),
            (reference_surface, &self.of_reference),
        ] {
            for &half_edge in &surface.border {
                *uses.entry(key(surface, shared, half_edge)).or_default() += 1;
            }
        }
        let is_open = |&half_edge: &u32| {
            let (a, b) = key(model, &self.of_model, half_edge);
            a != b && uses[&(a, b)] == 1
        };
        model.border.iter().copied().filter(is_open).collect()
    }
}

impl<'a> Comparison<'a> {
    /// Aligns the two and reports how their shapes differ. `None` if they are different shapes.
    pub fn new(
        model: &'a Surface,
        reference: &'a Reference,
        check: &mut ModelCheck,
    ) -> Option<Self> {
        if let Some(finding) = tessellation::overrun(model, reference) {
            check.findings.push(finding);
            return None;
        }
        let exact = Alignment::of_vertices(model, reference).and_then(|alignment| {
            Some((
                alignment,
                Some(SharedPoints::new(model, reference, alignment)?),
            ))
        });
        let loose = || {
            let alignment = Alignment::of_surfaces(model, reference)?;
            tessellation::has_plausible_area(model, reference.surface, alignment)
                .then_some((alignment, None))
        };
        let Some((alignment, shared)) = exact.or_else(loose) else {
            check
                .findings
                .push(tessellation::other_shape(model, reference.surface));
            return None;
        };

        let pair = |index: usize| {
            let centroid = alignment.to_reference(model.centroid(&model.faces[index]));
            Some((index, reference.nearest(centroid)?))
        };
        let pairs = sample_indices(model.faces.len(), SAMPLE)
            .filter_map(pair)
            .collect();
        let comparison = Self {
            model,
            reference,
            alignment,
            area: alignment.area(model),
            shared,
            pairs,
        };

        check.findings.extend(alignment.findings(model, reference));
        match &comparison.shared {
            Some(shared) => check.findings.extend(
                comparison
                    .outliers(shared)
                    .or_else(|| comparison.holes(shared)),
            ),
            None => {
                tessellation::check(model, reference, alignment, check);
                let is_closed = reference.surface.border.is_empty();
                if is_closed && comparison.has_gap() {
                    check
                        .findings
                        .push(comparison.hole_finding(&model.border, None));
                }
            }
        }
        Some(comparison)
    }

    /// The reference's normal at each face of the model, or zero where it was not looked up; or none at all.
    pub fn outside(&self) -> Vec<Vec3> {
        // Where the reference has two sides, the nearest of its triangles may face either way.
        if self.reference.surface.has_two_sides() {
            return Vec::new();
        }
        let mut normals = vec![Vec3::ZERO; self.model.faces.len()];
        for (face, counterpart) in &self.pairs {
            normals[*face] = self.alignment.axes * counterpart.normal;
        }
        normals
    }

    /// Whether the model covers the reference even without these faces, which are then the backs of others.
    pub fn is_covered_without(&self, faces: &[usize]) -> bool {
        let kept = 1.0 - self.model.area_of(faces) / self.model.area;
        let coverage = self.area / self.reference.surface.area;
        kept * coverage > 1.0 - AREA_TOLERANCE && coverage > 1.5
    }

    /// Whether the reference tells the right normal at each of the model's points.
    pub fn knows_normals(&self) -> bool {
        self.shared.is_some()
            && !self.alignment.is_stretched()
            && self.reference.surface.has_normals()
    }

    /// Whether the reference has a normal within `min_cosine` of `normal` at the model's `point`; `None` if it cannot tell.
    pub fn has_normal(&self, point: u32, normal: Vec3, min_cosine: f32) -> Option<bool> {
        let shared = self
            .shared
            .as_ref()
            .filter(|_| !self.alignment.is_stretched())?;
        let normal = self.alignment.axes.transpose() * normal;
        let mut vertex = *shared
            .first_vertex
            .get(shared.of_model[point as usize] as usize)?;
        for _ in 0..MAX_VERTICES_AT_POINT {
            let vertices = self.reference.surface.vertices;
            let wanted = vertices.get(vertex as usize)?.normal.try_normalize()?;
            if wanted.dot(normal) > min_cosine {
                return Some(true);
            }
            vertex = shared.next_vertex[vertex as usize];
            if vertex == NONE {
                return Some(false);
            }
        }
        None
    }

    /// A few points that are off the reference's surface, while the others are its own.
    fn outliers(&self, shared: &SharedPoints) -> Option<Finding> {
        let model = self.model;
        let aligned = |point: u32| self.alignment.to_reference(model.points[point as usize]);
        let is_outlier = |point: &u32| {
            shared.of_model[*point as usize] as usize >= shared.count
                && self
                    .reference
                    .bvh
                    .closest_within(aligned(*point), 2.0 * self.reference.tolerance)
                    .is_none()
        };
        let faulty = model.select(|_, face| face.points.iter().any(is_outlier));
        let points = model.faces[*faulty.first()?].points;
        let corner = points.iter().position(is_outlier)?;
        let at = aligned(points[corner]);
        let message = format!(
            "vertices are off the reference's surface in {}, the first by {}",
            amount(faulty.len(), model.faces.len()),
            rounded(at.distance(self.reference.bvh.closest_point(at).position))
        );
        let hint = "the other vertices are right, so look at a special case, or at a loop that runs one step too far";
        Some(
            Finding::new(FindingKind::Shape, model.numbers(faulty), message, hint)
                .at_corner(Some(corner)),
        )
    }

    fn holes(&self, shared: &SharedPoints) -> Option<Finding> {
        let reference_surface = self.reference.surface;
        let open = shared.open_edges(self.model, reference_surface);
        let uncovered = shared
            .uncovered_faces
            .first()
            .map(|&face| reference_surface.centroid(&reference_surface.faces[face]));
        (!open.is_empty() || uncovered.is_some()).then(|| self.hole_finding(&open, uncovered))
    }

    /// Whether some edge of the border has no other beside it, as the two sides of a hairline crack have.
    fn has_gap(&self) -> bool {
        let model = self.model;
        let midpoint = |&half_edge: &u32| {
            let [a, b] = model
                .ends(half_edge)
                .map(|point| model.points[point as usize]);
            self.alignment.to_reference(a.midpoint(b))
        };
        let midpoints = model.border.iter().map(midpoint).collect();
        let (distinct, _) = weld_points(
            midpoints,
            self.reference.surface.bounds.min,
            self.reference.tolerance,
        );
        2 * distinct.len() > model.border.len()
    }

    /// The normal of a flat side of the reference, if that whole side is all that the model lacks.
    fn missing_side(&self) -> Option<Vec3> {
        let wanted = self.reference.surface;
        let first = *self.shared.as_ref()?.uncovered_faces.first()?;
        let normal = wanted.faces[first].normal;
        let side = wanted.select(|_, face| face.normal.dot(normal) > PARALLEL_COSINE);
        let missing_area = wanted.area - self.area;
        let is_whole_side = (missing_area / wanted.area_of(&side) - 1.0).abs() < AREA_TOLERANCE;
        is_whole_side.then_some(self.alignment.axes * normal)
    }

    /// `open` are the half-edges beside the holes. `uncovered` is a point in a part that is missing altogether.
    fn hole_finding(&self, open: &[u32], uncovered: Option<Vec3>) -> Finding {
        let (model, reference_surface) = (self.model, self.reference.surface);
        let mut beside: Vec<usize> = open
            .iter()
            .map(|&half_edge| half_edge as usize / 3)
            .collect();
        beside.sort_unstable();
        beside.dedup();
        let rim = open
            .iter()
            .map(|&half_edge| model.points[model.ends(half_edge)[0] as usize]);
        let rim_bounds = Bounds::around(rim);
        let first = beside
            .first()
            .map(|&face| model.centroid(&model.faces[face]));
        let near = coordinates(
            uncovered.or(first).unwrap_or_default(),
            self.reference.tolerance,
        );

        let missing = reference_surface
            .faces
            .len()
            .saturating_sub(model.faces.len());
        let fraction = 1.0 - self.area / reference_surface.area;
        let message = if self.shared.is_some() && missing > 0 && fraction > 0.0 {
            let count = amount(missing, reference_surface.faces.len());
            format!(
                "the surface lacks {count}, {} of its area, starting near {near}",
                percent(fraction)
            )
        } else {
            format!(
                "the surface is open along {} edges, starting near {near}",
                open.len()
            )
        };
        if let Some(side) = self.missing_side() {
            let side = coordinates(side, super::finding::ROUNDING);
            if !model.doubled.is_empty() && model.doubled.len() == missing {
                let message =
                    format!("the side that faces {side} is misplaced: it lies on another side");
                let hint = "check the sign of the coordinate that is constant on that side";
                return Finding::new(FindingKind::Shape, model.doubled.clone(), message, hint);
            }
            let hint = format!("the side that faces {side} is not written");
            return Finding::new(FindingKind::Holes, model.numbers(beside), message, hint);
        }
        let hint = if open.is_empty() {
            "a whole part is missing: check that the loop reaches the last patch or side"
        } else if rim_bounds.size().y < self.reference.tolerance
            && model.bounds.size().y > self.reference.tolerance
        {
            "the rim of the hole is level: a base, a pole's triangles or the last stack is not written"
        } else if 2 * beside.len() > model.faces.len() && 3 * open.len() > 4 * beside.len() {
            "each cell needs two triangles, which share one of its diagonals"
        } else {
            "a loop may stop one step early, or a side may be left out"
        };
        Finding::new(FindingKind::Holes, model.numbers(beside), message, hint)
    }
}
