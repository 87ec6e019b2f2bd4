//! Exact linear algebra on matrices given as lists of rows.

use super::Rational;

/// A matrix in reduced row echelon form.
struct Echelon {
    rows: Vec<Vec<Rational>>,
    /// The column of each row's leading one.
    pivots: Vec<usize>,
    /// The product of the pivots, with the sign of the row exchanges.
    scale: Rational,
}

/// Gauss-Jordan elimination, with pivots taken from the first `columns` columns.
fn eliminate(mut rows: Vec<Vec<Rational>>, columns: usize) -> Echelon {
    let mut pivots = Vec::new();
    let mut scale = Rational::ONE;
    for column in 0..columns {
        let top = pivots.len();
        let candidates = (top..rows.len()).filter(|&row| !rows[row][column].is_zero());
        let Some(chosen) = candidates.min_by_key(|&row| rows[row][column].bits()) else { continue };
        if chosen != top {
            rows.swap(chosen, top);
            scale = -scale;
        }

        let pivot = rows[top][column].clone();
        let unit_row: Vec<Rational> = rows[top].iter().map(|entry| entry / &pivot).collect();
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let factor = row[column].clone();
            for (entry, unit) in row.iter_mut().zip(&unit_row).filter(|(_, unit)| !unit.is_zero()) {
                *entry -= &(&factor * unit);
            }
        }
        rows[top] = unit_row;
        scale *= &pivot;
        pivots.push(column);
    }
    Echelon { rows, pivots, scale }
}

fn width(matrix: &[Vec<Rational>]) -> usize {
    matrix.first().map_or(0, Vec::len)
}

/// A solution of `matrix * x = right`, with zero for each free unknown; `None` if there is none.
pub fn solve(matrix: &[Vec<Rational>], right: &[Rational]) -> Option<Vec<Rational>> {
    let unknowns = width(matrix);
    let extend = |(row, value): (&Vec<Rational>, &Rational)| {
        row.iter().chain([value]).cloned().collect::<Vec<_>>()
    };
    let Echelon { rows, pivots, .. } =
        eliminate(matrix.iter().zip(right).map(extend).collect(), unknowns);
    if rows[pivots.len()..].iter().any(|row| !row[unknowns].is_zero()) {
        return None;
    }
    let mut solution = vec![Rational::ZERO; unknowns];
    for (row, &column) in rows.iter().zip(&pivots) {
        solution[column] = row[unknowns].clone();
    }
    Some(solution)
}

/// The determinant of a square matrix.
pub fn determinant(matrix: &[Vec<Rational>]) -> Rational {
    let echelon = eliminate(matrix.to_vec(), matrix.len());
    if echelon.pivots.len() == matrix.len() { echelon.scale } else { Rational::ZERO }
}

/// The inverse of a square matrix, if it has one.
pub fn inverse(matrix: &[Vec<Rational>]) -> Option<Vec<Vec<Rational>>> {
    let side = matrix.len();
    let extend = |(i, row): (usize, &Vec<Rational>)| {
        let unit = (0..side).map(|j| Rational::from(i64::from(i == j)));
        row.iter().cloned().chain(unit).collect::<Vec<_>>()
    };
    let echelon = eliminate(matrix.iter().enumerate().map(extend).collect(), side);
    let right_half = |mut row: Vec<Rational>| row.split_off(side);
    (echelon.pivots.len() == side).then(|| echelon.rows.into_iter().map(right_half).collect())
}

/// The number of independent rows.
pub fn rank(matrix: &[Vec<Rational>]) -> usize {
    eliminate(matrix.to_vec(), width(matrix)).pivots.len()
}

/// A basis of the vectors that the matrix sends to zero.
pub fn null_space(matrix: &[Vec<Rational>]) -> Vec<Vec<Rational>> {
    let columns = width(matrix);
    let Echelon { rows, pivots, .. } = eliminate(matrix.to_vec(), columns);
    let vector = |free: usize| {
        let mut vector = vec![Rational::ZERO; columns];
        vector[free] = Rational::ONE;
        for (row, &column) in rows.iter().zip(&pivots) {
            vector[column] = -&row[free];
        }
        vector
    };
    (0..columns).filter(|column| !pivots.contains(column)).map(vector).collect()
}

#[cfg(test)]
pub(super) fn of_integers<const N: usize>(rows: &[[i64; N]]) -> Vec<Vec<Rational>> {
    rows.iter().map(|row| row.map(Rational::from).to_vec()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn row_exchanges_keep_the_sign_of_the_determinant() {
        let matrix = of_integers(&[[0, 2, 1], [1, 0, 0], [3, 1, 1]]);
        assert_eq!(determinant(&matrix), Rational::from(-1));
        assert_eq!(inverse(&matrix), Some(of_integers(&[[0, 1, 0], [1, 3, -1], [-1, -6, 2]])));
    }

    #[test]
    fn singular_systems_are_solved_where_consistent() {
        let matrix = of_integers(&[[1, 2], [2, 4], [0, 0]]);
        assert_eq!(solve(&matrix, &[3, 6, 0].map(Rational::from)), of_integers(&[[3, 0]]).pop());
        assert_eq!(solve(&matrix, &[3, 7, 0].map(Rational::from)), None);
        assert_eq!(rank(&matrix), 1);
        assert_eq!(inverse(&matrix[..2]), None);
    }
}
