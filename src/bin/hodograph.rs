//! The `hodograph` command. Its code is in the library, since the Python package holds the command too.

fn main() -> std::process::ExitCode {
    let launcher = std::env::current_exe().into_iter().map(Into::into).collect();
    hodograph::command::run(std::env::args_os().collect(), launcher).into()
}
