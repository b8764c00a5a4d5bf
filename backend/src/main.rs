//! The `sunlit` program.

fn main() -> std::process::ExitCode {
    sunlit::commands::main()
}
