//! CP-SAT's parameters for a job.

use std::collections::BTreeMap;

use anyhow::{Context, Result};

use super::translate::Translation;
use crate::member::Job;

/// On one thread CP-SAT shares a run with other members, and may be restarted. Its usual presolve can
/// then take most of its time.
const LIGHT_PRESOLVE: [(&str, &str); 4] = [
    ("max_presolve_iterations", "1"),
    ("cp_model_probing_level", "1"),
    ("probing_deterministic_time_limit", "0.1"),
    ("symmetry_detection_deterministic_time_limit", "0.1"),
];

/// `SatParameters` in text format. The solver's own options replace ours of the same name.
pub fn parameters(job: &Job, enumerate: bool, translation: &Translation) -> Result<String> {
    let threads = if enumerate { 1 } else { job.threads.max(1) };
    // CP-SAT's seed is a 32-bit integer.
    let (workers, seed) = (threads.to_string(), job.seed.map(|seed| (seed % (1 << 31)).to_string()));
    let mut chosen = BTreeMap::from([
        ("num_workers", workers.as_str()),
        ("catch_sigint_signal", "false"),
        // The gap is measured in floating point, where two large objectives can look equal.
        ("absolute_gap_limit", "0"),
    ]);
    chosen.extend(seed.as_deref().map(|seed| ("random_seed", seed)));
    if threads == 1 {
        chosen.extend(LIGHT_PRESOLVE);
    }
    if enumerate {
        chosen.insert("enumerate_all_solutions", "true");
    }
    if threads == 1 && translation.has_search && !job.free_search {
        chosen.extend([("search_branching", "FIXED_SEARCH"), ("keep_all_feasible_solutions_in_presolve", "true")]);
    }
    if translation.has_optional_boxes {
        // With these relations, CP-SAT 9.15 loses solutions in which a box is absent.
        chosen.insert("no_overlap_2d_boolean_relations_limit", "0");
    }
    for option in &job.solver.options {
        let pair = option.split_once('=').filter(|_| !option.contains(['\n', '\r']));
        let (name, value) =
            pair.with_context(|| format!("CP-SAT's option `{option}` is not of the form name=value"))?;
        chosen.insert(name.trim(), value);
    }
    Ok(chosen.iter().map(|(name, value)| format!("{name}:{value} ")).collect())
}
