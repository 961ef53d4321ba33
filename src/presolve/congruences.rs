//! Combines the remainders that several constraints prescribe for one wide variable (Granger 1989).
//!
//! Bounds move by one modulus at a time, so they meet all the remainders only after about as many steps as the product of the
//! moduli. The Chinese remainder theorem gives one equation, `x = modulus · k + remainder`, that takes a single step.

use num_integer::Integer;

use super::draft::{Draft, Infeasible, Step};
use crate::HashMap;
use crate::model::{Comparison, Control, Function, LIMIT, Relation, VarId};

/// A narrower variable is left to propagation.
const LEAST_WIDTH: u64 = 1 << 16;

/// The numbers that leave this remainder. The modulus is within `1..=LIMIT`.
#[derive(Clone, Copy)]
struct Congruence {
    modulus: i128,
    remainder: i128,
}

impl Congruence {
    /// The solutions of `factor · x ≡ value`, for a positive modulus.
    fn solving(factor: i128, value: i128, modulus: i128) -> Step<Self> {
        let euclid = factor.rem_euclid(modulus).extended_gcd(&modulus);
        let (value, modulus) = (value.rem_euclid(modulus), modulus / euclid.gcd);
        let remainder = (value / euclid.gcd * euclid.x).rem_euclid(modulus);
        if value % euclid.gcd == 0 { Ok(Self { modulus, remainder }) } else { Err(Infeasible) }
    }

    /// The numbers in both. None if their modulus is too large.
    fn and(self, other: Self) -> Step<Option<Self>> {
        let steps = Self::solving(self.modulus, other.remainder - self.remainder, other.modulus)?;
        let (modulus, remainder) =
            (self.modulus * steps.modulus, self.remainder + self.modulus * steps.remainder);
        Ok((modulus <= LIMIT.into()).then_some(Self { modulus, remainder }))
    }
}

pub fn combine(draft: &mut Draft) -> Step {
    let mut by_root: HashMap<VarId, Vec<Congruence>> = HashMap::default();
    for (_, constraint) in draft.constraints().filter(|(_, constraint)| constraint.control == Control::Always)
    {
        for (root, congruence) in prescribed(draft, &constraint.relation)? {
            by_root.entry(root).or_default().push(congruence);
        }
    }
    let mut by_root = Vec::from_iter(by_root);
    by_root.sort_unstable_by_key(|entry| entry.0);
    for (root, each) in by_root {
        let mut all = each[0];
        for &one in &each[1..] {
            match all.and(one)? {
                Some(both) => all = both,
                None => {
                    draft.sparse.push(root);
                    draft.changes += 1;
                }
            }
        }
        let Congruence { modulus, remainder } = all;
        if each.iter().all(|one| one.modulus < modulus) {
            let ((min, max), modulus, remainder) = (draft.bounds(root), modulus as i64, remainder as i64);
            let multiples =
                draft.new_int((min - remainder).div_euclid(modulus), (max - remainder).div_euclid(modulus));
            let terms = [(1, root), (-modulus, multiples)].into();
            draft.add(Relation::Linear { terms, comparison: Comparison::Eq, rhs: remainder })?;
        }
    }
    Ok(())
}

/// What a relation says about the remainders of its wide roots.
fn prescribed(draft: &Draft, relation: &Relation) -> Step<Vec<(VarId, Congruence)>> {
    let is_wide = |root| draft.bounds(root).1.abs_diff(draft.bounds(root).0) >= LEAST_WIDTH;
    // Each is `factor · root ≡ value`, with a modulus.
    let mut found: Vec<(VarId, i128, i128, i128)> = Vec::new();
    match *relation {
        Relation::Equals(Function::Mod(x, y), z) => {
            if let (Some(divisor), Some(remainder)) = (draft.aliases.value(y), draft.aliases.value(z)) {
                let alias = draft.aliases.of(x);
                let value = i128::from(remainder) - i128::from(alias.offset);
                found.push((alias.root, alias.sign().into(), value, divisor.abs().into()));
            }
        }
        Relation::Linear { comparison: Comparison::Eq, ref terms, .. } if terms.len() <= 4 => {
            if let Some(row) = draft.row(relation) {
                for &(factor, root) in &row.terms {
                    let others = row.terms.iter().filter(|term| term.1 != root);
                    found.push((root, factor, row.rhs, others.fold(0, |divisor, term| term.0.gcd(&divisor))));
                }
            }
        }
        _ => {}
    }
    found.retain(|&(root, .., modulus)| (2..=LIMIT.into()).contains(&modulus) && is_wide(root));
    let solved = |(root, factor, value, modulus)| Ok((root, Congruence::solving(factor, value, modulus)?));
    found.into_iter().map(solved).collect()
}
