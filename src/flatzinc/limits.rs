//! What the readers refuse. Each limit lies above real use, and is checked before memory is spent on it.

/// How deep arrays and annotations may nest. The readers recurse, so this protects the stack.
pub const MAX_NESTING: usize = 500;

/// The declared length of one array.
pub const MAX_ARRAY_LENGTH: usize = 100_000_000;

/// Variables and distinct constants together. It keeps identifiers well within 32 bits.
pub const MAX_VARIABLES: usize = 250_000_000;

/// The elements that one set variable may hold. A constant set has no limit.
pub const MAX_SET_UNIVERSE: u64 = 1_000_000;

/// The same for all set variables together: each element costs a Boolean's memory, but no text.
pub const MAX_SET_ELEMENTS: u64 = 20_000_000;

/// The total length of variable arrays with no right-hand side, which cost memory but no text.
pub const MAX_UNLISTED_VARIABLES: usize = 10_000_000;
