//! The table of declared names.
//!
//! Nearly every name in a large file is the flattener's `X_INTRODUCED_<n>_`. Those are indexed by their
//! number, which costs neither a hash nor a look at the distant declaration.

use std::hash::{Hash, Hasher};

use crate::HashMap;

pub struct Names<'a, T> {
    numbered: Vec<Option<T>>,
    /// Larger numbers are hashed, so that `numbered` stays in proportion to the file.
    number_limit: usize,
    hashed: HashMap<Key<'a>, T>,
}

#[derive(PartialEq, Eq)]
struct Key<'a>(&'a str);

impl Hash for Key<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
        // Names that differ only in a counter collide in the low bits of Fx: fold the high ones in.
        state.write_u64(state.finish() >> 32);
    }
}

impl<'a, T: Copy> Names<'a, T> {
    pub fn new(file_size: usize) -> Self {
        Self { numbered: Vec::new(), number_limit: file_size / 16, hashed: HashMap::default() }
    }

    pub fn get(&self, name: &'a str) -> Option<T> {
        match self.number(name) {
            Some(number) => *self.numbered.get(number)?,
            None => self.hashed.get(&Key(name)).copied(),
        }
    }

    /// Returns whether the name is new.
    pub fn insert(&mut self, name: &'a str, meaning: T) -> bool {
        let Some(number) = self.number(name) else {
            return self.hashed.insert(Key(name), meaning).is_none();
        };
        if number >= self.numbered.len() {
            self.numbered.resize(number + 1, None);
        }
        self.numbered[number].replace(meaning).is_none()
    }

    fn number(&self, name: &str) -> Option<usize> {
        let digits = name.as_bytes().strip_prefix(b"X_INTRODUCED_")?.strip_suffix(b"_")?;
        // A leading zero would give two names one number.
        if !matches!(digits, [b'0'] | [b'1'..=b'9', ..]) || digits.len() > 9 {
            return None;
        }
        let append =
            |n: usize, digit: &u8| digit.is_ascii_digit().then(|| n * 10 + usize::from(digit - b'0'));
        digits.iter().try_fold(0, append).filter(|&number| number < self.number_limit)
    }
}
