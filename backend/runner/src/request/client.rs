//! From the options that the server's clients and Python give, to a request.

use sunlit_portfolio::api::{Options, TextForm};

use super::{Breakable, OutputMode, Request};

/// What is left out of the options leaves the request as it is.
macro_rules! set {
    ($from:ident => $to:expr, values { $($value:ident),* } switches { $($switch:ident),* }) => {
        $($to.$value = $from.$value.or($to.$value.take());)*
        $($to.$switch |= $from.$switch;)*
    };
}

impl Request {
    /// The same request with these options set.
    pub fn with_options(mut self, given: Options) -> Self {
        let Self { options, output, .. } = &mut self;
        set!(given => options,
            values { lower_bound, upper_bound, num_solutions }
            switches { free_search, no_source_check, no_second_opinion });
        set!(given => options.study,
            values { stall, target, diverse, work_limit }
            switches { fewest_changes, deterministic });
        set!(given => options.tuning,
            values { gap, search, without, neighbours, backup, wait, restart, max_restarts }
            switches { confirm });
        options.random_seed = given.seed.or(options.random_seed);
        options.study.keep.extend(given.keep);
        if let Some(slots) = given.presolve {
            let written = slots.iter().map(|slot| format!("{}={}", slot.solver, slot.seconds));
            options.tuning.presolve = Some(written.collect());
        }

        output.output_objective |= given.output_objective;
        output.output_mode = match given.output_mode {
            Some(TextForm::Item) => OutputMode::Item,
            Some(TextForm::Dzn) => OutputMode::Dzn,
            Some(TextForm::Json) => OutputMode::Json,
            Some(TextForm::Xcsp) => OutputMode::Xcsp,
            _ => output.output_mode,
        };
        let listed = |sections: Vec<String>| (!sections.is_empty()).then(|| sections.join(","));
        output.only_sections = listed(given.only_sections).or(output.only_sections.take());
        output.not_sections = listed(given.not_sections).or(output.not_sections.take());

        self.explain = given.explain.unwrap_or(self.explain);
        self.relax |= given.relax;
        self.breakable.extend(given.may_break.into_iter().map(|(name, weight)| Breakable { name, weight }));
        self
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn every_option_reaches_the_request() {
        let plain = json!(Request::default());
        let slots = json!([{"solver": "a", "seconds": 1}]);
        let samples = [json!(true), json!(2), json!("model"), json!("json"), json!(["lns"]), json!({"a": 1}), slots];
        let Value::Object(fields) = json!(Options::default()) else { panic!("options are an object") };
        for name in fields.keys() {
            let given = samples.iter().find_map(|sample| serde_json::from_value(json!({name: sample})).ok());
            assert_ne!(json!(Request::default().with_options(given.expect(name))), plain, "{name}");
        }
    }
}
