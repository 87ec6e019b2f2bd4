//! One panel: a frame with axes, marks in its own coordinates, and a legend.

use crate::report::html::escaped;

pub const PANEL_WIDTH: f64 = 432.0;
pub const PANEL_HEIGHT: f64 = 432.0;
const LEFT: f64 = 68.0;
const TOP: f64 = 8.0;
/// The side of the frame, which is square so that a disc is round.
const SIDE: f64 = 340.0;

pub const INK: &str = "#1c2430";
pub const BLUE: &str = "#2563b0";
pub const ORANGE: &str = "#d97706";
pub const RED: &str = "#c0322b";
pub const GREY: &str = "#e4e7ec";

pub type Point = [f64; 2];

/// The values that an axis runs over.
#[derive(Clone, Copy)]
pub struct Extent {
    pub low: f64,
    pub high: f64,
}

impl Extent {
    /// The least that holds the finite values, if there are any.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let each = values
            .into_iter()
            .filter(|value| value.is_finite())
            .map(|value| Self::around(value, 0.0));
        each.reduce(|all, next| Self { low: all.low.min(next.low), high: all.high.max(next.high) })
    }

    pub fn around(middle: f64, radius: f64) -> Self {
        Self { low: middle - radius, high: middle + radius }
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn at(self, share: f64) -> f64 {
        self.low + share * self.width()
    }

    /// Longer by this share at each end, and never a single point.
    pub fn widened(self, share: f64) -> Self {
        let size = self.low.abs().max(self.high.abs());
        let is_flat = self.width() <= 1e-13 * size;
        Self::around(
            self.at(0.5),
            if is_flat { size.max(1.0) } else { self.width() * (0.5 + share) },
        )
    }

    /// Round values, and their labels.
    fn ticks(self) -> Vec<(f64, String)> {
        let power = (self.width() / 6.0).log10().floor();
        let steps = [1.0, 2.0, 5.0, 10.0].map(|multiple| multiple * 10f64.powf(power));
        let label = |value: f64| match power {
            _ if value == 0.0 => "0".into(),
            -5.0..=4.0 => trimmed(format!("{value:.*}", (-power).max(0.0) as usize)),
            _ => format!("{value:.*e}", (value.abs().log10().floor() - power).max(0.0) as usize),
        };
        let spaced = |step: f64| -> Vec<(f64, String)> {
            let first = (self.low / step).ceil();
            let values = (0..12).map(|count| (first + f64::from(count)) * step);
            values
                .take_while(|&value| value <= self.high)
                .map(|value| (value, label(value).replace('-', "−")))
                .collect()
        };
        // Long labels need more room.
        let fits = |ticks: &Vec<(f64, String)>| {
            ticks.iter().map(|(_, label)| label.chars().count().max(3) + 2).sum::<usize>() <= 52
        };
        steps.into_iter().map(spaced).find(fits).unwrap_or_else(|| spaced(2.0 * steps[3]))
    }
}

fn trimmed(decimal: String) -> String {
    if decimal.contains('.') {
        decimal.trim_end_matches('0').trim_end_matches('.').into()
    } else {
        decimal
    }
}

/// A number to three figures.
pub fn rounded(value: f64) -> String {
    match value.abs().log10().floor() {
        _ if value == 0.0 => "0".into(),
        power @ -3.0..=4.0 => trimmed(format!("{value:.*}", (2.0 - power).max(0.0) as usize)),
        _ => format!("{value:.2e}"),
    }
    .replace('-', "−")
}

pub struct Canvas {
    pub extents: [Extent; 2],
    marks: String,
    legend: Vec<(String, String)>,
}

impl Canvas {
    pub fn new(extents: [Extent; 2]) -> Self {
        Self { extents, marks: String::new(), legend: Vec::new() }
    }

    /// In pixels from the frame's top left corner. What is far outside is brought nearer.
    fn place(&self, point: Point) -> Point {
        let share = |axis: usize| {
            ((point[axis] - self.extents[axis].low) / self.extents[axis].width()).clamp(-20.0, 20.0)
        };
        [SIDE * share(0), SIDE * (1.0 - share(1))]
    }

    fn path(&mut self, lines: &[Vec<Point>], style: &str) {
        let mut data = String::new();
        for line in lines.iter().filter(|line| line.len() > 1) {
            let places: Vec<Point> = line.iter().map(|&point| self.place(point)).collect();
            for (position, [x, y]) in thinned(&places).into_iter().enumerate() {
                data += &format!("{}{x:.1} {y:.1}", if position == 0 { 'M' } else { 'L' });
            }
        }
        if !data.is_empty() {
            self.marks += &format!("<path d=\"{data}\" stroke-linejoin=\"round\" {style}/>\n");
        }
    }

    pub fn lines(&mut self, lines: &[Vec<Point>], colour: &str) {
        self.path(lines, &format!(r#"fill="none" stroke="{colour}" stroke-width="2.2""#));
    }

    pub fn dashes(&mut self, line: Vec<Point>, colour: &str) {
        self.path(
            &[line],
            &format!(r#"fill="none" stroke="{colour}" stroke-width="1.5" stroke-dasharray="4 3""#),
        );
    }

    /// What the loops enclose, with holes.
    pub fn area(&mut self, loops: &[Vec<Point>], fill: &str, edge: &str) {
        self.path(loops, &format!(r#"fill="{fill}" fill-rule="evenodd" stroke="{edge}""#));
    }

    /// Greys the whole height between two places.
    pub fn band(&mut self, from: f64, to: f64) {
        let Extent { low, high } = self.extents[1];
        self.area(&[vec![[from, low], [to, low], [to, high], [from, high]]], GREY, "none");
    }

    pub fn dot(&mut self, point: Point, colour: &str) {
        let [x, y] = self.place(point);
        self.marks += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"5\" fill=\"{colour}\" stroke=\"#fff\" stroke-width=\"1.5\"/>\n"
        );
    }

    /// The points `a` and `b`, named on the side that the segment between them leaves free.
    pub fn ends(&mut self, [a, b]: [Point; 2]) {
        for (point, other, name) in [(a, b, "a"), (b, a, "b")] {
            let aside = if point[0] < other[0] { -17.0 } else { 8.0 };
            self.dot(point, ORANGE);
            let [x, y] = self.place(point);
            self.marks += &format!(
                "<text x=\"{:.1}\" y=\"{:.1}\" font-size=\"15\" font-style=\"italic\">{name}</text>\n",
                x + aside,
                y - 4.0
            );
        }
    }

    pub fn explain(&mut self, colour: &str, meaning: &str) {
        self.legend.push((colour.into(), meaning.into()));
    }

    /// The panel, with these names on its axes. An axis without a name has no scale either.
    pub fn finish(self, names: [&str; 2]) -> String {
        let (bottom, middle) = (TOP + SIDE, SIDE / 2.0);
        let text = |x: f64, y: f64, anchor: &str, text: &str| {
            format!(
                "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>\n",
                escaped(text)
            )
        };
        let mut svg = format!(
            "<svg x=\"{LEFT}\" y=\"{TOP}\" width=\"{SIDE}\" height=\"{SIDE}\">\n{}</svg>\n",
            self.marks
        );
        let mut frame = format!("M{LEFT} {TOP}h{SIDE}v{SIDE}h-{SIDE}z");
        for (value, label) in self.extents[0].ticks() {
            let x = LEFT + self.place([value, 0.0])[0];
            frame += &format!("M{x:.1} {bottom}v4");
            svg += &text(x, bottom + 17.0, "middle", &label);
        }
        for (value, label) in self.extents[1].ticks().into_iter().filter(|_| !names[1].is_empty()) {
            let y = TOP + self.place([0.0, value])[1];
            frame += &format!("M{LEFT} {y:.1}h-4");
            svg += &text(LEFT - 7.0, y + 4.0, "end", &label);
        }
        svg += &format!("<path d=\"{frame}\" fill=\"none\" stroke=\"#8a94a3\"/>\n");
        svg += &text(LEFT + middle, bottom + 35.0, "middle", names[0]);
        svg += &format!(
            "<g transform=\"rotate(-90)\">{}</g>\n",
            text(-TOP - middle, 18.0, "middle", names[1])
        );

        let (mut x, mut y) = (LEFT, bottom + 56.0);
        for (colour, meaning) in &self.legend {
            let width = 26.0 + 6.6 * meaning.chars().count() as f64;
            if x + width > PANEL_WIDTH && x > LEFT {
                (x, y) = (LEFT, y + 17.0);
            }
            svg += &format!(
                "<rect x=\"{x:.1}\" y=\"{}\" width=\"10\" height=\"10\" rx=\"2\" fill=\"{colour}\"/>\n",
                y - 9.0
            );
            svg += &text(x + 14.0, y, "start", meaning);
            x += width;
        }
        svg
    }
}

/// The line without the corners that nobody could see, by the method of Douglas and Peucker.
fn thinned(line: &[Point]) -> Vec<Point> {
    let [first, .., last] = *line else { return line.to_vec() };
    let along = [last[0] - first[0], last[1] - first[1]];
    let distance = |point: &Point| {
        let off = [point[0] - first[0], point[1] - first[1]];
        let share = (off[0] * along[0] + off[1] * along[1])
            / (along[0].powi(2) + along[1].powi(2)).max(1e-12);
        (off[0] - share.clamp(0.0, 1.0) * along[0]).hypot(off[1] - share.clamp(0.0, 1.0) * along[1])
    };
    match line.iter().map(distance).enumerate().max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((at, distance)) if distance > 0.15 => {
            [&thinned(&line[..=at])[..], &thinned(&line[at..])[1..]].concat()
        }
        _ => vec![first, last],
    }
}

/// The stretches of consecutive points that are there.
pub fn stretches(points: &[Option<Point>]) -> Vec<Vec<Point>> {
    points
        .split(Option::is_none)
        .map(|stretch| stretch.iter().flatten().copied().collect())
        .collect()
}
