//! Implied bounds, by probing (Savelsbergh 1994). If propagation shows that a literal implies `x ≤ v`, then `x` is at most the line
//! from its maximum, where the literal is false, to `v`. So the relaxation learns from constraints that have no rows.

use super::cut::Cut;
use super::selection::add_best;
use crate::constraints::relaxation::{Literal, Row};
use crate::kernel::{Atom, Engine, Store, Var};
use crate::lp::Lp;
use crate::lp::program::{Program, fraction};

/// Probes the fractional 0/1 columns for about this much work, and tells whether that gave cuts. Only at a fixpoint at the root, and
/// while the relaxation is paused.
pub fn add_implied_bounds(lp: &Lp, engine: &mut Engine, work: u64) -> bool {
    let (limit, mut cuts) = (engine.store.work + work, Vec::new());
    let literals = candidates(&mut lp.0.borrow_mut().program, &engine.store);
    for (literal, atom) in literals {
        if engine.store.work > limit || engine.store.is_cancelled() {
            break;
        }
        engine.decide(engine.store.normalize(atom));
        let is_refuted = engine.propagate().is_err();
        let propagator = lp.0.borrow();
        let program = &propagator.program;
        if is_refuted {
            let mut cut = Cut::at_most(0);
            cut.add(1, Some(literal));
            cuts.extend(cut.into_row(program));
        } else {
            let mut vars: Vec<Var> = engine.store.changes_above(0).map(Atom::var).collect();
            vars.sort_unstable();
            vars.dedup();
            for &column in vars.iter().flat_map(|&x| propagator.changes.columns_of(x)) {
                cuts.extend(
                    [1, -1]
                        .into_iter()
                        .filter_map(|sign| implied(literal, column, sign, program, &engine.store)),
                );
                engine.store.work += 2;
            }
        }
        engine.backtrack(0);
    }
    add_best(&mut lp.0.borrow_mut().program, cuts, 0.01, usize::MAX)
}

/// The most fractional come first.
fn candidates(program: &mut Program, store: &Store) -> Vec<(Literal, Atom)> {
    program.follow_all(store);
    program.read_point(store);
    let mut columns = Vec::from_iter(program.fractional().map(|slot| program.columns[slot]));
    columns.retain(|&column| program.root[column as usize] == (0, 1));
    columns.sort_by(|&a, &b| {
        fraction(program.point[b as usize]).total_cmp(&fraction(program.point[a as usize]))
    });
    let atoms = columns
        .into_iter()
        .filter_map(|column| Some((column, program.relaxation.columns[column as usize].at_least(1)?)));
    atoms
        .flat_map(|(column, atom)| {
            [false, true].map(|negated| (Literal { column, negated }, atom.is(!negated)))
        })
        .collect()
}

/// The cut for the maximum of `sign` times the column, if the point violates it.
fn implied(literal: Literal, column: u32, sign: i64, program: &Program, store: &Store) -> Option<Row> {
    let kind = program.relaxation.columns[column as usize];
    let max = |(min, max): (f64, f64)| if sign > 0 { max } else { -min };
    let (usual, implied) = (max(program.range(column)), max(kind.reals(kind.bounds(store))));
    let drop = usual - implied;
    let excess = sign as f64 * program.point[column as usize] + drop * literal.value(&program.point) - usual;
    if !(excess > 0.01 * drop && (1e-4..1e7).contains(&drop) && usual.abs() < 1e9)
        || [0, literal.column].contains(&column)
    {
        return None;
    }
    if kind.is_integer() {
        let mut cut = Cut { terms: vec![(column, sign.into())], max: usual as i128 };
        cut.add(drop as i128, Some(literal));
        return cut.into_row(program);
    }
    let (own, upper) = if literal.negated { (-drop, implied) } else { (drop, usual) };
    let mut terms = [(column, sign as f64), (literal.column, own)];
    terms.sort_unstable_by_key(|term| term.0);
    Some(Row::at_most(terms, upper + 1e-14 * (usual.abs() + drop), true))
}
