//! Finds a relation's live tuples that lie within the domains and have given values in some columns.
//!
//! Valid and allowed tuples are visited in turn (Lecoutre and Szymanek 2006): an allowed tuple that is not
//! valid leads to the next valid one, and a binary search from there to the next allowed one.

use crate::consistency::graphs::DualGraph;
use crate::consistency::setup::TooLarge;
use crate::consistency::{Context, Relation, Setup, Value};
use crate::kernel::{Cell, Store};

/// Stands in a pattern for any value of the domain.
const ANY: Value = Value::MAX;

/// Another relation, with two variables or more in common.
pub struct Overlap {
    pub place: usize,
    /// Each of those variables, as its column here and there.
    pub columns: Box<[(usize, usize)]>,
}

/// What is known of the relation at one place of the part.
pub struct Table {
    pub relation: usize,
    pub overlaps: Vec<Overlap>,
    /// By column: the words of its domain.
    domains: Box<[(Cell, usize)]>,
    /// By column: the key of its first value. Keys number the values of all columns of all tables.
    keys: Box<[usize]>,
}

impl Table {
    #[inline]
    pub fn key(&self, column: usize, a: Value) -> usize {
        self.keys[column] + a as usize
    }

    /// The least value of a column's domain from `from` on.
    #[inline]
    pub fn next_value(&self, store: &Store, column: usize, from: Value) -> Option<Value> {
        let (domain, mut word) =
            (store.cells(self.domains[column].0, self.domains[column].1), from as usize / 64);
        let mut bits = *domain.get(word)? as u64 & u64::MAX << (from % 64);
        while bits == 0 {
            word += 1;
            bits = *domain.get(word)? as u64;
        }
        Some(64 * word as Value + bits.trailing_zeros())
    }

    #[inline]
    fn contains(&self, store: &Store, column: usize, a: Value) -> bool {
        store.cell(self.domains[column].0.nth(a as usize / 64)) >> (a % 64) & 1 == 1
    }
}

/// What is sought in one table.
#[derive(Default)]
pub struct Pattern {
    place: usize,
    /// By column.
    values: Vec<Value>,
    /// The last column with a value. Among the tuples that have that value, those that match lie closest
    /// together (§3.1.4).
    rightmost: usize,
    target: Vec<Value>,
}

pub struct Index {
    /// By place in the part.
    pub tables: Vec<Table>,
    /// Ascending, each with its domain, a bit a value, as [`Index::refresh`] last found it.
    variables: Vec<(usize, Cell)>,
    /// The tuples with the value of key `k` are `allowed[starts[k]..starts[k + 1]]`, in order.
    allowed: Vec<u32>,
    starts: Vec<usize>,
}

impl Index {
    /// The tuples of each value are listed only if `by_value`.
    pub fn new(setup: &mut Setup, by_value: bool) -> Result<Self, TooLarge> {
        let (network, part, dual) = (setup.network, setup.part, DualGraph::new(setup, 2, false)?.graph);
        let size = |x: usize| network.variables[x].values.len();
        for (place, relation) in part.iter().map(|&r| &network.relations[r]).enumerate() {
            let lists = relation.scope.iter().map(|&x| 4 * relation.len() + 16 * size(x)).sum::<usize>();
            let overlaps = (dual.neighbours(place).len() + 2) * (32 + 16 * relation.arity());
            setup.reserve((overlaps + lists * usize::from(by_value)) as u64)?;
        }
        let new_domain = |x: usize| (x, setup.store.new_cells(vec![0; size(x).div_ceil(64)]));
        let variables = network.variables_of(part).into_iter().map(new_domain).collect();
        let mut index = Self { tables: Vec::new(), variables, allowed: Vec::new(), starts: vec![0] };
        for (place, &r) in part.iter().enumerate() {
            let relation = &network.relations[r];
            let overlap = |&place: &usize| {
                let there =
                    |(c, &x): (usize, &usize)| Some((c, network.relations[part[place]].column_of(x)?));
                Overlap { place, columns: relation.scope.iter().enumerate().filter_map(there).collect() }
            };
            let columns = relation.scope.iter().enumerate().filter(|_| by_value);
            let table = Table {
                relation: r,
                overlaps: dual.neighbours(place).iter().map(overlap).collect(),
                domains: relation.scope.iter().map(|&x| (index.domain(x), size(x).div_ceil(64))).collect(),
                keys: columns.map(|(c, &x)| index.list_column(relation, c, size(x))).collect(),
            };
            index.tables.push(table);
        }
        Ok(index)
    }

    /// Sorts the tuples by their values in a column, and returns the key of the first value.
    fn list_column(&mut self, relation: &Relation, column: usize, size: usize) -> usize {
        let (key, value) = (self.key_count(), |t: usize| relation.tuple(t)[column] as usize);
        let mut next = vec![0; size];
        (0..relation.len()).for_each(|t| next[value(t)] += 1);
        for count in &mut next {
            let start = self.starts[self.key_count()];
            self.starts.push(start + std::mem::replace(count, start));
        }
        self.allowed.resize(self.allowed.len() + relation.len(), 0);
        for t in 0..relation.len() {
            self.allowed[next[value(t)]] = t as u32;
            next[value(t)] += 1;
        }
        key
    }

    pub fn key_count(&self) -> usize {
        self.starts.len() - 1
    }

    fn domain(&self, x: usize) -> Cell {
        self.variables[self.variables.partition_point(|variable| variable.0 < x)].1
    }

    /// Copies the domain of a variable that has changed.
    pub fn refresh(&self, cx: &mut Context, x: usize) {
        let domain = self.domain(x);
        for word in 0..cx.network.variables[x].values.len().div_ceil(64) {
            cx.store.set_cell(domain.nth(word), cx.domain_word(x, word) as i64);
        }
    }

    /// Asks for the tuples of a table with some values, at least one, in the order of their columns.
    #[inline]
    pub fn ask(&self, pattern: &mut Pattern, place: usize, values: impl Iterator<Item = (usize, Value)>) {
        pattern.place = place;
        pattern.values.clear();
        pattern.values.resize(self.tables[place].domains.len(), ANY);
        for (column, a) in values {
            (pattern.values[column], pattern.rightmost) = (a, column);
        }
    }

    /// Asks for the tuples of an overlapping table that agree with `tuple`.
    #[inline]
    pub fn ask_extension(&self, pattern: &mut Pattern, overlap: &Overlap, tuple: &[Value]) {
        self.ask(pattern, overlap.place, overlap.columns.iter().map(|&(here, there)| (there, tuple[here])));
    }

    #[inline]
    pub fn matches(&self, cx: &Context, pattern: &Pattern, t: usize) -> bool {
        let r = self.tables[pattern.place].relation;
        self.first_misfit(cx.store, pattern, cx.network.relations[r].tuple(t)).is_none() && cx.is_live(r, t)
    }

    #[inline]
    fn first_misfit(&self, store: &Store, pattern: &Pattern, tuple: &[Value]) -> Option<usize> {
        let table = &self.tables[pattern.place];
        let misfits =
            |(c, (&a, &wanted))| if wanted == ANY { !table.contains(store, c, a) } else { a != wanted };
        tuple.iter().zip(&pattern.values).enumerate().position(misfits)
    }

    /// The first match from tuple `from` on, by way of the list of one of the pattern's values.
    pub fn seek_by_value(&self, cx: &mut Context, pattern: &mut Pattern, from: usize) -> Option<usize> {
        let key = self.tables[pattern.place].key(pattern.rightmost, pattern.values[pattern.rightmost]);
        let list = &self.allowed[self.starts[key]..self.starts[key + 1]];
        let list = if from == 0 { list } else { &list[list.partition_point(|&t| (t as usize) < from)..] };
        self.seek(cx, pattern, list.len(), |at| list[at] as usize)
    }

    /// The first match in the whole table.
    pub fn seek_in_table(&self, cx: &mut Context, pattern: &mut Pattern) -> Option<usize> {
        self.seek(cx, pattern, cx.network.relations[self.tables[pattern.place].relation].len(), |t| t)
    }

    #[inline]
    fn seek(
        &self,
        cx: &mut Context,
        pattern: &mut Pattern,
        len: usize,
        list: impl Fn(usize) -> usize,
    ) -> Option<usize> {
        let r = self.tables[pattern.place].relation;
        let (relation, mut at) = (&cx.network.relations[r], 0);
        while at < len {
            let (t, tuple) = (list(at), relation.tuple(list(at)));
            at += 1;
            cx.spend(tuple.len());
            let Some(column) = self.first_misfit(cx.store, pattern, tuple) else {
                if cx.is_live(r, t) {
                    return Some(t);
                }
                continue;
            };
            self.aim_past(cx.store, pattern, tuple, column)?;
            // Most jumps are short, so the search gallops before it bisects.
            let is_before = |at: usize| relation.tuple(list(at)) < &pattern.target[..];
            let (mut end, mut step) = (at, 1);
            while end < len && is_before(end) {
                (at, end, step) = (end + 1, len.min(end + step), 2 * step);
            }
            cx.spend(2 * step.ilog2() as usize);
            while at < end {
                let middle = at.midpoint(end);
                if is_before(middle) { at = middle + 1 } else { end = middle }
            }
        }
        None
    }

    /// Makes the target the least valid match after a tuple that fits up to `misfit`. None if there is none.
    #[inline]
    fn aim_past(&self, store: &Store, pattern: &mut Pattern, tuple: &[Value], misfit: usize) -> Option<()> {
        let next = |column: usize, from: Value| match pattern.values[column] {
            ANY => self.tables[pattern.place].next_value(store, column, from),
            wanted => (wanted >= from).then_some(wanted),
        };
        let (column, raised) = (0..=misfit).rev().find_map(|c| Some((c, next(c, tuple[c] + 1)?)))?;
        pattern.target.clear();
        pattern.target.extend(&tuple[..column]);
        pattern.target.push(raised);
        for column in column + 1..tuple.len() {
            pattern.target.push(next(column, 0)?);
        }
        Some(())
    }
}
