//! The boundary of a region in the plane, by marching squares.

use std::collections::BTreeMap;

use super::canvas::{Extent, Point};

/// How often the edge of a cell is halved to find where the boundary crosses it.
const HALVINGS: usize = 6;

/// A corner of the lattice, by its column and row.
type Node = [i32; 2];

/// A function's values on a square lattice that reaches a little past a window.
pub struct Lattice<F> {
    extents: [Extent; 2],
    cells: i32,
    function: F,
    pub values: Vec<Option<f64>>,
}

impl<F: Fn(Point) -> Option<f64>> Lattice<F> {
    pub fn new(window: [Extent; 2], cells: i32, function: F) -> Self {
        let extents = window.map(|extent| extent.widened(0.0213));
        let mut lattice = Self { extents, cells, function, values: Vec::new() };
        lattice.values = lattice.points().map(&lattice.function).collect();
        lattice
    }

    /// In the order of the values.
    pub fn points(&self) -> impl Iterator<Item = Point> {
        (0..=self.cells)
            .flat_map(move |row| (0..=self.cells).map(move |col| self.point([col, row])))
    }

    fn point(&self, node: Node) -> Point {
        [0, 1].map(|axis| self.extents[axis].at(f64::from(node[axis]) / f64::from(self.cells)))
    }

    fn holds(&self, node: Node) -> bool {
        node.iter().all(|index| (0..=self.cells).contains(index))
    }

    /// Closed loops round the points whose values pass the test.
    pub fn outline(&self, test: impl Fn(f64) -> bool) -> Vec<Vec<Point>> {
        let is_inside = |node: Node| {
            self.holds(node)
                && self.values[(node[1] * (self.cells + 1) + node[0]) as usize].is_some_and(&test)
        };
        // A crossing is the edge from a node inside to one outside. Each cell links one to the next.
        let mut links: BTreeMap<(Node, Node), (Node, Node)> = BTreeMap::new();
        for (x, y) in (-1..=self.cells).flat_map(|x| (-1..=self.cells).map(move |y| (x, y))) {
            let corner = |turn: usize| [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]][turn % 4];
            for exit in
                (0..4).filter(|&turn| is_inside(corner(turn)) && !is_inside(corner(turn + 1)))
            {
                let entry =
                    (exit + 2..exit + 4).find(|&turn| is_inside(corner(turn))).unwrap_or(exit + 4);
                links.insert((corner(exit), corner(exit + 1)), (corner(entry), corner(entry - 1)));
            }
        }

        let mut loops = Vec::new();
        while let Some((&start, _)) = links.first_key_value() {
            let crossings = std::iter::successors(Some(start), |crossing| links.remove(crossing));
            loops.push(crossings.map(|crossing| self.locate(crossing, &test)).collect());
        }
        loops
    }

    fn locate(&self, (inner, outer): (Node, Node), test: impl Fn(f64) -> bool) -> Point {
        let (mut inside, mut outside) = (self.point(inner), self.point(outer));
        for _ in (0..HALVINGS).filter(|_| self.holds(outer)) {
            let middle = [0, 1].map(|axis| inside[axis].midpoint(outside[axis]));
            *if (self.function)(middle).is_some_and(&test) { &mut inside } else { &mut outside } =
                middle;
        }
        inside
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_has_two_round_loops() {
        let lattice =
            Lattice::new([Extent::around(0.0, 3.0); 2], 40, |[x, y]: Point| Some(x.hypot(y)));
        let loops = lattice.outline(|radius| (1.0..=2.0).contains(&radius));
        assert_eq!(loops.len(), 2);
        for (points, radius) in loops.iter().zip([2.0, 1.0]) {
            assert_eq!(points.first(), points.last());
            assert!(points.iter().all(|[x, y]| (x.hypot(*y) - radius).abs() < 0.01));
        }
    }
}
