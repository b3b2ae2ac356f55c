//! The damping approximations of the older literature.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use super::term::check_jacobian_shape;
use super::{Collision, CollisionContext, Scratch};
use crate::grid::{Grid, Species, Spectra, fermi_dirac};
use crate::input::InputError;

/// How much of a collision term [`Damped`] replaces.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Damping {
    /// The diagonal stays exact, and coherences decay: 𝒦_αβ = −½ (Γ_α + Γ_β) ϱ_αβ.
    OffDiagonal,
    /// The diagonal relaxes too: 𝒦_αα = Γ_α (f_α − ϱ_αα). Here f_α is the Fermi–Dirac spectrum at
    /// temperature z whose chemical potential, opposite for antineutrinos, leaves the asymmetry
    /// of flavour α unchanged.
    Full,
}

/// A collision term in a damping approximation.
///
/// Γ_α(y) is the term's [damping rate](Collision::add_damping_rates) for flavour α, in equilibrium
/// at temperature z without asymmetry. These approximations break the term's
/// flavour symmetries, so they damp oscillations that the exact term leaves alone.
///
/// ```
/// use nuqke::collision::{Collision, CollisionContext, Damped, Damping, NeutrinoNeutrino};
/// use nuqke::grid::{Grid, Spectra};
///
/// let grid = Grid::midpoint(20, 20.0)?;
/// let term = Damped::new(NeutrinoNeutrino::new(&grid), Damping::Full);
/// let equilibrium = Spectra::fermi_dirac(&grid, &[0.1, -0.2], 1.0)?;
/// let rate = term.rate(&CollisionContext::new(&grid, 0.1, 1.0)?, &equilibrium)?;
/// assert!(rate.max_abs() < 1e-14);
/// # Ok::<(), nuqke::InputError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Damped<T> {
    term: T,
    damping: Damping,
}

struct Buffers {
    /// 1/(e^{y/z} + 1) for every flavour.
    equilibrium: Spectra,
    /// Γ, on the diagonal.
    gamma: Spectra,
    exact: Spectra,
    exact_jacobian: DMatrix<f64>,
}

impl<T: Collision> Damped<T> {
    /// Approximates `term`, which is usually the sum of all processes.
    pub fn new(term: T, damping: Damping) -> Self {
        Self { term, damping }
    }

    /// The approximation.
    pub fn damping(&self) -> Damping {
        self.damping
    }

    /// Runs `apply` with the equilibrium and Γ of this instant.
    fn with_buffers(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        scratch: &mut Scratch,
        apply: impl FnOnce(&mut Buffers, &mut Scratch) -> Result<(), InputError>,
    ) -> Result<(), InputError> {
        rho.check_shape(context.grid(), rho.flavours())?;
        scratch.with(|kept: &mut Option<Buffers>, scratch| {
            kept.take_if(|kept| !kept.gamma.same_shape(rho));
            let buffers = kept.get_or_insert_with(|| Buffers {
                equilibrium: rho.zeros_like(),
                gamma: rho.zeros_like(),
                exact: rho.zeros_like(),
                exact_jacobian: DMatrix::zeros(0, 0),
            });
            for (node, y) in context.grid().y().iter().enumerate() {
                let occupation = fermi_dirac(y / context.z());
                for species in Species::BOTH {
                    for c in diagonal(rho) {
                        buffers.equilibrium.component_mut(species, c)[node] = occupation;
                    }
                }
            }
            buffers.gamma.clear();
            self.term.add_damping_rates(
                context,
                &buffers.equilibrium,
                &mut buffers.gamma,
                scratch,
            )?;
            apply(buffers, scratch)
        })
    }

    /// The components that decay at ½(Γ_α + Γ_β), each with the components αα and ββ.
    fn decaying(&self, flavours: usize) -> impl Iterator<Item = (usize, [usize; 2])> {
        let full = self.damping == Damping::Full;
        let all = (0..flavours * flavours)
            .map(move |c| (c, [c / flavours, c % flavours].map(|a| a * (flavours + 1))));
        all.filter(move |(_, [a, b])| full || a != b)
    }
}

impl<T: Collision> Collision for Damped<T> {
    fn name(&self) -> &str {
        match self.damping {
            Damping::OffDiagonal => "off-diagonal damping",
            Damping::Full => "full damping",
        }
    }

    fn add_rate(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        rate: &mut Spectra,
        scratch: &mut Scratch,
    ) -> Result<(), InputError> {
        rate.check_shape(context.grid(), rho.flavours())?;
        self.with_buffers(context, rho, scratch, |buffers, scratch| {
            let Buffers { equilibrium, gamma, exact, .. } = buffers;
            if self.damping == Damping::OffDiagonal {
                exact.clear();
                self.term.add_rate(context, rho, exact, scratch)?;
            }
            for c in diagonal(rho) {
                let target = (self.damping == Damping::Full)
                    .then(|| Target::new(context.grid(), equilibrium, gamma, rho, c));
                for species in Species::BOTH {
                    for (node, rate) in rate.component_mut(species, c).iter_mut().enumerate() {
                        *rate += match &target {
                            Some(target) => target.gamma[node] * target.occupation(species, node),
                            None => exact.component(species, c)[node],
                        };
                    }
                }
            }
            for (c, ends) in self.decaying(rho.flavours()) {
                let [first, second] = ends.map(|end| gamma.component(Species::Nu, end));
                for species in Species::BOTH {
                    let values = rho.component(species, c);
                    for (node, rate) in rate.component_mut(species, c).iter_mut().enumerate() {
                        *rate -= 0.5 * (first[node] + second[node]) * values[node];
                    }
                }
            }
            Ok(())
        })
    }

    fn add_damping_rates(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        gamma: &mut Spectra,
        scratch: &mut Scratch,
    ) -> Result<(), InputError> {
        self.term.add_damping_rates(context, rho, gamma, scratch)
    }

    fn add_jacobian(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        jacobian: &mut DMatrix<f64>,
        scratch: &mut Scratch,
    ) -> Result<(), InputError> {
        check_jacobian_shape(rho, jacobian)?;
        self.with_buffers(context, rho, scratch, |buffers, scratch| {
            let Buffers { equilibrium, gamma, exact_jacobian: exact, .. } = buffers;
            if self.damping == Damping::OffDiagonal {
                reset(exact, rho.flat_len());
                self.term.add_jacobian(context, rho, exact, scratch)?;
            }
            for c in diagonal(rho) {
                match self.damping {
                    Damping::OffDiagonal => {
                        for first in Species::BOTH.map(|species| rho.flat_index(species, c, 0)) {
                            let mut rows = jacobian.rows_mut(first, rho.nodes());
                            rows += exact.rows(first, rho.nodes());
                        }
                    }
                    Damping::Full => Target::new(context.grid(), equilibrium, gamma, rho, c)
                        .add_jacobian(|species| rho.flat_index(species, c, 0), jacobian),
                }
            }
            for (c, ends) in self.decaying(rho.flavours()) {
                let [first, second] = ends.map(|end| gamma.component(Species::Nu, end));
                for species in Species::BOTH {
                    for node in 0..rho.nodes() {
                        let at = rho.flat_index(species, c, node);
                        jacobian[(at, at)] -= 0.5 * (first[node] + second[node]);
                    }
                }
            }
            Ok(())
        })
    }
}

/// The components on the diagonal.
fn diagonal(rho: &Spectra) -> impl Iterator<Item = usize> + use<> {
    (0..rho.flavours().pow(2)).step_by(rho.flavours() + 1)
}

fn reset(matrix: &mut DMatrix<f64>, size: usize) {
    if matrix.nrows() == size {
        matrix.fill(0.0);
    } else {
        *matrix = DMatrix::zeros(size, size);
    }
}

/// Adds −∂𝒦_αα(y)/∂ϱ_αα(y) to the diagonal of `gamma`, from the Jacobian of `term`.
pub(super) fn add_self_response(
    term: &(impl Collision + ?Sized),
    context: &CollisionContext<'_>,
    rho: &Spectra,
    gamma: &mut Spectra,
    scratch: &mut Scratch,
) -> Result<(), InputError> {
    #[derive(Default)]
    struct Slopes(DMatrix<f64>);

    gamma.check_shape(context.grid(), rho.flavours())?;
    rho.check_shape(context.grid(), rho.flavours())?;
    scratch.with(|Slopes(slopes), scratch| {
        reset(slopes, rho.flat_len());
        term.add_jacobian(context, rho, slopes, scratch)?;
        for species in Species::BOTH {
            for c in diagonal(rho) {
                for (node, gamma) in gamma.component_mut(species, c).iter_mut().enumerate() {
                    let at = rho.flat_index(species, c, node);
                    *gamma -= slopes[(at, at)];
                }
            }
        }
        Ok(())
    })
}

/// The spectra that full damping drives one flavour towards.
struct Target<'a> {
    measure: &'a [f64],
    gamma: &'a [f64],
    equilibrium: &'a [f64],
    /// e^{±μ/z}, by species.
    fugacities: [f64; 2],
}

impl<'a> Target<'a> {
    /// Finds the μ at which ∫ Γ (f − f̄) 𝒟y = ∫ Γ (ϱ − ϱ̄) 𝒟y, for the diagonal component `c`.
    fn new(
        grid: &'a Grid,
        equilibrium: &'a Spectra,
        gamma: &'a Spectra,
        rho: &Spectra,
        c: usize,
    ) -> Self {
        // Beyond this μ/z the spectra are full or empty; only an unphysical ϱ asks for more.
        const WIDEST: f64 = 300.0;
        const MOST_STEPS: usize = 100;
        let [gamma, equilibrium] = [gamma, equilibrium].map(|all| all.component(Species::Nu, c));
        let mut target = Self { measure: grid.measure(), gamma, equilibrium, fugacities: [1.0; 2] };
        let [nu, nubar] = Species::BOTH.map(|species| rho.component(species, c));
        let wanted = target.integral(|node| nu[node] - nubar[node]);
        let (mut low, mut high, mut potential) = (-WIDEST, WIDEST, 0.0);
        for _ in 0..MOST_STEPS {
            let excess = target.integral(|node| {
                target.occupation(Species::Nu, node) - target.occupation(Species::Nubar, node)
            }) - wanted;
            if excess == 0.0 || excess.is_nan() {
                break;
            }
            *(if excess > 0.0 { &mut high } else { &mut low }) = potential;
            // Newton's method, with bisection when it leaves the bracket.
            let step = -excess / target.stiffness();
            let inside = (low..=high).contains(&(potential + step));
            potential = if inside { potential + step } else { 0.5 * (low + high) };
            target.fugacities = [potential.exp(), (-potential).exp()];
            // The error left is of the order of the step squared.
            if inside && step.abs() < 1e-9 {
                break;
            }
        }
        target
    }

    /// ∫ Γ X 𝒟y.
    fn integral(&self, value: impl Fn(usize) -> f64) -> f64 {
        (0..self.gamma.len()).map(|node| self.measure[node] * self.gamma[node] * value(node)).sum()
    }

    fn occupation(&self, species: Species, node: usize) -> f64 {
        let weighted = self.equilibrium[node] * self.fugacities[species as usize];
        weighted / (1.0 - self.equilibrium[node] + weighted)
    }

    /// ∂f/∂(μ/z).
    fn slope(&self, species: Species, node: usize) -> f64 {
        let occupation = self.occupation(species, node);
        species.sign() * occupation * (1.0 - occupation)
    }

    /// The derivative of ∫ Γ (f − f̄) 𝒟y with respect to μ/z.
    fn stiffness(&self) -> f64 {
        self.integral(|node| self.slope(Species::Nu, node) - self.slope(Species::Nubar, node))
    }

    /// Adds the derivative of Γ f through μ, of rank one. `first` gives each species' first row.
    fn add_jacobian(&self, first: impl Fn(Species) -> usize, jacobian: &mut DMatrix<f64>) {
        let stiffness = self.stiffness();
        if !stiffness.is_normal() {
            return;
        }
        let places = || {
            Species::BOTH.into_iter().flat_map(|s| (0..self.gamma.len()).map(move |node| (s, node)))
        };
        for (source, j) in places() {
            let shift = source.sign() * self.measure[j] * self.gamma[j] / stiffness;
            for (species, i) in places() {
                jacobian[(first(species) + i, first(source) + j)] +=
                    self.gamma[i] * self.slope(species, i) * shift;
            }
        }
    }
}
