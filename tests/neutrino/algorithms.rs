//! The fast algorithms against the plain loop.

use nuqke::Vectorisation;
use nuqke::collision::{Collision, NeutrinoAlgorithm, NeutrinoNeutrino};
use nuqke::grid::Grid;

use crate::support::{FAST, context, distance, random_state, rate, swapped, symmetrised};

#[test]
fn every_algorithm_equals_the_plain_loop_at_every_node() {
    let sizes = [(4, 8.0), (7, 10.0), (8, 12.0), (9, 20.0), (17, 20.0), (32, 24.0), (43, 100.0)];
    for (nodes, y_max) in sizes {
        let grid = Grid::midpoint(nodes, y_max).unwrap();
        for flavours in 2..=4 {
            let general = random_state(&grid, flavours, nodes as u64);
            for rho in [symmetrised(&general), general] {
                let plain = rate(&grid, NeutrinoAlgorithm::TripleLoop, &rho);
                for algorithm in FAST {
                    for vectorisation in [Vectorisation::Auto, Vectorisation::Scalar] {
                        let term = NeutrinoNeutrino::new(&grid).with_algorithm(algorithm);
                        let context = context(&grid).with_vectorisation(vectorisation);
                        let error =
                            distance(&grid, &rho, &term.rate(&context, &rho).unwrap(), &plain);
                        assert!(
                            error < 1e-13,
                            "{algorithm:?}, {vectorisation:?}, {flavours} × {nodes}: {error:e}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn swapping_the_species_swaps_the_rates_exactly() {
    for (nodes, flavours) in [(11, 2), (24, 3), (13, 4), (97, 3)] {
        let grid = Grid::midpoint(nodes, 20.0).unwrap();
        let rho = random_state(&grid, flavours, 1);
        for algorithm in FAST {
            let direct = rate(&grid, algorithm, &rho);
            assert_eq!(rate(&grid, algorithm, &swapped(&rho)), swapped(&direct));
            let symmetric = rate(&grid, algorithm, &symmetrised(&rho));
            assert_eq!(symmetric, swapped(&symmetric));
        }
    }
}
