//! CP-SAT's parameters for a job.
//!
//! | When | Parameters |
//! |---|---|
//! | Always | `num_workers` is the number of cores that it holds, `random_seed` comes from `-r`, and `absolute_gap_limit` is 0 |
//! | One core | One round of presolve, with short probing and symmetry detection |
//! | One core, with free search switched off | `search_branching=FIXED_SEARCH`, if the model has a search |
//! | Three to seven cores | One thread for neighbourhoods, and the others for the first of [`FULL_SEARCHES`] |
//! | The member `cp-sat-core` | `optimize_with_core`, and `linearization_level=0` |
//! | The member `cp-sat-lp` | `linearization_level=2` |
//! | All solutions of a satisfaction problem | `enumerate_all_solutions`, on one thread |
//! | A neighbourhood of the LNS | One thread, and one round of presolve without probing or symmetry detection |
//! | A question of an explanation | The same, with `linearization_level=2` and a limit on work |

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

const LEAST_PRESOLVE: [(&str, &str); 4] = [
    ("max_presolve_iterations", "1"),
    ("cp_model_probing_level", "0"),
    ("symmetry_level", "0"),
    ("find_big_linear_overlap", "false"),
];

/// The searches of the whole model, by what each adds to those before. Left to itself, CP-SAT gets to the second on
/// four threads and to the third on seven. It skips one that the model has no use for.
const FULL_SEARCHES: &str = r#"["default_lp","core","max_lp","quick_restart_no_lp","fixed","no_lp","quick_restart"]"#;

type Chosen<'a> = BTreeMap<&'a str, String>;

/// `SatParameters` in text format. The solver's `options` replace ours of the same name.
pub fn parameters(job: &Job, options: &[&str], enumerate: bool, translation: &Translation) -> Result<String> {
    let threads = if enumerate { 1 } else { job.threads.max(1) };
    let mut chosen: Chosen = essentials(threads, job.seed, translation);
    let mut set =
        |pairs: &[(&'static str, &str)]| chosen.extend(pairs.iter().map(|&(name, value)| (name, value.into())));
    if threads == 1 {
        set(&LIGHT_PRESOLVE);
    }
    if (3..8).contains(&threads) {
        set(&[("subsolvers", FULL_SEARCHES), ("num_full_subsolvers", &(threads - 1).to_string())]);
    }
    if enumerate {
        set(&[("enumerate_all_solutions", "true")]);
    }
    if threads == 1 && translation.has_search && !job.free_search {
        set(&[("search_branching", "FIXED_SEARCH"), ("keep_all_feasible_solutions_in_presolve", "true")]);
    }
    for option in options {
        let pair = option.split_once('=').filter(|_| !option.contains(['\n', '\r']));
        let (name, value) =
            pair.with_context(|| format!("CP-SAT's option `{option}` is not of the form name=value"))?;
        chosen.insert(name.trim(), value.into());
    }
    Ok(written(&chosen))
}

/// The parameters of a search of about `seconds`, which must not lose them to presolve.
pub fn for_neighbourhood(seconds: f64, seed: u64, translation: &Translation) -> String {
    let mut chosen = essentials(1, Some(seed), translation);
    chosen.extend(LEAST_PRESOLVE.map(|(name, value)| (name, value.into())));
    chosen.insert("max_time_in_seconds", seconds.to_string());
    written(&chosen)
}

/// The parameters of a short try at a question. The limit counts work, so a busy machine gets the same answers.
pub fn for_question(translation: &Translation) -> String {
    let mut chosen = essentials(1, None, translation);
    chosen.extend(LEAST_PRESOLVE.map(|(name, value)| (name, value.into())));
    // Too much demand for the supply is the commonest conflict. The linear relaxation sees it, and search does not.
    chosen.insert("linearization_level", "2".into());
    chosen.insert("max_deterministic_time", "0.5".into());
    chosen.insert("max_time_in_seconds", "10".into());
    written(&chosen)
}

/// What every search needs.
fn essentials(threads: usize, seed: Option<u64>, translation: &Translation) -> Chosen<'static> {
    let mut chosen = Chosen::from([
        ("num_workers", threads.to_string()),
        ("catch_sigint_signal", "false".into()),
        // The gap is measured in floating point, where two large objectives can look equal.
        ("absolute_gap_limit", "0".into()),
    ]);
    // CP-SAT's seed is a 32-bit integer.
    chosen.extend(seed.map(|seed| ("random_seed", (seed % (1 << 31)).to_string())));
    if translation.has_optional_boxes {
        // With these relations, CP-SAT 9.15 loses solutions in which a box is absent.
        chosen.insert("no_overlap_2d_boolean_relations_limit", "0".into());
    }
    chosen
}

fn written(chosen: &Chosen) -> String {
    chosen.iter().map(|(name, value)| format!("{name}:{value} ")).collect()
}
