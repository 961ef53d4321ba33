//! Charts as inline SVG. They hold numbers and fixed words only, never text from the model.

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 260.0;
/// The room around the plot, for the labels of the axes.
const LEFT: f64 = 84.0;
const RIGHT: f64 = 24.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = 44.0;

/// With more values than this, each bar is the sum of several.
const MOST_BARS: usize = 200;

/// Maps values to pixels.
struct Axis {
    min: f64,
    max: f64,
    start: f64,
    end: f64,
    /// The least distance between two ticks.
    finest: f64,
}

impl Axis {
    fn across(min: f64, max: f64, finest: f64) -> Self {
        Self { min, max: max.max(min + finest), start: LEFT, end: WIDTH - RIGHT, finest }
    }

    fn upward(min: f64, max: f64) -> Self {
        // Far from 0, a width of 1 would be lost in rounding.
        let max = max.max(min + (min.abs() * 1e-9).max(1.0));
        Self { min, max, start: HEIGHT - BOTTOM, end: TOP, finest: if max - min > 1.0 { 1.0 } else { 0.5 } }
    }

    fn place(&self, value: f64) -> f64 {
        self.start + (self.end - self.start) * ((value - self.min) / (self.max - self.min)).clamp(0.0, 1.0)
    }

    /// About five round values, each with its place.
    fn ticks(&self) -> Vec<(f64, String)> {
        let rough = ((self.max - self.min) / 6.0).max(self.finest);
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .map(|m| m * power)
            .into_iter()
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * power);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let values = (0..8).map(|i| ((self.min / step).ceil() + f64::from(i)) * step);
        let label = |value: f64| {
            if value.abs() < 1e10 { format!("{value:.decimals$}") } else { format!("{value:.3e}") }
        };
        values.filter(|&value| value <= self.max).map(|value| (self.place(value), label(value))).collect()
    }
}

fn frame(title: &str, across: &Axis, unit: &str, upward: &Axis, marks: &str) -> String {
    let mut svg = format!("<svg viewBox='0 0 {WIDTH} {HEIGHT}' role='img' aria-label='{title}'>");
    for (y, label) in upward.ticks() {
        svg += &format!("<path class='grid' d='M{LEFT} {y:.1}H{}'/>", WIDTH - RIGHT);
        svg += &format!("<text x='{}' y='{:.1}' text-anchor='end'>{label}</text>", LEFT - 8.0, y + 4.0);
    }
    let below = |x: f64, depth: f64, label: &str| {
        format!("<text x='{x:.1}' y='{}' text-anchor='middle'>{label}</text>", HEIGHT - BOTTOM + depth)
    };
    svg.extend(across.ticks().iter().map(|(x, label)| below(*x, 18.0, label)));
    svg += &below(f64::midpoint(LEFT, WIDTH - RIGHT), 38.0, unit);
    format!(
        "{svg}<path class='axis' d='M{LEFT} {TOP}V{}H{}'/>{marks}</svg>\n",
        HEIGHT - BOTTOM,
        WIDTH - RIGHT
    )
}

/// Each series, which has a class for its style, keeps a value from its time until the next. Values outside
/// `range` are drawn at the edge.
pub fn steps(title: &str, series: &[(&str, &[(f64, f64)])], seconds: f64, range: (f64, f64)) -> String {
    let margin = (range.1 - range.0) / 20.0;
    let (across, upward) =
        (Axis::across(0.0, seconds, 1e-6), Axis::upward(range.0 - margin, range.1 + margin));
    let mut marks = String::new();
    for (class, points) in series {
        let mut places = points.iter().map(|&(time, value)| (across.place(time), upward.place(value)));
        let Some((x, y)) = places.next() else { continue };
        marks += &format!("<path class='line {class}' d='M{x:.1} {y:.1}");
        marks.extend(places.map(|(x, y)| format!("H{x:.1}V{y:.1}")));
        marks += "'/>";
    }
    frame(title, &across, "seconds", &upward, &marks)
}

/// A bar for each depth.
pub fn bars(title: &str, counts: &[u64]) -> String {
    let width = counts.len().div_ceil(MOST_BARS).max(1);
    let sums: Vec<u64> = counts.chunks(width).map(|chunk| chunk.iter().sum()).collect();
    let across = Axis::across(-0.5, (sums.len() * width) as f64 - 0.5, 1.0);
    let upward = Axis::upward(0.0, sums.iter().max().map_or(0.0, |&most| most as f64).max(2.0));
    let mut marks = String::new();
    for (first, &sum) in (0..).step_by(width).zip(&sums).filter(|(_, sum)| **sum > 0) {
        let [left, right] = [first, first + width].map(|depth| across.place(depth as f64 - 0.5));
        let top = upward.place(sum as f64).min(upward.start - 1.0);
        let depths = if width == 1 {
            format!("depth {first}")
        } else {
            format!("depths {first} to {}", first + width - 1)
        };
        marks += &format!(
            "<rect x='{:.1}' y='{top:.1}' width='{:.1}' height='{:.1}'><title>{depths}: {sum}</title></rect>",
            left + (right - left) * 0.08,
            (right - left) * 0.84,
            upward.start - top,
        );
    }
    let unit = if width == 1 { "depth".into() } else { format!("depth, {width} to a bar") };
    frame(title, &across, &unit, &upward, &marks)
}
