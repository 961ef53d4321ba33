//! A column or a row's slack, and where it rests while it is not basic.

use super::{DUAL_TOLERANCE, LARGEST_SHIFT};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Basic,
    Lower,
    Upper,
    /// Nonbasic at 0, with no bounds and no reduced cost.
    Free,
}

#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub lower: f64,
    pub upper: f64,
    pub value: f64,
    pub reduced_cost: f64,
    pub place: Place,
    /// It is left out of the pivot rows, so its reduced cost is out of date.
    pub is_asleep: bool,
    /// Only if it is basic.
    pub slot: u32,
    pub cost: f64,
    /// The squared length of its row of the basis's inverse.
    pub weight: f64,
    /// Its place and its weight in the basis that the simplex can [return to](super::Simplex::anchor).
    pub anchor: Place,
    pub anchor_weight: f32,
}

impl Variable {
    pub fn new(lower: f64, upper: f64, place: Place) -> Self {
        Self {
            lower,
            upper,
            value: 0.0,
            reduced_cost: 0.0,
            place,
            is_asleep: false,
            slot: 0,
            cost: 0.0,
            weight: 1.0,
            anchor: place,
            anchor_weight: 1.0,
        }
    }

    /// It is held back only by the stand-in for an infinite bound.
    pub fn is_adrift(&self) -> bool {
        (self.place == Place::Lower && self.lower.is_infinite())
            || (self.place == Place::Upper && self.upper.is_infinite())
    }

    /// Puts a nonbasic variable where its reduced cost wants it, and returns how far it moved.
    pub fn settle(&mut self, reach: f64) -> f64 {
        let (has_lower, has_upper) = (self.lower.is_finite(), self.upper.is_finite());
        let tolerance = if has_lower && has_upper { 4.0 * DUAL_TOLERANCE } else { LARGEST_SHIFT };
        self.place = match self.reduced_cost {
            cost if cost > tolerance => Place::Lower,
            cost if cost < -tolerance => Place::Upper,
            _ if has_upper && (self.place == Place::Upper || !has_lower) => Place::Upper,
            _ if has_lower => Place::Lower,
            _ => Place::Free,
        };
        let value = match self.place {
            Place::Lower if has_lower => self.lower,
            Place::Upper if has_upper => self.upper,
            Place::Lower => self.upper.min(0.0) - reach,
            Place::Upper => self.lower.max(0.0) + reach,
            Place::Free | Place::Basic => 0.0,
        };
        value - std::mem::replace(&mut self.value, value)
    }
}
