//! For each value in each column of a table, the tuples that have it. It never changes, and all
//! constraints on the table share it. Its size is proportional to the table's, however wide the values.

use super::ones;
use crate::kernel::Store;
use crate::views::IntVar;

/// A column with more values than this lists only the words that are not zero.
const MOST_DENSE_VALUES: usize = 256;

pub struct Supports {
    pub(super) columns: Box<[Column]>,
    pub(super) tuple_count: usize,
}

/// Values are known by their ranks, and sets of them are chunks of 64 ranks.
pub(super) struct Column {
    /// Ascending. Short gaps are filled with values that no tuple has, to make the column contiguous.
    pub values: Box<[i64]>,
    pub is_contiguous: bool,
    pub rows: Rows,
}

pub(super) enum Rows {
    /// The value of rank `r` has the words `r · width..(r + 1) · width`.
    Dense { words: Box<[u64]>, width: usize },
    /// By rank: the index and the bits of each word.
    Sparse(Box<[Vec<(usize, u64)>]>),
}

impl Supports {
    /// `tuples` holds at least one tuple of `arity` values.
    pub fn new(tuples: &[i64], arity: usize) -> Self {
        let column = |c: usize| Column::new(&tuples[c..].iter().copied().step_by(arity).collect::<Vec<_>>());
        Self { columns: (0..arity).map(column).collect(), tuple_count: tuples.len() / arity }
    }

    #[inline]
    pub fn tuple_count(&self) -> usize {
        self.tuple_count
    }

    /// The tuples that have `value` in a column. Where there are none, there may be no row.
    #[inline]
    pub fn row(&self, column: usize, value: i64) -> Option<Row<'_>> {
        let Column { values, is_contiguous, .. } = &self.columns[column];
        let rank = if *is_contiguous {
            usize::try_from(value.checked_sub(values[0])?).ok().filter(|&rank| rank < values.len())?
        } else {
            values.binary_search(&value).ok()?
        };
        Some(self.columns[column].row(rank))
    }
}

/// The tuples of one value.
#[derive(Clone, Copy)]
pub enum Row<'a> {
    Dense(&'a [u64]),
    Sparse(&'a [(usize, u64)]),
}

impl Row<'_> {
    #[inline]
    pub fn word(self, w: usize) -> u64 {
        match self {
            Self::Dense(words) => words[w],
            Self::Sparse(list) => list.binary_search_by_key(&w, |entry| entry.0).map_or(0, |at| list[at].1),
        }
    }
}

impl Column {
    fn new(entries: &[i64]) -> Self {
        let mut values = entries.to_vec();
        values.sort_unstable();
        values.dedup();
        let (min, max) = (values[0], values[values.len() - 1]);
        let is_contiguous = max.abs_diff(min) < (2 * values.len() as u64).max(64);
        if is_contiguous {
            values = (min..=max).collect();
        }
        let rank = |value: i64| {
            if is_contiguous { (value - min) as usize } else { values.partition_point(|&v| v < value) }
        };
        let bits = entries.iter().enumerate().map(|(t, &value)| (rank(value), t / 64, 1 << (t % 64)));
        let rows = if values.len() <= MOST_DENSE_VALUES {
            let width = entries.len().div_ceil(64);
            let mut words = vec![0; values.len() * width];
            bits.for_each(|(rank, w, bit)| words[rank * width + w] |= bit);
            Rows::Dense { words: words.into(), width }
        } else {
            let mut lists = vec![Vec::<(usize, u64)>::new(); values.len()];
            for (rank, w, bit) in bits {
                match lists[rank].last_mut() {
                    Some(last) if last.0 == w => last.1 |= bit,
                    _ => lists[rank].push((w, bit)),
                }
            }
            Rows::Sparse(lists.into())
        };
        Self { values: values.into(), is_contiguous, rows }
    }

    #[inline]
    pub fn row(&self, rank: usize) -> Row<'_> {
        match &self.rows {
            Rows::Dense { words, width } => Row::Dense(&words[rank * width..][..*width]),
            Rows::Sparse(lists) => Row::Sparse(&lists[rank]),
        }
    }

    #[inline]
    pub fn chunk_count(&self) -> usize {
        self.values.len().div_ceil(64)
    }

    /// Those of the values `among`, in one chunk, that `x` has.
    #[inline]
    pub fn present(&self, store: &Store, x: IntVar, chunk: usize, among: u64) -> u64 {
        if self.is_contiguous {
            return x.window(store, self.values[64 * chunk]) & among;
        }
        ones(among).fold(0, |bits, i| bits | u64::from(x.contains(store, self.values[64 * chunk + i])) << i)
    }

    /// Visits the words of a value's tuples: at least those among `wanted` that are not zero.
    #[inline]
    pub fn for_each_word(&self, rank: usize, wanted: &[usize], mut visit: impl FnMut(usize, u64)) {
        match &self.rows {
            Rows::Dense { words, width } => wanted.iter().for_each(|&w| visit(w, words[rank * width + w])),
            Rows::Sparse(lists) => lists[rank].iter().for_each(|&(w, bits)| visit(w, bits)),
        }
    }
}
