//! Two coordinates: the contours of a function, or the region of a set.

use super::Scene;
use super::canvas::{BLUE, Canvas, Extent, GREY, ORANGE, Point, RED, rounded, stretches};
use super::outline::Lattice;
use crate::statement::Body;

/// From low values to high ones.
const SHADES: [&str; 10] = [
    "#3f7fc4", "#548fcd", "#699ed5", "#7eaddc", "#93bbe3", "#a8c9ea", "#bcd6f0", "#cfe2f5",
    "#e0edf9", "#f0f6fd",
];

pub fn draw(scene: &Scene) -> Option<String> {
    let [across, up] = &scene.probe.coordinates()[..] else { return None };
    let mut canvas = Canvas::new(window(scene));
    let cells = if scene.probe.is_slow() { 24 } else { 96 };
    let lattice = Lattice::new(canvas.extents, cells, |point: Point| height(scene, point));
    let mut heights: Vec<f64> = lattice.values.iter().flatten().copied().collect();
    heights.sort_by(f64::total_cmp);

    if scene.probe.equation(&[0.0, 0.0]).is_some() {
        curve(scene, &mut canvas, cells);
    } else if heights.is_empty() {
        return None;
    } else if scene.is_set() {
        canvas.area(&lattice.outline(|_| true), SHADES[6], BLUE);
        canvas.explain(SHADES[6], "the set");
    } else {
        let Extent { low, high } = canvas.extents[0];
        canvas.band(low, high);
        let lightest = SHADES[SHADES.len() - 1];
        canvas.area(&lattice.outline(|_| true), lightest, "#8a94a3");
        if matches!(scene.statement.body, Body::Relation(_)) {
            canvas.area(&lattice.outline(|gap| gap > 0.0), SHADES[4], BLUE);
            canvas.explain(SHADES[4], "left side is larger");
        } else {
            // Each shade covers the same area, so that steep and flat functions both show their shape.
            let level = |rank: usize| heights[heights.len() * (rank + 1) / SHADES.len()];
            for rank in (0..SHADES.len() - 1).rev() {
                canvas.area(
                    &lattice.outline(|height| height <= level(rank)),
                    SHADES[rank],
                    "#ffffff99",
                );
            }
            canvas.explain(SHADES[0], &format!("{} ≤ {}", scene.height_name(), rounded(level(0))));
            canvas.explain(
                SHADES[SHADES.len() - 2],
                &format!("≤ {}", rounded(level(SHADES.len() - 2))),
            );
        }
        if heights.len() < lattice.values.len() {
            let is_problem = matches!(scene.statement.body, Body::Problem { .. });
            canvas.explain(GREY, if is_problem { "infeasible" } else { "outside the domain" });
        }
    }
    mark_witness(scene, &mut canvas);
    Some(canvas.finish([across, up]))
}

/// The function's value; for a relation, the lead of its left side; for a set, zero.
fn height(scene: &Scene, point: Point) -> Option<f64> {
    match scene.heights(&point)?[..] {
        [left, right] if (left - right).abs() <= 1e-12 * left.abs() => Some(0.0),
        [left, right] => Some(left - right),
        [value] => Some(value),
        _ => Some(0.0),
    }
    .filter(|height| !height.is_nan())
}

/// A domain with an equation is a curve: where that changes sign, and the other conditions hold.
fn curve(scene: &Scene, canvas: &mut Canvas, cells: i32) {
    let lattice =
        Lattice::new(canvas.extents, cells, |point: Point| Some(scene.probe.equation(&point)?.0));
    let is_on_curve =
        |point: &Point| scene.probe.equation(point).is_some_and(|(_, rest_holds)| rest_holds);
    for ring in lattice.outline(|gap| gap > 0.0) {
        let points: Vec<Option<Point>> =
            ring.into_iter().map(|point| Some(point).filter(is_on_curve)).collect();
        canvas.lines(&stretches(&points), BLUE);
    }
    canvas.explain(BLUE, if scene.is_set() { "the set" } else { "the domain" });
}

/// A square that holds the witness, and the whole domain too if that is bounded and not much larger.
fn window(scene: &Scene) -> [Extent; 2] {
    let square = |points: &[Vec<f64>], margin: f64| {
        let [across, up] = [0, 1].map(|axis| Extent::of(points.iter().map(|point| point[axis])));
        let (across, up) = (across?, up?);
        let side = across.width().max(up.width());
        let radius = if side > 0.0 {
            side * (0.5 + margin)
        } else {
            2f64.max(across.low.abs() / 2.0).max(up.low.abs() / 2.0)
        };
        Some([across, up].map(|extent| Extent::around(extent.at(0.5), radius)))
    };
    let near_origin = [Extent::around(0.0, 3.0); 2];
    let start = match scene.witness {
        Some(_) => square(&scene.points, 0.9),
        None if scene.points.iter().any(|point| point.iter().all(|x| x.abs() <= 3.0)) => None,
        None => square(&scene.points, 0.6),
    };
    let start = start.unwrap_or(near_origin);
    if scene.probe.is_slow() {
        return start;
    }

    let surroundings = start.map(|extent| extent.widened(1.0));
    let scan = Lattice::new(surroundings, 90, |point: Point| height(scene, point));
    let inside = scan.points().zip(&scan.values).filter(|(_, value)| value.is_some());
    let mut points: Vec<Vec<f64>> = inside.map(|(point, _)| point.to_vec()).collect();
    let is_bounded = |point: &Vec<f64>| {
        (0..2).all(|axis| (surroundings[axis].low..surroundings[axis].high).contains(&point[axis]))
    };
    if points.len() < 8 || !points.iter().all(is_bounded) {
        return start;
    }
    points.extend(scene.points.iter().cloned());
    square(&points, 0.2).unwrap_or(start)
}

fn mark_witness(scene: &Scene, canvas: &mut Canvas) {
    let planar = |point: &[f64]| [point[0], point[1]];
    match &scene.points[..] {
        _ if scene.witness.is_none() => {}
        [a, b] => {
            let path = (0..=32).map(|step| planar(&scene.between(a, b, f64::from(step) / 32.0)));
            canvas.lines(&[path.collect()], ORANGE);
            canvas.ends([planar(a), planar(b)]);
            if let Some(share) = scene.mixture_share() {
                canvas.dot(planar(&scene.between(a, b, share)), RED);
                canvas.explain(RED, "mixture");
            }
        }
        points => {
            points.iter().for_each(|point| canvas.dot(planar(point), RED));
            canvas.explain(RED, "counterexample");
        }
    }
}
