//! Clipping a line to the frame, and thinning it to what can be seen.

pub(super) type Point = (f64, f64);

/// How far, in pixels, a thinned line may stray.
const TOLERANCE: f64 = 0.2;

/// The stretches of a line that lie in the unit square.
pub(super) fn clip(points: &[Point]) -> Vec<Vec<Point>> {
    let mut stretches: Vec<Vec<Point>> = Vec::new();
    for pair in points.windows(2) {
        let Some((from, to)) = clip_segment(pair[0], pair[1]) else { continue };
        match stretches.last_mut() {
            Some(stretch) if stretch.last() == Some(&from) => stretch.push(to),
            _ => stretches.push(vec![from, to]),
        }
    }
    stretches
}

pub(super) fn is_inside((x, y): Point) -> bool {
    (0.0..=1.0).contains(&x) && (0.0..=1.0).contains(&y)
}

fn clip_segment(from: Point, to: Point) -> Option<(Point, Point)> {
    Some((entry(from, to)?, entry(to, from)?))
}

/// The first point in the square on the way. It is measured back from `to`, which keeps its digits
/// when `from` is very far outside.
fn entry(from: Point, to: Point) -> Option<Point> {
    if is_inside(from) {
        return Some(from);
    }
    let (mut near, mut far) = (0.0_f64, 1.0_f64);
    for (start, change) in [(to.0, from.0 - to.0), (to.1, from.1 - to.1)] {
        if change != 0.0 {
            let (a, b) = (-start / change, (1.0 - start) / change);
            (near, far) = (near.max(a.min(b)), far.min(a.max(b)));
        } else if !(0.0..=1.0).contains(&start) {
            return None;
        }
    }
    let along = |start: f64, end: f64| (start + far * (end - start)).clamp(0.0, 1.0);
    (near <= far).then(|| (along(to.0, from.0), along(to.1, from.1)))
}

/// Fewer points, in pixels, that draw the same picture.
pub(super) fn thin(points: &[Point]) -> Vec<Point> {
    straighten(&column_extremes(points))
}

/// Of each pass through a column of pixels, the ends, the top and the bottom: the envelope.
fn column_extremes(points: &[Point]) -> Vec<Point> {
    let mut kept = Vec::new();
    for pass in points.chunk_by(|a, b| a.0.floor() == b.0.floor()) {
        let by_height = |a: &usize, b: &usize| pass[*a].1.total_cmp(&pass[*b].1);
        let extremes = [(0..pass.len()).min_by(by_height), (0..pass.len()).max_by(by_height)];
        let mut indices: Vec<_> =
            extremes.into_iter().flatten().chain([0, pass.len() - 1]).collect();
        indices.sort_unstable();
        indices.dedup();
        kept.extend(indices.into_iter().map(|index| pass[index]));
    }
    kept
}

/// The Ramer–Douglas–Peucker simplification, in pieces that bound its quadratic worst case.
fn straighten(points: &[Point]) -> Vec<Point> {
    const PIECE: usize = 512;
    let mut kept: Vec<Point> = points.first().copied().into_iter().collect();
    let last = points.len().saturating_sub(1);
    let starts = (0..last).step_by(PIECE).rev();
    let mut pending: Vec<_> = starts.map(|start| (start, last.min(start + PIECE))).collect();
    while let Some((start, end)) = pending.pop() {
        let strays = (start + 1..end).map(|i| (i, distance(points[i], points[start], points[end])));
        match strays.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((split, stray)) if stray > TOLERANCE => {
                pending.extend([(split, end), (start, split)])
            }
            _ => kept.push(points[end]),
        }
    }
    kept
}

/// From `point` to the segment between `from` and `to`.
fn distance(point: Point, from: Point, to: Point) -> f64 {
    let (x, y) = (point.0 - from.0, point.1 - from.1);
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
    (x - along * dx).hypot(y - along * dy)
}
