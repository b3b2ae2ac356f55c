//! Sums of a kernel times pair products along diagonals, one diagonal in each lane.

use pulp::Simd;

use super::kernel::Quadratic;
use crate::simd::{Lanes, MAX_LANES};

/// How the sum along a diagonal is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Summation {
    /// Term by term, in time quadratic in the length.
    Direct,
    /// By three running sums from each end, in linear time.
    Running,
}

/// A group of values that share a kernel.
type Group<S, const R: usize, const C: usize> = [[Lanes<S>; C]; R];

#[inline(always)]
fn load<S: Simd, const R: usize, const C: usize>(simd: S, data: &[f64]) -> Group<S, R, C> {
    let data = &data[..R * C * Lanes::<S>::WIDTH];
    let mut group = [[Lanes::splat(simd, 0.0); C]; R];
    for c in 0..R * C {
        group[c / C][c % C] = Lanes::load(simd, data, c * Lanes::<S>::WIDTH);
    }
    group
}

/// The values at each place of a register of diagonals.
pub(super) struct Diagonals<'a> {
    /// One cell for each place.
    pub cells: &'a mut [f64],
    pub cell_len: usize,
    /// Room for one group at each place.
    pub spare: &'a mut [f64],
    pub summation: Summation,
}

impl Diagonals<'_> {
    /// Replaces the R × C registers from `offset` on in each cell by their kernel-weighted sums
    /// over all cells. Of two cells, the earlier one's entry in `kernel` applies.
    #[inline(always)]
    pub fn sum<S: Simd, const R: usize, const C: usize>(
        &mut self,
        simd: S,
        offset: usize,
        kernel: &[f64],
    ) {
        match self.summation {
            Summation::Direct => self.sum_directly::<S, R, C>(simd, offset, kernel),
            Summation::Running if Lanes::<S>::WIDTH == MAX_LANES => {
                self.sum_running::<S, R, C>(simd, offset, kernel);
            }
            // Narrower instructions have half the registers: enough for the sums of one row.
            Summation::Running => {
                for row in 0..R {
                    self.sum_running::<S, 1, C>(simd, offset + row * C * Lanes::<S>::WIDTH, kernel);
                }
            }
        }
    }

    /// Every partial sum is built up from its own terms, never as a total less the rest, so the
    /// tails keep their relative accuracy.
    #[inline(always)]
    fn sum_running<S: Simd, const R: usize, const C: usize>(
        &mut self,
        simd: S,
        offset: usize,
        kernel: &[f64],
    ) {
        let (width, zero) = (Lanes::<S>::WIDTH, Lanes::splat(simd, 0.0));
        let (len, places) = (R * C * width, self.cells.len() / self.cell_len);
        // Summing thrice over weighs the later cells by 1, r − 1 and (r − 1)(r − 2)/2.
        let mut sums = [[[zero; 3]; C]; R];
        for place in (0..places).rev() {
            let k = Quadratic::load(simd, kernel, place);
            let values = &self.cells[place * self.cell_len + offset..][..len];
            let later = &mut self.spare[place * len..][..len];
            for c in 0..R * C {
                let value = Lanes::load(simd, values, c * width);
                let [once, twice, thrice] = sums[c / C][c % C];
                let near = once.mul_add(k.next, value * k.own);
                thrice.mul_add(k.curvature, twice.mul_add(k.slope, near)).store(later, c * width);
                sums[c / C][c % C] = [once + value, twice + once, thrice + twice];
            }
        }
        // The earlier cells add up to one quadratic, which is stepped on by its differences.
        let mut earlier = [[[zero; 3]; C]; R];
        for place in 0..places {
            let k = Quadratic::load(simd, kernel, place);
            let values = &mut self.cells[place * self.cell_len + offset..][..len];
            let later = &self.spare[place * len..][..len];
            for c in 0..R * C {
                let value = Lanes::load(simd, values, c * width);
                let [height, slope, curvature] = earlier[c / C][c % C];
                (height + Lanes::load(simd, later, c * width)).store(values, c * width);
                earlier[c / C][c % C] = [
                    value.mul_add(k.next, height + slope),
                    value.mul_add(k.slope, slope + curvature),
                    value.mul_add(k.curvature, curvature),
                ];
            }
        }
    }

    #[inline(always)]
    fn sum_directly<S: Simd, const R: usize, const C: usize>(
        &mut self,
        simd: S,
        offset: usize,
        kernel: &[f64],
    ) {
        let width = Lanes::<S>::WIDTH;
        let (len, places) = (R * C * width, self.cells.len() / self.cell_len);
        for place in 0..places {
            let values = &self.cells[place * self.cell_len + offset..][..len];
            self.spare[place * len..][..len].copy_from_slice(values);
        }
        for place in 0..places {
            let mut sums = [[Lanes::splat(simd, 0.0); C]; R];
            for source in 0..places {
                let k = Quadratic::load(simd, kernel, place.min(source));
                let beyond = place.abs_diff(source) as f64 - 1.0;
                let slope = k.curvature.mul_add(Lanes::splat(simd, 0.5 * (beyond - 1.0)), k.slope);
                let apart = slope.mul_add(Lanes::splat(simd, beyond), k.next);
                let weight = if source == place { k.own } else { apart };
                let values = load::<S, R, C>(simd, &self.spare[source * len..]);
                for c in 0..R * C {
                    sums[c / C][c % C] = values[c / C][c % C].mul_add(weight, sums[c / C][c % C]);
                }
            }
            let values = &mut self.cells[place * self.cell_len + offset..][..len];
            for c in 0..R * C {
                sums[c / C][c % C].store(values, c * width);
            }
        }
    }
}
