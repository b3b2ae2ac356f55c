//! The coefficients of three-stage Radau IIA, and the eigenvectors of its inverse matrix A⁻¹.

use num_complex::Complex64;

/// (4 − √6)/10, (4 + √6)/10 and 1.
pub(super) const NODES: [f64; 3] = [0.1550510257216822, 0.6449489742783178, 1.0];

/// A⁻¹, which turns the increments into h times the slopes at the nodes.
pub(super) const INVERSE: [[f64; 3]; 3] = [
    [3.224744871391589, 1.1678400846904056, -0.25319726474218085],
    [-3.5678400846904057, 0.775255128608411, 1.0531972647421808],
    [5.531972647421808, -7.531972647421808, 5.0],
];

/// −(13 + 7√6)/3, (7√6 − 13)/3 and −1/3: they give −h times the collocation slope at the start.
pub(super) const ERROR: [f64; 3] = [-10.048809399827416, 1.382142733160749, -0.3333333333333333];

/// The real eigenvalue of A⁻¹.
pub(super) const GAMMA: f64 = 3.637834252744496;
pub(super) const REAL_LEFT: [f64; 3] = [4.178718591551905, 0.32768282076106237, 0.5233764454994495];
pub(super) const REAL_RIGHT: [f64; 3] = [0.09443876248897524, 0.2502131229653333, 1.0];

/// One of the conjugate pair of eigenvalues. Left times right is 1 for each eigenvalue.
pub(super) const SIGMA: Complex64 = Complex64::new(2.6810828736277523, 3.0504301992474105);
pub(super) const COMPLEX_LEFT: [Complex64; 3] = [
    Complex64::new(-2.0893592957759526, -0.2514363174728934),
    Complex64::new(-0.16384141038053118, 1.2859634749278026),
    Complex64::new(0.23831177725027522, -0.29801960241411246),
];
pub(super) const COMPLEX_RIGHT: [Complex64; 3] = [
    Complex64::new(-0.1412552950209542, 0.030029194105147424),
    Complex64::new(0.20412935229379994, -0.3829421127572619),
    Complex64::new(1.0, 0.0),
];
