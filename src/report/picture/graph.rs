//! The graph along one line, with the chord that it should not cross.

use super::Scene;
use super::canvas::{BLUE, Canvas, Extent, GREY, ORANGE, Point, RED, stretches};
use crate::certificate::Evidence;
use crate::claim::Claim;
use crate::statement::{Body, Sense};

/// The line through two points. A place on it is a share of the way from the first to the second.
struct Line<'a> {
    scene: &'a Scene<'a>,
    ends: [Vec<f64>; 2],
    /// The only coordinate that changes, which then is the horizontal axis.
    coordinate: Option<usize>,
    shown: Extent,
}

impl<'a> Line<'a> {
    fn of(scene: &'a Scene) -> Option<Self> {
        let dimension = scene.probe.coordinates().len();
        let (ends, shown) = match (&scene.points[..], scene.witness) {
            ([a, b], Some(_)) => ([a.clone(), b.clone()], Extent::around(0.5, 0.85)),
            ([a, b], None) if dimension > 1 => ([a.clone(), b.clone()], Extent::around(0.5, 1.5)),
            ([point, ..], _) if dimension > 0 => {
                let is_central = scene.witness.is_none() && dimension == 1 && point[0].abs() <= 3.0;
                let mut ends = [point.clone(), point.clone()];
                ends[0][0] = if is_central { 0.0 } else { point[0] };
                ends[1][0] = ends[0][0] + (ends[0][0].abs() / 2.0).max(1.0);
                (ends, Extent::around(0.0, if is_central { 4.0 } else { 2.0 }))
            }
            _ => return None,
        };
        let moving: Vec<usize> = (0..dimension).filter(|&i| ends[0][i] != ends[1][i]).collect();
        let coordinate = if let [only] = moving[..] { Some(only) } else { None };
        let mut line = Self { scene, ends, coordinate, shown };
        if scene.witness.is_none() {
            // Little is learned from the part outside the domain.
            let inside = line.shares().filter(|&share| line.heights(share).is_some());
            line.shown = Extent::of(inside)?.widened(0.08);
        }
        Some(line)
    }

    fn shares(&self) -> impl Iterator<Item = f64> + use<> {
        let (count, shown) = (if self.scene.probe.is_slow() { 68 } else { 680 }, self.shown);
        (0..=count).map(move |step| shown.at(f64::from(step) / f64::from(count)))
    }

    fn point(&self, share: f64) -> Vec<f64> {
        self.scene.between(&self.ends[0], &self.ends[1], share)
    }

    fn heights(&self, share: f64) -> Option<Vec<f64>> {
        self.scene.heights(&self.point(share))
    }

    fn across(&self, share: f64) -> f64 {
        self.coordinate.map_or(share, |coordinate| self.point(share)[coordinate])
    }

    /// The point of one curve. A set lies at height zero.
    fn on_curve(&self, curve: usize, share: f64) -> Option<Point> {
        let height = self.heights(share)?.get(curve).copied().unwrap_or(0.0);
        height.is_finite().then(|| [self.across(share), height])
    }

    fn axis_name(&self) -> String {
        match self.coordinate {
            Some(coordinate) => self.scene.probe.coordinates().swap_remove(coordinate),
            None if self.scene.is_geometric() => "t, at the point a^(1 − t) b^t".into(),
            None if self.scene.witness.is_some() => "t, at the point a + t (b − a)".into(),
            None => "t, along one line through the domain".into(),
        }
    }

    /// What the claim compares the value with, at a share, and its name.
    fn bound(&self, share: f64) -> Option<(Point, &'static str)> {
        use Claim::*;

        let [a, b] = [self.on_curve(0, 0.0)?[1], self.on_curve(0, 1.0)?[1]];
        let is_maximised =
            matches!(self.scene.statement.body, Body::Problem { sense: Sense::Maximize, .. });
        let is_above = || Some(self.on_curve(0, self.scene.mixture_share()?)?[1] > a.max(b));
        let (height, name) = match self.scene.claim {
            Nondecreasing | Nonincreasing => (a, "value at a"),
            Quasiconvex | Lfp | Gp if !is_maximised => (a.max(b), "larger value at the ends"),
            Quasilinear if is_above() == Some(true) => (a.max(b), "larger value at the ends"),
            Quasiconvex | Quasiconcave | Quasilinear | Lfp | Gp => {
                (a.min(b), "smaller value at the ends")
            }
            LogConvex | LogConcave | LogLogConvex | LogLogConcave | LogLogAffine => {
                (a * (b / a).powf(share), "geometric mean of the ends")
            }
            _ => (a + share * (b - a), "chord"),
        };
        height.is_finite().then(|| ([self.across(share), height], name))
    }
}

pub fn draw(scene: &Scene) -> Option<String> {
    if scene.is_set() && scene.witness.is_none() && scene.probe.coordinates().len() > 1 {
        return None;
    }
    let line = Line::of(scene)?;
    let shares: Vec<f64> = line.shares().collect();
    let is_relation = matches!(scene.statement.body, Body::Relation(_));
    let names: &[&str] = match is_relation {
        true => &["left side", "right side"],
        false if scene.is_set() => &["the set"],
        false => &["graph"],
    };
    let curves: Vec<Vec<Option<Point>>> = (0..names.len())
        .map(|curve| shares.iter().map(|&share| line.on_curve(curve, share)).collect())
        .collect();

    let across = Extent::of([line.shown.low, line.shown.high].map(|share| line.across(share)))?;
    let mut canvas = Canvas::new([across.widened(0.0), heights_shown(&line, &curves)?]);
    let outside = shares
        .iter()
        .zip(&curves[0])
        .map(|(&share, point)| point.is_none().then(|| [line.across(share), 0.0]));
    let gaps = stretches(&outside.collect::<Vec<_>>());
    let half_step = across.width() / shares.len() as f64 / 2.0;
    let bands: Vec<Extent> =
        gaps.iter().filter_map(|gap| Extent::of(gap.iter().map(|point| point[0]))).collect();
    bands.iter().for_each(|band| canvas.band(band.low - half_step, band.high + half_step));

    for ((curve, name), colour) in curves.iter().zip(names).zip([BLUE, ORANGE]) {
        canvas.lines(&without_jumps(curve, canvas.extents[1]), colour);
        canvas.explain(colour, name);
    }
    match scene.evidence() {
        Some(Evidence::Point { .. }) => {
            (0..names.len())
                .filter_map(|curve| line.on_curve(curve, 0.0))
                .for_each(|point| canvas.dot(point, RED));
            canvas.explain(RED, "counterexample");
        }
        Some(_) => mark_chord(&line, &mut canvas),
        None => {}
    }
    if !bands.is_empty() {
        canvas.explain(GREY, if scene.is_set() { "outside the set" } else { "outside the domain" });
    }
    Some(canvas.finish([
        &line.axis_name(),
        &if scene.is_set() { String::new() } else { scene.height_name() },
    ]))
}

/// The heights of the witness and of the curves, but not of a curve's way up a pole.
fn heights_shown(line: &Line, curves: &[Vec<Option<Point>>]) -> Option<Extent> {
    let mut heights: Vec<f64> = curves.iter().flatten().flatten().map(|point| point[1]).collect();
    heights.sort_by(f64::total_cmp);
    let shares = match line.scene.evidence() {
        Some(Evidence::Point { .. }) => vec![0.0],
        Some(_) => [0.0, 1.0].into_iter().chain(line.scene.mixture_share()).collect(),
        None => Vec::new(),
    };
    let marked = || shares.iter().filter_map(|&share| line.heights(share)).flatten();
    let bulk = &heights[heights.len() / 8..heights.len() - heights.len() / 8];
    let core = Extent::of(marked()).filter(|marks| marks.width() > 0.0 && shares.len() > 1);
    let room = core
        .or_else(|| Extent::of(bulk.iter().copied().chain(marked())))
        .unwrap_or(Extent::around(0.0, 0.0));
    let room = room.widened(if core.is_some() { 2.0 } else { 1.0 });
    let clipped = heights.iter().map(|height| height.clamp(room.low, room.high));
    Some(Extent::of(clipped.chain(marked())).unwrap_or(room).widened(0.12))
        .filter(|extent| extent.width().is_normal())
}

/// The curve's pieces: it is broken where one step is far higher than both of its neighbours.
fn without_jumps(curve: &[Option<Point>], shown: Extent) -> Vec<Vec<Point>> {
    let rise =
        |at: usize| Some(curve.get(at).copied()??[1] - curve.get(at.checked_sub(1)?).copied()??[1]);
    let mut broken = Vec::new();
    for (at, &point) in curve.iter().enumerate() {
        if let (Some(before), Some(own), Some(after)) =
            (rise(at.saturating_sub(1)), rise(at), rise(at + 1))
        {
            let is_step =
                own.abs() > 0.02 * shown.width() && own.abs() > 8.0 * (before.abs() + after.abs());
            let is_pole = own.abs() > shown.width() && own * before < 0.0 && own * after < 0.0;
            broken.extend((is_step || is_pole).then_some(None));
        }
        broken.push(point);
    }
    stretches(&broken)
}

fn mark_chord(line: &Line, canvas: &mut Canvas) {
    let chord: Vec<_> = (0..=32).filter_map(|step| line.bound(f64::from(step) / 32.0)).collect();
    if let Some((_, name)) = chord.first().filter(|_| !line.scene.is_set()) {
        canvas.lines(&[chord.iter().map(|(point, _)| *point).collect()], ORANGE);
        canvas.explain(ORANGE, name);
    }
    if let (Some(a), Some(b)) = (line.on_curve(0, 0.0), line.on_curve(0, 1.0)) {
        canvas.ends([a, b]);
    }
    let Some(share) = line.scene.mixture_share() else { return };
    let Some((bound, _)) = line.bound(share) else { return };
    let mixture = line.on_curve(0, share).unwrap_or(bound);
    canvas.dashes(vec![bound, mixture], RED);
    canvas.dot(mixture, RED);
    canvas.explain(RED, "mixture");
}
