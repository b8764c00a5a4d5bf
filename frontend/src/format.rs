//! Numbers and names as the page shows them.

use sunlit_shared::event::Outcome;

/// A duration, to about three figures.
pub fn seconds(seconds: f64) -> String {
    match seconds {
        ..120.0 => format!("{} s", figures(seconds)),
        ..7200.0 => format!("{} min", figures(seconds / 60.0)),
        _ => format!("{} h", figures(seconds / 3600.0)),
    }
}

/// A number to about three figures, and whole numbers of everyday size in full.
pub fn figures(value: f64) -> String {
    let decimals = match value.abs() {
        1e9.. => return format!("{value:.2e}"),
        100.0.. => return format!("{value:.0}"),
        10.0.. => 1,
        1.0.. => 2,
        _ => 3,
    };
    format!("{value:.decimals$}").trim_end_matches('0').trim_end_matches('.').into()
}

/// "1 core", "2 cores".
pub fn count(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// The least of 1, 1.5, 2, 3, 4, 6 and 8 times a power of ten that is at least `value`.
pub fn round_up(value: f64) -> f64 {
    let power = 10f64.powf(value.log10().floor());
    [1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0]
        .into_iter()
        .map(|step| step * power)
        .find(|&step| step >= value)
        .unwrap_or(10.0 * power)
}

/// The length of a time axis that holds `seconds`. A run ends just after its limit, which is no reason to grow.
pub fn axis_length(seconds: f64) -> f64 {
    round_up(0.99 * seconds.max(0.1))
}

/// A moment, given in seconds since 1970, in the user's own convention.
pub fn moment(seconds: u64) -> String {
    js_sys::Date::new(&(seconds as f64 * 1000.0).into())
        .to_locale_string("default", &wasm_bindgen::JsValue::UNDEFINED)
        .into()
}

/// What to call an outcome, and the class that colours it.
pub fn outcome(outcome: Outcome) -> (&'static str, &'static str) {
    match outcome {
        Outcome::Optimal => ("Proven optimal", "badge good"),
        Outcome::Satisfied => ("Solution found", "badge good"),
        Outcome::AllSolutions => ("All solutions found", "badge good"),
        Outcome::Unsatisfiable => ("No solution exists", "badge caution"),
        Outcome::Unbounded => ("Unbounded", "badge caution"),
        Outcome::Unknown => ("No answer", "badge"),
        Outcome::Error => ("Error", "badge bad"),
    }
}

/// The style that gives an element its solver's colour, which is the same everywhere and every time.
pub fn solver_colour(solver: &str) -> String {
    const HUES: [(&str, u32); 13] = [
        ("cp-sat", 255),
        ("cp-sat-core", 282),
        ("cp-sat-lp", 232),
        ("chuffed", 50),
        ("huub", 165),
        ("gecode", 305),
        ("gecode-synth", 335),
        ("highs", 0),
        ("coin-bc", 105),
        ("scip", 22),
        ("mip-lns", 80),
        ("lns", 200),
        ("local", 135),
    ];
    let hashed = || solver.bytes().fold(0, |hue, byte| (hue * 31 + u32::from(byte) * 47) % 360);
    format!("--hue:{};", HUES.iter().find(|(id, _)| *id == solver).map_or_else(hashed, |(_, hue)| *hue))
}
