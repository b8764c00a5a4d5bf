//! Runs local search alone on a flat model, for a budget in processor time:
//! `cargo run --release -p sunlit-improve --example local -- model.fzn SECONDS SEED`.

use anyhow::{Context, Result, bail};
use sunlit_improve::LocalSearch;
use sunlit_model::structure::Structure;
use sunlit_model::{bounds, flatzinc};

/// The seconds that this thread has run, which a busy machine does not distort.
fn processor_seconds() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/thread-self/schedstat")?;
    Ok(status.split(' ').next().context("schedstat is empty")?.parse::<f64>()? / 1e9)
}

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [path, seconds, seed] = &arguments[..] else { bail!("usage: local MODEL.fzn SECONDS SEED") };
    let (seconds, seed): (f64, u64) = (seconds.parse().context("SECONDS")?, seed.parse().context("SEED")?);
    let mut model = flatzinc::read(&std::fs::read(path).with_context(|| format!("cannot read {path}"))?)?;
    bounds::tighten(&mut model);
    let start = processor_seconds()?;
    let structure = Structure::of(&model);
    structure.describe(&model).iter().for_each(|line| println!("{line}"));
    let mut search = LocalSearch::new(&model, &structure, seed);
    let mut now = processor_seconds()? - start;
    println!("read in {start:.2} s, built in {now:.2} s, covered: {}", search.covers_model());

    let (mut best, mut next_print, mut longest) = (None, 0.0, 0.0_f64);
    let mut is_over = false;
    while !is_over {
        is_over = now >= seconds || search.is_finished();
        let found = if is_over { search.flush() } else { search.advance(now / seconds) };
        let before = std::mem::replace(&mut now, processor_seconds()? - start);
        longest = longest.max(now - before);
        if let Some(solution) = found {
            let value = model.objective_of(&solution).map_or("satisfied".into(), |value| value.to_string());
            if now >= next_print {
                println!("{now:7.2} s  {value}");
                next_print = now * 1.5;
            }
            best = Some(format!("{value} at {now:.2} s"));
        }
    }
    for effort in search.efforts() {
        println!("{effort:?}: {:.0} moves a second of the whole run", effort.moves as f64 / now);
    }
    let bound = search.bound().map_or("none".into(), |bound| bound.to_string());
    println!("best {}, bound {bound}, longest call {:.0} ms", best.as_deref().unwrap_or("none"), longest * 1e3);
    Ok(())
}
