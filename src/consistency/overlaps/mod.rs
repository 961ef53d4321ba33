//! The algorithms of Paparrizou and Stergiou 2016, which extend GAC's supports to the relations that share
//! two variables or more. They look tuples up in the sorted tables, and so keep nothing for each overlap.

pub mod hostr;
mod index;
pub mod max_rpwc;
#[cfg(test)]
mod tests;
mod worklist;
