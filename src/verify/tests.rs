use fastrand::Rng;

use super::cases::families;
use crate::ltl::random::{Generator, UNIFORM};
use crate::ltl::{Formulas, Lasso};
use crate::tuning::Tuning;

#[test]
fn the_cases_make_up_a_formula_however_deep_its_connectives_alternate() {
    let mut rng = Rng::with_seed(1);
    let generator = Generator {
        signals: 3,
        weights: UNIFORM,
    };
    let mut divided = 0;
    for _ in 0..1000 {
        let mut formulas = Formulas::default();
        let mut f = generator.draw(&mut formulas, 6, &mut rng);
        for _ in 0..rng.usize(..8) {
            let [conjunct, disjunct] = [0; 2].map(|_| generator.draw(&mut formulas, 4, &mut rng));
            let event = formulas.finally(conjunct);
            let both = formulas.and([f, event]);
            f = formulas.or([both, disjunct]);
        }
        let families = families(f, &mut formulas, &Tuning::drawn(&mut rng));
        divided += usize::from(families.len() > 2);
        for _ in 0..8 {
            let word = Lasso::random(3, &mut rng);
            let holds = |&part| word.satisfies(&formulas, part);
            let meets_a_case = families.iter().any(|family| {
                family.premises.iter().all(holds) && family.targets.iter().any(holds)
            });
            assert_eq!(meets_a_case, word.satisfies(&formulas, f));
        }
    }
    assert!(divided > 100, "{divided}");
}
