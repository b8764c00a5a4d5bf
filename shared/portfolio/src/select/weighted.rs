//! The default selector. A forest weighs the known instances by their likeness to the query, and the cores are
//! shared out to do best on them. The plan that is best overall stands unless the evidence against it is clear.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::allocation::{Allocation, Sample};
use super::scaling::nearest;
use super::sunny::default_k;
use super::{Advice, Query, Setting, Training, forest, prospects};

/// The share of the weight that is spread evenly over the base, whatever the query.
const EVEN_SHARE: f32 = 0.05;
/// What an optimisation problem counts for when the query is a satisfaction problem, and the reverse.
const OTHER_KIND: f32 = 0.3;
/// A plan is made on at most this many of the heaviest instances, and as many again from all over the base.
const SAMPLE: usize = 128;
/// By how many standard errors a plan must beat the fixed one.
const EVIDENCE: f32 = 1.0;
/// Confidence is full where the similar instances are at this share of the median distance.
const CERTAIN: f32 = 0.75;
/// Beyond this multiple of the base's limit, its runs cannot tell a weak solver from one that starts slowly.
const STRETCH: f64 = 2.0;

const OVERALL: &str = "This plan is the best overall.";
const TOO_SHORT: &str = "This plan is the best overall, and the known runs are too short to rule out its first solver.";
const TAILORED: &str = "On instances like this one, this plan does clearly better than the one that is best overall.";
const UNCHANGED: &str = "This plan is the best overall, and instances like this one give no clear reason to change it.";

pub(super) fn advise(training: &Training, setting: &Setting, queries: &[Query]) -> Vec<Advice> {
    let overall = [OnceCell::new(), OnceCell::new()];
    let advise_one = |(query, weights): (&Query, Vec<f32>)| {
        let improves = query.sense.is_some() && !setting.improvers.is_empty();
        let (whole, fixed): &(Sample, Vec<Allocation>) = overall[usize::from(improves)].get_or_init(|| {
            let whole = whole_base(training, setting, improves);
            let fixed = setting.cores.iter().map(|&cores| whole.allocate(cores)).collect();
            (whole, fixed)
        });
        if setting.features.is_empty() {
            let plans = fixed.iter().map(|allocation| (whole.schedule(allocation), OVERALL)).collect();
            return Advice { plans, ranking: whole.ranking(), ..Advice::default() };
        }
        let similar = heaviest(training, query, weights);
        let mut blend: BTreeMap<usize, f32> = evenly(training, SAMPLE, EVEN_SHARE).into_iter().collect();
        similar.iter().for_each(|&(row, weight)| *blend.entry(row).or_default() += (1.0 - EVEN_SHARE) * weight);
        let rows: Vec<(usize, f32)> = blend.into_iter().collect();

        let sample = Sample::new(training, setting, &rows, improves);
        let plan = |(&cores, fixed): (&usize, &Allocation)| {
            let tailored = sample.allocate(cores);
            let gains = sample.outcomes(&tailored).into_iter().zip(sample.outcomes(fixed)).map(|(new, old)| new - old);
            let keeps_first = |allocation: &Allocation| allocation.dedicates_to(training, setting.solvers[0]);
            if setting.seconds > STRETCH * training.limit && keeps_first(fixed) && !keeps_first(&tailored) {
                (sample.schedule(fixed), TOO_SHORT)
            } else if is_clear_gain(training, &rows, &gains.collect::<Vec<_>>()) {
                (sample.schedule(&tailored), TAILORED)
            } else {
                (sample.schedule(fixed), UNCHANGED)
            }
        };
        let mut compared = [rows.clone(), evenly(training, 4 * SAMPLE, 1.0)];
        compared.iter_mut().for_each(|rows| rows.retain(|&(row, _)| training.is_same_kind(row, query.sense)));
        let confidence = confidence(training, setting, query, &similar);
        let shown = similar.iter().take(setting.k.unwrap_or(default_k(training.instances.len())));
        Advice {
            plans: setting.cores.iter().zip(fixed).map(plan).collect(),
            ranking: sample.ranking(),
            neighbours: shown.map(|&(row, weight)| (row, weight.into())).collect(),
            prior: prospects::prior(training, &setting.workers(), [&compared[0], &compared[1]], confidence),
        }
    };
    queries.iter().zip(forest::weights(training, setting, queries)).map(advise_one).collect()
}

/// The rows that count most for a query, heaviest first, with weights that add up to 1.
fn heaviest(training: &Training, query: &Query, mut weights: Vec<f32>) -> Vec<(usize, f32)> {
    let rows: Vec<usize> = training.rows().filter(|&row| weights[row] > 0.0).collect();
    rows.iter().filter(|&&row| !training.is_same_kind(row, query.sense)).for_each(|&row| weights[row] *= OTHER_KIND);
    let rows = nearest(rows, &weights.iter().map(|weight| -weight).collect::<Vec<_>>(), SAMPLE);
    let total: f32 = rows.iter().map(|&row| weights[row]).sum();
    rows.into_iter().map(|row| (row, weights[row] / total)).collect()
}

/// From 0, where the `similar` rows are no nearer than the median one, to 1.
fn confidence(training: &Training, setting: &Setting, query: &Query, similar: &[(usize, f32)]) -> f64 {
    let typical = evenly(training, SAMPLE, 1.0).into_iter().map(|(row, _)| row);
    let rows = similar.iter().map(|&(row, _)| row).chain(typical);
    let mut distances = training.scaled.distances_to(rows, query.features, &setting.features);
    let (own, typical) = distances.split_at_mut(similar.len());
    let distance: f32 = similar.iter().zip(own).map(|((_, weight), distance)| weight * *distance).sum();
    let median = typical.select_nth_unstable_by(typical.len() / 2, f32::total_cmp).1.max(f32::MIN_POSITIVE);
    ((1.0 - distance / median) / (1.0 - CERTAIN)).clamp(0.0, 1.0).into()
}

/// The plan that is best overall, with no help from an improver.
pub(super) fn fixed(training: &Training, setting: &Setting) -> Advice {
    let whole = whole_base(training, setting, false);
    let plan = |&cores: &usize| (whole.schedule(&whole.allocate(cores)), OVERALL);
    Advice { plans: setting.cores.iter().map(plan).collect(), ranking: whole.ranking(), ..Advice::default() }
}

fn whole_base<'a>(training: &'a Training, setting: &'a Setting, improves: bool) -> Sample<'a> {
    Sample::new(training, setting, &evenly(training, 4 * SAMPLE, 1.0), improves)
}

/// Up to `most` rows at even steps through the base, which share `weight`.
fn evenly(training: &Training, most: usize, weight: f32) -> Vec<(usize, f32)> {
    let rows = training.rows().step_by(training.instances.len().div_ceil(most));
    let share = weight / rows.len() as f32;
    rows.map(|row| (row, share)).collect()
}

/// Whether the weighted mean of `gains` is well above zero. The instances of one problem count as one witness.
fn is_clear_gain(training: &Training, rows: &[(usize, f32)], gains: &[f32]) -> bool {
    let mean: f32 = rows.iter().zip(gains).map(|((_, weight), gain)| weight * gain).sum();
    let mut deviations = BTreeMap::<&str, f32>::new();
    for (&(row, weight), gain) in rows.iter().zip(gains) {
        *deviations.entry(&training.instances[row].problem).or_default() += weight * (gain - mean);
    }
    mean > EVIDENCE * deviations.values().map(|deviation| deviation * deviation).sum::<f32>().sqrt()
}

#[cfg(test)]
mod tests {
    use sunlit_model::objective::Sense;

    use super::super::testing::{Ask, base_of_times, optimisation_instance};
    use crate::event::Outcome;
    use crate::kb::{KnowledgeBase, Run};
    use crate::metrics::Trace;

    const T: f64 = 100.0;

    /// `s1` solves the first 30 instances and `s2` the last 20, each in most of the time. `s3` solves nothing.
    fn two_families() -> KnowledgeBase {
        base_of_times(T, &[vec![[80.0, T, T]; 30], vec![[T, 80.0, T]; 20]].concat())
    }

    #[test]
    fn each_family_gets_its_own_solver_and_neighbours() {
        assert_eq!(Ask { x: 5.0, ..Ask::default() }.plan(&two_families()), "s1 100");
        let ask = Ask { x: 45.0, ..Ask::default() };
        assert_eq!(ask.plan(&two_families()), "s2 100");
        let prediction = ask.predict(&two_families());
        assert_eq!(prediction.ranking, ["s2", "s1", "s3"]);
        assert!(prediction.neighbours.iter().all(|neighbour| neighbour.runs[0].solver == "s2"));
    }

    #[test]
    fn the_prior_lifts_who_does_well_nearby_and_nobody_far_from_everything() {
        let mut base = two_families();
        base.instances[30..].iter_mut().for_each(|instance| instance.features[0] += 1000.0);
        let prior = |x| Ask { x, ..Ask::default() }.foresee(&base).1;
        let near = prior(1040.0);
        assert!(near.confidence == 1.0 && near.lift("s2") > 2.0 && near.lift("s1") < 0.5, "{near:?}");
        assert!(near.prospect("s2").unwrap().proof > 0.9 && near.lift("s3") == 1.0, "{near:?}");
        let between = prior(530.0);
        assert!(between.confidence < 0.1 && (0.8..1.25).contains(&between.lift("s2")), "{between:?}");
    }

    #[test]
    fn holding_the_best_solution_counts_for_the_objective_and_a_missing_run_for_nothing() {
        let instance = |number| optimisation_instance(&format!("p{number}"), T, &[(1.0, 20), (30.0, 10)]);
        let mut base = KnowledgeBase { instances: (0..4).map(instance).collect(), ..base_of_times(T, &[[T]]) };
        base.instances[0].features[0] = 1.0;
        base.instances[1].runs.remove(0);
        let prior = Ask { sense: Some(Sense::Minimize), ..Ask::default() }.foresee(&base).1;
        let thirds = ["s1", "s2"].map(|solver| (300.0 * prior.prospect(solver).unwrap().objective).round());
        assert_eq!(thirds, [100.0, 200.0]);
    }

    #[test]
    fn a_solver_that_wins_fast_or_never_gets_a_short_slot_first() {
        let base = base_of_times(T, &[[10.0, T], [10.0, T], [T, 0.1]].repeat(10));
        let prediction = Ask { x: 15.0, ..Ask::default() }.predict(&base);
        let [guest, host] = &prediction.schedule.cores[0][..] else { panic!("{prediction:?}") };
        assert_eq!((guest.solver.as_str(), host.solver.as_str()), ("s2", "s1"));
        assert!(guest.seconds < 5.0 && guest.seconds + host.seconds == T);
    }

    #[test]
    fn spare_cores_go_to_a_strong_parallel_solver_and_not_to_a_weak_one() {
        let ask = Ask { cores: 4, parallel: &["s1", "s3"], ..Ask::default() };
        assert_eq!(ask.plan(&two_families()), "s1 100 | s1 100 | s1 100 | s2 100");
    }

    #[test]
    fn a_search_that_cp_sats_threads_run_gets_no_core_beside_them() {
        let mut base =
            base_of_times(T, &[vec![[9.0, T, T]; 30], vec![[T, 9.0, T]; 20], vec![[T, T, 9.0]; 10]].concat());
        for instance in &mut base.instances {
            instance.runs.iter_mut().zip(["cp-sat", "cp-sat-core"]).for_each(|(run, id)| run.solver = id.into());
        }
        let plan = |cores| Ask { cores, parallel: &["cp-sat"], ..Ask::default() }.plan(&base).replace(" 100", "");
        assert_eq!(plan(3), "cp-sat | cp-sat-core | s3");
        assert_eq!(plan(6), "cp-sat | cp-sat | cp-sat | cp-sat | cp-sat | s3");
    }

    #[test]
    fn short_runs_do_not_unseat_the_first_solver_from_a_long_solve() {
        let families = [vec![[T, 80.0, T]; 30], vec![[80.0, T, T]; 25], vec![[T, T, 80.0]; 20]];
        let plan =
            |seconds| Ask { x: 68.0, cores: 2, seconds, ..Ask::default() }.plan(&base_of_times(T, &families.concat()));
        assert_eq!(plan(T), "s3 100 | s2 100");
        assert_eq!(plan(1000.0), "s1 1000 | s2 1000");
    }

    #[test]
    fn what_the_improver_finds_anyway_wins_no_core() {
        // `s1` proves half of the instances and `s3` a few. On the rest `s2`, `lns` and two threads of `s1` find the best.
        let instance = |number: usize| {
            let mut instance = optimisation_instance(&format!("p{number}"), T, &[(1.0, 20), (1.0, 10), (1.0, 20)]);
            let best = instance.runs[1].trace.clone();
            let proof = Trace { outcome: Outcome::Optimal, seconds: 1.0, ..best.clone() };
            instance.record(Run::bare("lns", T, best.clone()));
            instance.record(Run { threads: 2, ..Run::bare("s1", T, if number < 10 { proof.clone() } else { best }) });
            if number < 12 {
                instance.record(Run::bare(if number < 10 { "s1" } else { "s3" }, T, proof));
            }
            instance
        };
        let base = KnowledgeBase { instances: (0..20).map(instance).collect(), ..base_of_times(T, &[[T]]) };
        let plan = |portfolio| {
            Ask { sense: Some(Sense::Minimize), portfolio, parallel: &["s1"], cores: 2, ..Ask::default() }.plan(&base)
        };
        assert!(plan(&["s1", "s2", "s3"]).contains("s2"));
        assert_eq!(plan(&["s1", "s3"]), "s1 100 | s1 100");
        assert_eq!(plan(&["s1", "s2", "s3", "lns"]), "s1 100 | s3 100");
    }

    #[test]
    fn measured_threads_can_win_both_cores() {
        let mut base = two_families();
        for instance in &mut base.instances {
            let solved = instance.runs.iter().find(|run| run.trace.seconds < T).unwrap().trace.clone();
            instance.record(Run { threads: 2, ..Run::bare("s1", T, Trace { seconds: 1.0, ..solved }) });
        }
        assert_eq!(Ask { cores: 2, parallel: &["s1"], ..Ask::default() }.plan(&base), "s1 100 | s1 100");
        assert_eq!(Ask { cores: 2, ..Ask::default() }.plan(&base), "s1 100 | s2 100");
    }
}
