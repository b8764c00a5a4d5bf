//! The flags of `minizinc` that are passed on or need no work, and what becomes of each.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It changes what the model says, so every compile gets it.
    Meaning,
    /// It names the library of global constraints.
    Library,
    JsonData,
    /// The compile that is solved gets it.
    Optimising,
    /// The compiler would have Gecode narrow the domains, which no check could question.
    Presolving,
    Reporting,
    /// It asks for the compiler's files.
    Product,
    /// It only says how those are written.
    ProductForm,
    /// MiniZinc works on the model alone, and nothing is solved.
    Errand,
    /// MiniZinc needs no model for it.
    Question,
    /// It goes to the solver as it stands.
    SolverFlag,
    /// Its value is words for the solver.
    SolverWords,
    SolverWord,
    Piped,
    PipedFlatZinc,
    /// There is nothing for it to do.
    Idle,
    Refused(&'static str),
}

/// Each entry is a flag's names, and then what its value is. `FILE` and `FOLDER` are paths.
pub const FLAGS: &[(Role, &[&str])] = &[
    (Role::Meaning, &["--debug", "--allow-multiple-assignments", "--stdlib-dir FOLDER"]),
    (Role::Library, &["-G --globals-dir --mzn-globals-dir LIBRARY"]),
    (Role::JsonData, &["--cmdline-json-data JSON"]),
    (
        Role::Optimising,
        &[
            "-O LEVEL",
            "-g",
            "--two-pass",
            "--no-optimize --no-optimise",
            "--no-chain-compression",
            "--no-half-reifications",
            "--only-range-domains",
            "--no-MIPdomains",
            "--MIPDMaxIntvEE N",
            "--MIPDMaxDensEE N",
        ],
    ),
    (Role::Presolving, &["--use-gecode", "--shave", "--sac", "--pre-passes N"]),
    (
        Role::Reporting,
        &[
            "-Werror",
            "--warn-non-authoritative-names",
            "--verbose-compilation",
            "--compiler-statistics",
            "--output-detailed-timing",
            "--keep-paths",
        ],
    ),
    (
        Role::Product,
        &[
            "--fzn --output-fzn-to-file FILE",
            "--ozn --output-ozn-to-file FILE",
            "--output-paths-to-file FILE",
            "--output-to-stdout --output-fzn-to-stdout",
            "--output-ozn-to-stdout",
            "--output-paths-to-stdout",
        ],
    ),
    (Role::ProductForm, &["--fzn-format FORMAT", "--no-output-ozn -O-", "--output-base FILE", "--output-paths"]),
    (
        Role::Errand,
        &[
            "--compile -c",
            "--model-check-only -e",
            "--instance-check-only",
            "--model-interface-only",
            "--model-types-only",
        ],
    ),
    (
        Role::Question,
        &[
            "--version",
            "--solvers",
            "--solvers-json",
            "--solver-json NAME",
            "--config-dirs",
            "--compile-solution-checker FILE",
            "--ozn-file FILE",
        ],
    ),
    (
        Role::SolverFlag,
        &[
            "--c-d N",
            "--a-d N",
            "--decay N",
            "--node N",
            "--fail N",
            "--restart-base N",
            "--restart-scale N",
            "--restart-limit N",
            "--nogoods",
            "--nogoods-limit N",
        ],
    ),
    (Role::SolverWords, &["--fzn-flags --flatzinc-flags --backend-flags WORDS"]),
    (Role::SolverWord, &["--fzn-flag --flatzinc-flag --backend-flag WORD"]),
    (Role::Piped, &["--input-from-stdin"]),
    (Role::PipedFlatZinc, &["--input-is-flatzinc"]),
    (
        Role::Idle,
        &["--keep-files -k", "--no-flush-output", "--fzn-sigint", "--cleanup-time-limit MS", "--unsatorunbnd-msg TEXT"],
    ),
    (
        Role::Refused("it is for one solver's program; the settings can add a program as a solver"),
        &["--fzn-cmd --flatzinc-cmd PROGRAM", "--backend -b --solver-backend NAME"],
    ),
    (Role::Refused("a portfolio has no one search to steer or draw"), &["--fzn-interactive", "--cp-profiler ID,PORT"]),
    (
        Role::Refused("it would drop parts of solutions; it works with --ozn-file"),
        &["--ignore-lines --ignore-leading-lines N"],
    ),
    (
        Role::Refused("Sunlit prints one optimal solution; --diverse N gives several"),
        &["--all-optimal -a-o --all-opt", "--num-optimal -n-o --num-opt-solutions N"],
    ),
];
