//! Follows the model's search annotation.

use crate::search::{Context, Move, Plan, Preference, Strategy};

pub struct Annotation;

pub fn build(_: &mut Plan, cx: &mut Context) -> Option<Box<dyn Strategy>> {
    cx.chooser.has_annotation().then(|| Box::new(Annotation) as _)
}

impl Strategy for Annotation {
    fn begin(&mut self, cx: &mut Context) {
        cx.chooser.preference = Preference::as_annotated();
    }

    fn next(&mut self, cx: &mut Context) -> Option<Move> {
        cx.branch(|_, _| None)
    }
}
