//! The public terms: scattering, annihilation, and both at once.

use nalgebra::DMatrix;

use super::Process;
use super::jacobian::{AddJacobian, Responses};
use super::kernels::Kernels;
use super::rate::{AddRate, Compute, GainAndLoss};
use super::tables::{ChargedLepton, LeptonTables};
use crate::collision::term::check_jacobian_shape;
use crate::collision::{Collision, CollisionContext, Scratch};
use crate::flavour::Flavour;
use crate::grid::Spectra;
use crate::input::InputError;

/// Up to this y_max/z, the factors e^{±y/z} are within the range of an `f64`.
const WIDEST_GRID: f64 = 600.0;

/// Scattering on a charged lepton and its antiparticle, ν ℓ± → ν ℓ±.
///
/// With ω = y₁ − y₃ and the notation of [`LeptonCollisions`]:
///
/// ```text
/// Gain = ½ ∫ dy₃ e^{−ω/2z} (S_D D[ϱ₃] + S_C C[ϱ₃])
/// Loss = ½ ∫ dy₃ e^{+ω/2z} (S_D D[1 − ϱ₃] + S_C C[1 − ϱ₃])
/// ```
#[derive(Debug, Clone)]
pub struct LeptonScattering(Term);

/// Annihilation into a pair of charged leptons, and its reverse, ν ν̄ ↔ ℓ⁻ ℓ⁺.
///
/// With E = y₁ + y₂ and the notation of [`LeptonCollisions`]:
///
/// ```text
/// Gain = ½ ∫ dy₂ e^{−E/2z} (A_D D[1 − ϱ̄₂] + A_C C[1 − ϱ̄₂])
/// Loss = ½ ∫ dy₂ e^{+E/2z} (A_D D[ϱ̄₂] + A_C C[ϱ̄₂])
/// ```
#[derive(Debug, Clone)]
pub struct LeptonAnnihilation(Term);

/// [`LeptonScattering`] and [`LeptonAnnihilation`] together, faster than their sum.
///
/// The rate at y₁ is (M + M†)/4π³y₁², with M = Gain (1 − ϱ₁) − Loss ϱ₁; for antineutrinos, swap ϱ
/// and ϱ̄. The couplings are G^R = sin²θ_W and G^L = sin²θ_W ± ½, with the plus for the lepton's
/// own flavour. They enter through `D[X] = G^L X G^L + G^R X G^R` and
/// `C[X] = G^L X G^R + G^R X G^L`, each with its [kernel](super::LeptonKernel).
///
/// ```
/// use nuqke::collision::{ChargedLepton, Collision, CollisionContext};
/// use nuqke::collision::{LeptonCollisions, LeptonTables};
/// use nuqke::flavour::Flavour;
/// use nuqke::grid::{Grid, Species, Spectra};
///
/// let grid = Grid::midpoint(24, 24.0)?;
/// let tables = LeptonTables::new(&grid, ChargedLepton::Electron);
/// let term = LeptonCollisions::new(&tables, &Flavour::ACTIVE);
///
/// // A hotter plasma heats every flavour, and electron neutrinos most.
/// let rho = Spectra::fermi_dirac(&grid, &[0.0; 3], 1.0)?;
/// let rate = term.rate(&CollisionContext::new(&grid, 0.5, 1.01)?, &rho)?;
/// let heating = grid.moment(&rate, Species::Nu, 1).diagonal();
/// assert!(heating[0] > 4.0 * heating[1] && heating[1] > 0.0);
/// # Ok::<(), nuqke::InputError>(())
/// ```
#[derive(Debug, Clone)]
pub struct LeptonCollisions(Term);

#[derive(Debug, Clone)]
struct Term {
    tables: LeptonTables,
    processes: &'static [Process],
    flavours: usize,
    /// For each component, how many of its two indices are the lepton's own flavour.
    classes: Vec<usize>,
}

#[derive(Default)]
struct Buffers {
    /// One set for each lepton, so that a sum over both does not evict either.
    kernels: [Kernels; 2],
    work: GainAndLoss,
    responses: Responses,
}

impl Term {
    fn new(tables: &LeptonTables, flavours: &[Flavour], processes: &'static [Process]) -> Self {
        let own = || flavours.iter().map(|&f| usize::from(f == tables.lepton().partner()));
        let classes = own().flat_map(|a| own().map(move |b| a + b)).collect();
        Self { tables: tables.clone(), processes, flavours: flavours.len(), classes }
    }

    /// Checks the call, and runs `apply` unless the leptons are too heavy to take part.
    fn with_kernels(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        scratch: &mut Scratch,
        apply: impl FnOnce(&Kernels, &mut GainAndLoss, &mut Responses),
    ) -> Result<(), InputError> {
        self.check(context, rho)?;
        scratch.with(|Buffers { kernels, work, responses }, _| {
            let kernels = &mut kernels[self.tables.lepton() as usize];
            kernels.update(&self.tables, self.processes, context);
            if kernels.active.contains(&true) {
                apply(kernels, work, responses);
            }
        });
        Ok(())
    }

    fn check(&self, context: &CollisionContext<'_>, rho: &Spectra) -> Result<(), InputError> {
        let (grid, own) = (context.grid(), self.tables.grid());
        if (grid.kind(), grid.nodes(), grid.y_max()) != (own.kind(), own.nodes(), own.y_max()) {
            let [given, expected] = [grid, own].map(|grid| {
                format!("{} {:?} nodes up to {}", grid.nodes(), grid.kind(), grid.y_max())
            });
            return Err(InputError::inconsistent(
                "grid",
                given,
                format!("the lepton tables were made for {expected}"),
                "make the tables from the grid of the run",
            ));
        }
        if grid.y_max() > WIDEST_GRID * context.z() {
            return Err(InputError::inconsistent(
                "z",
                context.z(),
                format!("Boltzmann factors overflow on a grid that reaches {}", grid.y_max()),
                format!("keep y_max/z below {WIDEST_GRID}"),
            ));
        }
        rho.check_shape(grid, self.flavours)
    }

    fn add_rate(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        rate: &mut Spectra,
        scratch: &mut Scratch,
    ) -> Result<(), InputError> {
        rate.check_shape(context.grid(), self.flavours)?;
        self.with_kernels(context, rho, scratch, |kernels, work, _| {
            context.vectorisation().run(AddRate {
                kernels,
                classes: &self.classes,
                rho,
                work,
                rate,
            });
        })
    }

    fn add_damping_rates(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        gamma: &mut Spectra,
        scratch: &mut Scratch,
    ) -> Result<(), InputError> {
        gamma.check_shape(context.grid(), self.flavours)?;
        self.with_kernels(context, rho, scratch, |kernels, work, _| {
            context.vectorisation().run(Compute { kernels, classes: &self.classes, rho, work });
            work.add_damping_rates(gamma);
        })
    }

    fn add_jacobian(
        &self,
        context: &CollisionContext<'_>,
        rho: &Spectra,
        jacobian: &mut DMatrix<f64>,
        scratch: &mut Scratch,
    ) -> Result<(), InputError> {
        check_jacobian_shape(rho, jacobian)?;
        self.with_kernels(context, rho, scratch, |kernels, work, responses| {
            let classes = &self.classes;
            let kernel = AddJacobian { kernels, classes, rho, work, responses, jacobian };
            context.vectorisation().run(kernel);
        })
    }
}

macro_rules! lepton_term {
    ($term:ident, $name:literal, $($process:ident),+) => {
        impl $term {
            /// The term for matrices whose rows are `flavours`, on the grid of `tables`.
            pub fn new(tables: &LeptonTables, flavours: &[Flavour]) -> Self {
                Self(Term::new(tables, flavours, &[$(Process::$process),+]))
            }
        }

        impl Collision for $term {
            fn name(&self) -> &str {
                match self.0.tables.lepton() {
                    ChargedLepton::Electron => concat!("electron ", $name),
                    ChargedLepton::Muon => concat!("muon ", $name),
                }
            }

            fn add_rate(
                &self,
                context: &CollisionContext<'_>,
                rho: &Spectra,
                rate: &mut Spectra,
                scratch: &mut Scratch,
            ) -> Result<(), InputError> {
                self.0.add_rate(context, rho, rate, scratch)
            }

            fn add_damping_rates(
                &self,
                context: &CollisionContext<'_>,
                rho: &Spectra,
                gamma: &mut Spectra,
                scratch: &mut Scratch,
            ) -> Result<(), InputError> {
                self.0.add_damping_rates(context, rho, gamma, scratch)
            }

            fn add_jacobian(
                &self,
                context: &CollisionContext<'_>,
                rho: &Spectra,
                jacobian: &mut DMatrix<f64>,
                scratch: &mut Scratch,
            ) -> Result<(), InputError> {
                self.0.add_jacobian(context, rho, jacobian, scratch)
            }
        }
    };
}
lepton_term!(LeptonScattering, "scattering", Scattering);
lepton_term!(LeptonAnnihilation, "annihilation", Annihilation);
lepton_term!(LeptonCollisions, "collisions", Scattering, Annihilation);
