//! The `nosolicit` command.

fn main() -> std::process::ExitCode {
    nosolicit::command()
}
