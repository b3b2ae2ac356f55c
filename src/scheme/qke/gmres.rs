//! GMRES without restarts, for the few collision modes that the preconditioner misses.

const MOST_ITERATIONS: usize = 60;

/// Replaces b in `x` with the solution of A x = b, to a residual of `relative` · |b| or `absolute`.
/// `apply` replaces a vector with its image. Gives the iterations, or `None` if it did not converge.
pub(super) fn solve(
    x: &mut [f64],
    (relative, absolute): (f64, f64),
    mut apply: impl FnMut(&mut [f64]),
) -> Option<usize> {
    let size = dot(x, x).sqrt();
    if size == 0.0 {
        return Some(0);
    }
    let mut basis = vec![x.iter().map(|value| value / size).collect::<Vec<f64>>()];
    // The Hessenberg matrix is made triangular by rotations as its columns come.
    let (mut columns, mut rotations) = (Vec::<Vec<f64>>::new(), Vec::<(f64, f64)>::new());
    let mut target = vec![size];
    for step in 0..MOST_ITERATIONS {
        let mut image = basis[step].clone();
        apply(&mut image);
        let mut column = Vec::with_capacity(step + 1);
        for vector in &basis {
            let overlap = dot(vector, &image);
            image.iter_mut().zip(vector).for_each(|(value, along)| *value -= overlap * along);
            column.push(overlap);
        }
        for (i, &(cosine, sine)) in rotations.iter().enumerate() {
            let (upper, lower) = (column[i], column[i + 1]);
            (column[i], column[i + 1]) =
                (cosine * upper + sine * lower, cosine * lower - sine * upper);
        }
        let rest = dot(&image, &image).sqrt();
        let pivot = column[step].hypot(rest);
        if !pivot.is_normal() {
            return None;
        }
        let (cosine, sine) = (column[step] / pivot, rest / pivot);
        column[step] = pivot;
        let residual = -sine * target[step];
        target[step] *= cosine;
        columns.push(column);
        if residual.abs() <= absolute.max(relative * size) {
            x.fill(0.0);
            for (i, column) in columns.iter().enumerate().rev() {
                let weight = target[i] / column[i];
                target.iter_mut().zip(column).for_each(|(value, entry)| *value -= weight * entry);
                x.iter_mut().zip(&basis[i]).for_each(|(value, along)| *value += weight * along);
            }
            return Some(step + 1);
        }
        target.push(residual);
        rotations.push((cosine, sine));
        basis.push(image.iter().map(|value| value / rest).collect());
    }
    None
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    faer::ColRef::from_slice(a).transpose() * faer::ColRef::from_slice(b)
}
