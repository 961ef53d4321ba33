//! The domains of an array as rows of bits, and reasons of the form "these variables lie within these
//! values", which are kept as two sets until an explanation is asked for.

use super::Bits;
use crate::kernel::{Cell, Explanation, Store, Subscriptions, Update};
use crate::views::{IntVar, View};

/// Numbers the values: each word stands for 64 consecutive ones, and words without any are left out.
#[derive(Clone)]
pub struct Frame(Box<[i64]>);

impl Frame {
    /// The most words in a row.
    pub const MOST_WORDS: usize = 64;

    /// A frame for all values of `vars`, unless they are too many.
    pub fn covering(store: &Store, vars: &[IntVar]) -> Option<Self> {
        let (mut starts, mut from) = (Vec::new(), vars.iter().map(|x| x.min(store)).min()?);
        while let Some(start) = vars.iter().filter_map(|x| x.next_value(store, from)).min() {
            if starts.len() == Self::MOST_WORDS {
                return None;
            }
            starts.push(start);
            from = start + 64;
        }
        Some(Self(starts.into()))
    }

    /// The frame in which each of `0..len` is its own bit.
    pub fn from_zero(len: usize) -> Self {
        Self((0..len as i64).step_by(64).collect())
    }

    /// The number of bits.
    pub fn len(&self) -> usize {
        64 * self.0.len()
    }

    pub fn bit(&self, value: i64) -> Option<usize> {
        let word = self.0.partition_point(|&start| start <= value).checked_sub(1)?;
        let within = value.abs_diff(self.0[word]);
        (within < 64).then(|| 64 * word + within as usize)
    }

    #[inline]
    pub fn value(&self, bit: usize) -> i64 {
        self.0[bit / 64] + (bit % 64) as i64
    }

    #[inline]
    fn read<const W: usize>(&self, store: &Store, x: IntVar) -> Bits<W> {
        Bits(std::array::from_fn(|word| self.0.get(word).map_or(0, |&from| x.window(store, from))))
    }
}

/// `64 · W` is at least the number of variables, and of bits in the frame.
pub struct ValueGraph<const W: usize> {
    pub vars: Box<[IntVar]>,
    /// As last read.
    pub domains: Box<[Bits<W>]>,
    frame: Frame,
    first_domains: Box<[Bits<W>]>,
    /// Variables and the values that they lie within. The first `recorded` belong to this branch.
    records: Vec<(Bits<W>, Bits<W>)>,
    recorded: Cell,
}

impl<const W: usize> ValueGraph<W> {
    pub fn new(store: &mut Store, vars: &[IntVar], frame: Frame) -> Self {
        assert!(vars.len().max(frame.len()) <= 64 * W, "the rows are too short");
        let domains: Box<[Bits<W>]> = vars.iter().map(|&x| frame.read(store, x)).collect();
        let (first_domains, recorded) = (domains.clone(), store.new_cell(0));
        Self { vars: vars.into(), domains, frame, first_domains, records: Vec::new(), recorded }
    }

    pub fn subscribe(&self, on: &mut Subscriptions) {
        for x in &self.vars {
            if !x.is_fixed(on.store()) {
                on.domain(x.var());
            }
        }
    }

    #[inline]
    pub fn read(&mut self, store: &Store, i: usize) -> Bits<W> {
        self.domains[i] = self.frame.read(store, self.vars[i]);
        self.domains[i]
    }

    #[inline]
    pub fn remove(&self, store: &mut Store, i: usize, bit: usize) -> Update {
        self.vars[i].remove(store, self.frame.value(bit))
    }

    /// Notes that `vars` lie within `values`, and returns the token to [`Self::recall`] that by.
    pub fn record(&mut self, store: &mut Store, vars: Bits<W>, values: Bits<W>) -> u32 {
        let token = store.cell(self.recorded);
        self.records.truncate(token as usize);
        self.records.push((vars, values));
        store.set_cell(self.recorded, token + 1);
        token as u32
    }

    /// Adds the atoms of a record, and returns its values.
    pub fn recall(&self, why: &mut Explanation, token: u32) -> Bits<W> {
        let (vars, values) = self.records[token as usize];
        self.confine(why, vars, values);
        values
    }

    /// Adds atoms that keep `vars` within `values`.
    pub fn confine(&self, why: &mut Explanation, vars: Bits<W>, values: Bits<W>) {
        for i in vars {
            let (x, mut below) = (self.vars[i], None);
            let bounds = x.bounds(why);
            for value in (self.first_domains[i] - values).map(|bit| self.frame.value(bit)) {
                if value < bounds.min {
                    below = Some(value);
                } else if value <= bounds.max {
                    why.push(x.differs(value));
                } else {
                    why.push(x.at_most(value - 1));
                    break;
                }
            }
            if let Some(value) = below {
                why.push(x.at_least(value + 1));
            }
        }
    }
}
