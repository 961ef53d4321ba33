//! Holds every kind of neighbourhood to its two promises: it has only solutions of the model, and it has its centre.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::neighbourhoods::{Guides, Kind, LpPoint, Selection};
use super::space::Space;
use super::sub_model::SubModel;
use crate::analysis::Analysis;
use crate::cancel::Cancel;
use crate::model::check::check;
use crate::model::{LIMIT, Model, Solution};
use crate::shared::Options;

/// By the name of a kind: how many solutions other than the centre its neighbourhoods had.
pub type Met = BTreeMap<&'static str, u64>;

/// Tries each kind that suits the model around one of these solutions. `solutions_of` gives some or all of a sub-model's.
pub fn audit(
    model: &Model,
    solutions: &[Solution],
    solutions_of: fn(&Model, &mut Rng) -> Vec<Solution>,
    rng: &mut Rng,
    met: &mut Met,
) {
    let analysis = Analysis::of(model);
    let Some(space) = (!solutions.is_empty()).then(|| Space::new(&analysis).ok()).flatten() else { return };
    let lp = LpPoint::solve(&space, &Options::small(), 100_000, &Cancel::default(), &mut 0);
    for kind in Kind::ALL.into_iter().filter(|kind| kind.suits(&space) && (lp.is_some() || !kind.needs_lp()))
    {
        let [centre, other] = [(); 2].map(|()| space.import(&solutions[rng.usize(..solutions.len())]));
        assert_eq!(
            check(&space.model, &centre),
            Ok(()),
            "a solution does not survive the expansion of its sets"
        );
        let guides = Guides { other: Some(&other), lp: lp.as_ref() };
        let neighbourhood = kind.choose(Selection::new(&space, &centre, rng.f64(), rng), guides);
        let limit = if rng.bool() { space.cost(&centre) } else { LIMIT };
        let Some(sub_model) = SubModel::new(&space, &centre, &neighbourhood, Some(limit), rng, &mut 0) else {
            assert_eq!(kind, Kind::Rens, "a neighbourhood of {centre:?} is empty");
            continue;
        };
        if kind != Kind::Rens {
            let projected = sub_model.project(&centre);
            assert_eq!(check(sub_model.model(), &projected), Ok(()), "{kind:?} lacks {centre:?}");
            assert_eq!(sub_model.expand(&projected), centre, "{kind:?} has moved its centre");
        }
        for found in solutions_of(sub_model.model(), rng).iter().map(|it| sub_model.expand(it)) {
            assert_eq!(
                check(model, &space.export(&found)),
                Ok(()),
                "{kind:?} around {centre:?} has {found:?}"
            );
            assert!(space.cost(&found) <= limit, "{kind:?} has {found:?}, which costs more than {limit}");
            *met.entry(kind.name()).or_default() += u64::from(found != centre);
        }
    }
}
