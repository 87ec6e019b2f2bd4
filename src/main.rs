//! The `convexcheck` command.

fn main() -> std::process::ExitCode {
    convexcheck::run()
}
