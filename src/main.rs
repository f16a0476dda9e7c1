//! The `tauten` command.

fn main() -> std::process::ExitCode {
    tauten::run_command_line()
}
