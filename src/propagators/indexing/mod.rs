//! Array access by a variable index.

mod element;
mod lookup;

pub use element::Element;
pub use lookup::Lookup;
