//! Chores: `cargo xtask COMMAND`.

mod checks;
mod cross;
mod dist;
mod everyday;
mod json;
mod large;
mod layers;
mod learning;
mod race;
mod release;
mod search_bench;
mod tools;
mod web;
mod wheel;

use std::path::Path;

use anyhow::{Result, bail};
use xshell::Shell;

const USAGE: &str = "usage: cargo xtask COMMAND

  try [ARGS]                  build, install the solvers, and solve an example (or ARGS)
  serve [ARGS]                build the playground and the program, install the solvers, and serve
  web [bench]                 build the playground into dist/, or also measure its speed
  test [--no-skip] [STEP...]  run every check, or the steps named
  quick                       run the checks that take about two minutes
  everyday [--rivals] [MODEL...]
                              run the everyday models against their references, for docs/benchmarks.md
  large [MODEL...] [FLAGS]    time and memory on the large models, against one solver alone
  learning FOLDER...          how much sooner each folder's model gets as far after five runs with --learn
  race CHALLENGE [--against SUNLIT] [CONDITIONS]
                              race this build on ten instances, against another build or else CP-SAT
  search-bench classics | challenge FOLDER... | overhead FOLDER...
                              measure the synthesised search, for docs/benchmarks.md
  dist [--binary FILE]        build the release archive, or pack a program already built
  wheel [--binary FILE]       build the Python package, or quickly put a program already built into it";

fn main() -> Result<()> {
    let sh = Shell::new()?;
    sh.change_dir(Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is inside the workspace"));
    let args: Vec<String> = std::env::args().skip(1).collect();
    let Some((command, args)) = args.split_first() else { bail!(USAGE) };
    match (command.as_str(), args) {
        ("try", _) => release::try_out(&sh, args),
        ("serve", _) => web::serve(&sh, args),
        ("web", []) => web::build(&sh),
        ("web", [chore]) if chore == "bench" => web::bench(&sh),
        ("test", _) => checks::run(&sh, args),
        ("quick", []) => checks::quick(&sh),
        ("everyday", _) => everyday::run(&sh, args),
        ("large", _) => large::run(&sh, args),
        ("learning", [_, ..]) => learning::run(&sh, args),
        ("race", _) => race::run(&sh, args),
        ("search-bench", _) => search_bench::run(&sh, args),
        ("dist", []) => dist::build(&sh),
        ("dist", [flag, binary]) if flag == "--binary" => dist::pack(&sh, &std::path::absolute(binary)?),
        ("wheel", []) => wheel::build(&sh),
        ("wheel", [flag, binary]) if flag == "--binary" => {
            wheel::pack(&sh, &std::path::absolute(binary)?, "dev").map(drop)
        }
        _ => bail!(USAGE),
    }
}
