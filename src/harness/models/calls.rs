//! Random calls of the predicates that state globals, derived from the declarations of their arguments.
//!
//! The reader of a predicate asks a [`Source`] for each argument in turn. This one makes them up, and notes what it
//! gave. Calls that the reader rejects are drawn again, so a new global needs no code here.

use std::sync::Arc;

use fastrand::Rng;

use super::list;
use crate::constraints::{Reading, Rejected, Signature, Sort, Source};
use crate::model::{IntSet, VarId};

const MOST_ATTEMPTS: usize = 1_000_000;

/// An argument whose variables are still to be chosen.
pub enum Argument {
    Constant(String),
    Var,
    /// A variable that the other arguments determine.
    Result,
    Vars(Sort, usize),
}

/// Valid arguments, of which most arrays have `length` items. `number` draws those constants that are not kept near
/// zero, as states, sizes and the like have to be.
pub fn draw(
    signature: &dyn Signature,
    length: usize,
    number: fn(&mut Rng) -> i64,
    rng: &mut Rng,
) -> Vec<Argument> {
    for attempt in 0..MOST_ATTEMPTS {
        // Some predicates have no valid call with empty arrays.
        let length = length.max(usize::from(attempt > 100));
        let mut call = RandomCall { rng, length, number, arguments: Vec::new() };
        if let Ok(global) = signature.read(&mut call)
            && global.validate().is_ok()
        {
            assert_eq!(call.arguments.len(), signature.arity(), "the arity of {}", signature.name());
            global.result().into_iter().for_each(|result| call.arguments[result.index()] = Argument::Result);
            return call.arguments;
        }
    }
    panic!("no random call of {} is valid", signature.name());
}

struct RandomCall<'a> {
    rng: &'a mut Rng,
    length: usize,
    number: fn(&mut Rng) -> i64,
    arguments: Vec<Argument>,
}

impl RandomCall<'_> {
    /// A variable whose id is the position of its argument.
    fn push(&mut self, argument: Argument) -> VarId {
        self.arguments.push(argument);
        VarId(self.arguments.len() as u32 - 1)
    }

    fn numbers(&mut self, count: usize) -> Vec<i64> {
        let are_tame = self.rng.bool();
        (0..count).map(|_| if are_tame { self.rng.i64(0..=2) } else { (self.number)(self.rng) }).collect()
    }

    fn random_set(&mut self) -> (IntSet, String) {
        let count = self.rng.usize(..=3);
        let set: IntSet = self.numbers(count).into_iter().collect();
        let text = format!("{{{}}}", list(set.iter()).trim_matches(['[', ']']));
        (set, text)
    }
}

impl Source for RandomCall<'_> {
    fn var(&mut self) -> Reading<VarId> {
        Ok(self.push(Argument::Var))
    }

    fn vars(&mut self, sort: Sort, length: Option<usize>) -> Reading<Box<[VarId]>> {
        let length =
            length.unwrap_or_else(|| if self.rng.u8(..8) == 0 { self.rng.usize(..=3) } else { self.length });
        Ok(vec![self.push(Argument::Vars(sort, length)); length].into())
    }

    fn int(&mut self) -> Reading<i64> {
        let value = self.numbers(1)[0];
        self.push(Argument::Constant(value.to_string()));
        Ok(value)
    }

    fn constants(&mut self, sort: Sort, length: Option<usize>) -> Reading<Arc<[i64]>> {
        // An array that pairs up with no other may be a matrix.
        let length = length.unwrap_or_else(|| self.length * self.rng.choice([1, 1, 2, 6]).unwrap());
        let values: Vec<i64> = match sort {
            Sort::Int => self.numbers(length),
            Sort::Bool => (0..length).map(|_| self.rng.i64(0..=1)).collect(),
        };
        let text =
            if sort == Sort::Int { list(&values) } else { list(values.iter().map(|&value| value == 1)) };
        self.push(Argument::Constant(text));
        Ok(values.into())
    }

    fn set(&mut self) -> Reading<IntSet> {
        let (set, text) = self.random_set();
        self.push(Argument::Constant(text));
        Ok(set)
    }

    fn sets(&mut self, length: usize) -> Reading<Vec<IntSet>> {
        let (sets, texts): (Vec<_>, Vec<_>) = (0..length).map(|_| self.random_set()).unzip();
        self.push(Argument::Constant(list(texts)));
        Ok(sets)
    }

    fn reject(&mut self, _: String) -> Rejected {
        Rejected
    }
}
