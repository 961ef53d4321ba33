//! The figures of each consistency algorithm, as statistics.

use crate::consistency::ConsistencyProfile;
use crate::flatzinc::output::Statistic;

/// Named as `pwCtRuns` is for `pw-ct`.
pub fn statistics(profile: &ConsistencyProfile) -> Vec<(String, Statistic)> {
    let mut statistics = Vec::new();
    for figures in profile.figures() {
        let mut name = String::new();
        for word in figures.name.replace('+', "-plus-").split('-').filter(|word| !word.is_empty()) {
            name += &if name.is_empty() { word.into() } else { word[..1].to_uppercase() + &word[1..] };
        }
        let rows = [
            ("Runs", Statistic::Count(figures.calls)),
            ("Failures", Statistic::Count(figures.failures)),
            ("TuplesRemoved", Statistic::Count(figures.counts.tuples)),
            ("ValuesRemoved", Statistic::Count(figures.counts.values)),
            ("Work", Statistic::Count(figures.counts.work)),
            ("Time", Statistic::Time(figures.time)),
        ];
        statistics.extend(rows.map(|(what, statistic)| (format!("{name}{what}"), statistic)));
    }
    statistics
}
