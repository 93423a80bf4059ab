//! The `tracekin` command.

fn main() -> std::process::ExitCode {
    tracekin::main(std::env::args_os()).into()
}
