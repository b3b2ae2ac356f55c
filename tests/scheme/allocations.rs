//! Once its work space has grown, a right-hand side leaves the allocator alone.

use nuqke::scheme::{Atao, Qke, Scheme};

use crate::support::{off_equilibrium, with_phase};

#[test]
fn a_repeated_right_hand_side_allocates_nothing() {
    let (equations, state) = off_equilibrium(&with_phase([0.1, 0.0, 0.01]), 3.0, 0.01);
    for scheme in [&Atao::V as &dyn Scheme, &Atao::J, &Atao::JV, &Qke::new()] {
        let mut system = scheme.system(&equations, &state).unwrap();
        let y = system.pack(&state).unwrap();
        let mut rates = vec![0.0; y.len()];
        for collisions in [true, false] {
            system.evaluator().enable_collisions(collisions);
            system.rhs(state.ln_x(), &y, &mut rates).unwrap();
            let repeat = || system.rhs(state.ln_x() + 1e-6, &y, &mut rates).unwrap();
            assert_eq!(allocation_counter::measure(repeat).count_total, 0, "{}", scheme.name());
        }
        assert_eq!(system.evaluator().collision_evaluations(), 2);
    }
}
