//! A flavour matrix at each node, for neutrinos and for antineutrinos.

use serde::{Deserialize, Serialize};

use super::{Grid, fermi_dirac, quadrature::NODES};
use crate::flavour::{Hermitian, check_flavours};
use crate::input::{InputError, check_count, check_range};
use crate::simd::{Aligned, MAX_LANES};

/// Neutrinos or antineutrinos.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Species {
    /// Neutrinos, ϱ.
    Nu,
    /// Antineutrinos, ϱ̄.
    Nubar,
}

impl Species {
    /// Both species, neutrinos first.
    pub const BOTH: [Self; 2] = [Self::Nu, Self::Nubar];

    /// +1 for neutrinos and −1 for antineutrinos.
    pub fn sign(self) -> f64 {
        match self {
            Self::Nu => 1.0,
            Self::Nubar => -1.0,
        }
    }

    /// The antiparticle.
    pub fn opposite(self) -> Self {
        match self {
            Self::Nu => Self::Nubar,
            Self::Nubar => Self::Nu,
        }
    }
}

/// A Hermitian matrix for each node and species: densities, collision rates or Hamiltonians.
///
/// Each real [component](Hermitian) is one row over the nodes, so loops over nodes vectorise.
/// ϱ̄ transforms like ϱ, as U ϱ̄ U†. An index out of range, or operands of different shapes, panic.
///
/// ```
/// use nuqke::grid::{Grid, Species, Spectra};
///
/// let grid = Grid::midpoint(20, 20.0)?;
/// let rho = Spectra::fermi_dirac(&grid, &[0.5, 0.0, 0.0], 1.0)?;
/// assert_eq!(rho.get(Species::Nu, 0).diagonal()[0], 0.5); // y = ξ
/// # Ok::<(), nuqke::InputError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Spectra {
    flavours: usize,
    nodes: usize,
    /// Rows by species and then component, each padded with zeros to whole registers.
    data: Aligned,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    nu: Vec<Hermitian>,
    nubar: Vec<Hermitian>,
}

impl Spectra {
    /// Zero at every node.
    pub fn zeros(grid: &Grid, flavours: usize) -> Result<Self, InputError> {
        check_flavours(flavours)?;
        Ok(Self::with_shape(flavours, grid.nodes()))
    }

    /// Zero, in the shape of `self`.
    pub fn zeros_like(&self) -> Self {
        Self::with_shape(self.flavours, self.nodes)
    }

    /// Diagonal spectra 1/(exp((y ∓ ξ)/z) + 1), with one ξ for each flavour.
    pub fn fermi_dirac(grid: &Grid, xi: &[f64], z: f64) -> Result<Self, InputError> {
        check_range("z", z, 1e-3..=1e3)?;
        let mut rho = Self::zeros(grid, xi.len())?;
        for (a, &degeneracy) in xi.iter().enumerate() {
            check_range("xi", degeneracy, -1e3..=1e3)?;
            for species in Species::BOTH {
                let row = rho.component_mut(species, a * (xi.len() + 1));
                for (value, y) in row.iter_mut().zip(grid.y()) {
                    *value = fermi_dirac((y - species.sign() * degeneracy) / z);
                }
            }
        }
        Ok(rho)
    }

    /// Takes one matrix a node for each species.
    pub fn from_matrices(nu: &[Hermitian], nubar: &[Hermitian]) -> Result<Self, InputError> {
        check_count("nodes", nu.len(), NODES)?;
        let flavours = nu[0].flavours();
        if nubar.len() != nu.len() || nu.iter().chain(nubar).any(|m| m.flavours() != flavours) {
            return Err(InputError::inconsistent(
                "spectra",
                format!("{} and {} matrices", nu.len(), nubar.len()),
                "the two species, or two of the matrices, differ in size",
                "give each species one matrix a node, all with the same flavours",
            ));
        }
        let mut spectra = Self::with_shape(flavours, nu.len());
        for node in 0..nu.len() {
            spectra.set(Species::Nu, node, &nu[node]);
            spectra.set(Species::Nubar, node, &nubar[node]);
        }
        Ok(spectra)
    }

    /// Zero, for sizes that are already checked.
    pub(crate) fn with_shape(flavours: usize, nodes: usize) -> Self {
        let data = Aligned::zeros(2 * flavours * flavours * nodes.next_multiple_of(MAX_LANES));
        Self { flavours, nodes, data }
    }

    /// The number of flavours.
    pub fn flavours(&self) -> usize {
        self.flavours
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The matrix at one node.
    pub fn get(&self, species: Species, node: usize) -> Hermitian {
        Hermitian::from_fn(self.flavours, |c| self.component(species, c)[node])
    }

    /// Sets the matrix at one node.
    pub fn set(&mut self, species: Species, node: usize, matrix: &Hermitian) {
        assert_eq!(self.flavours, matrix.flavours(), "flavour counts differ");
        for (c, &value) in matrix.components().iter().enumerate() {
            self.component_mut(species, c)[node] = value;
        }
    }

    /// Adds to the matrix at one node.
    pub fn add_at(&mut self, species: Species, node: usize, matrix: &Hermitian) {
        self.set(species, node, &(self.get(species, node) + *matrix));
    }

    /// One real component at every node.
    pub fn component(&self, species: Species, component: usize) -> &[f64] {
        &self.padded(species)[component * self.stride()..][..self.nodes]
    }

    /// One real component at every node, to change.
    pub fn component_mut(&mut self, species: Species, component: usize) -> &mut [f64] {
        let (stride, nodes) = (self.stride(), self.nodes);
        &mut self.padded_mut(species)[component * stride..][..nodes]
    }

    /// Applies `change` to every matrix.
    pub fn map(&self, mut change: impl FnMut(Species, usize, Hermitian) -> Hermitian) -> Self {
        let mut result = self.zeros_like();
        for species in Species::BOTH {
            for node in 0..self.nodes {
                result.set(species, node, &change(species, node, self.get(species, node)));
            }
        }
        result
    }

    /// Sets everything to zero.
    pub fn clear(&mut self) {
        self.data.fill(0.0);
    }

    /// Adds `factor` times `other`.
    pub fn add_scaled(&mut self, factor: f64, other: &Self) {
        assert!(self.same_shape(other), "the spectra differ in shape");
        for (value, other) in self.data.iter_mut().zip(other.raw()) {
            *value += factor * other;
        }
    }

    /// The largest magnitude of any component, or NaN if there is one.
    pub fn max_abs(&self) -> f64 {
        self.data.iter().map(|value| value.abs()).max_by(f64::total_cmp).unwrap_or(0.0)
    }

    /// The number of real values: 2 F² N.
    pub fn flat_len(&self) -> usize {
        2 * self.flavours * self.flavours * self.nodes
    }

    /// A value's place in a flat vector, and so its row and column in a Jacobian.
    pub fn flat_index(&self, species: Species, component: usize, node: usize) -> usize {
        (species as usize * self.flavours * self.flavours + component) * self.nodes + node
    }

    /// Copies the values to the start of `flat`, in the order of [`flat_index`](Self::flat_index).
    pub fn write_flat(&self, flat: &mut [f64]) {
        let rows = flat[..self.flat_len()].chunks_exact_mut(self.nodes);
        for (flat, row) in rows.zip(self.data.chunks_exact(self.stride())) {
            flat.copy_from_slice(&row[..self.nodes]);
        }
    }

    /// Takes the values from the start of `flat`.
    pub fn read_flat(&mut self, flat: &[f64]) {
        let (rows, stride) = (flat[..self.flat_len()].chunks_exact(self.nodes), self.stride());
        for (flat, row) in rows.zip(self.data.chunks_exact_mut(stride)) {
            row[..self.nodes].copy_from_slice(flat);
        }
    }

    /// Refuses spectra that belong to another grid or number of flavours.
    pub(crate) fn check_shape(&self, grid: &Grid, flavours: usize) -> Result<(), InputError> {
        if (self.flavours, self.nodes) == (flavours, grid.nodes()) {
            return Ok(());
        }
        Err(InputError::inconsistent(
            "spectra",
            format!("{} flavours on {} nodes", self.flavours, self.nodes),
            format!("{flavours} flavours on {} nodes are expected here", grid.nodes()),
            "build the spectra and the terms from the same grid and flavours",
        ))
    }

    pub(crate) fn same_shape(&self, other: &Self) -> bool {
        (self.flavours, self.nodes) == (other.flavours, other.nodes)
    }

    /// Whether ϱ = ϱ̄ exactly.
    pub(crate) fn is_symmetric(&self) -> bool {
        self.padded(Species::Nu) == self.padded(Species::Nubar)
    }

    /// The length of a padded row.
    pub(crate) fn stride(&self) -> usize {
        self.nodes.next_multiple_of(MAX_LANES)
    }

    /// The F² padded rows of one species.
    pub(crate) fn padded(&self, species: Species) -> &[f64] {
        let half = self.data.len() / 2;
        &self.data[species as usize * half..][..half]
    }

    /// The F² padded rows of one species. The padding must be left at zero.
    pub(crate) fn padded_mut(&mut self, species: Species) -> &mut [f64] {
        let half = self.data.len() / 2;
        &mut self.data[species as usize * half..][..half]
    }

    /// All padded rows.
    pub(crate) fn raw(&self) -> &[f64] {
        &self.data
    }

    /// All padded rows. The padding must be left at zero.
    pub(crate) fn raw_mut(&mut self) -> &mut [f64] {
        &mut self.data
    }
}

impl TryFrom<Stored> for Spectra {
    type Error = InputError;

    fn try_from(stored: Stored) -> Result<Self, InputError> {
        Self::from_matrices(&stored.nu, &stored.nubar)
    }
}

impl From<Spectra> for Stored {
    fn from(spectra: Spectra) -> Self {
        let [nu, nubar] =
            Species::BOTH.map(|s| (0..spectra.nodes).map(|node| spectra.get(s, node)).collect());
        Self { nu, nubar }
    }
}
