//! `tauten model.fzn` as a process. The solving itself is tested in `runtime/flatzinc`.

use crate::process::Folder;

#[test]
fn the_extension_may_be_in_capitals() {
    let folder = Folder::with(&[("M.FZN", "var 2..2: x :: output_var; solve satisfy;")]);
    assert_eq!(folder.run(&["M.FZN"]).success(), "x = 2;\n----------\n");
}

#[cfg(unix)]
#[test]
fn a_signal_prints_the_best_solution() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    use nix::sys::signal::{Signal, kill};
    use nix::unistd::Pid;

    // Twenty pigeons need twenty holes, but proving that from pairs would take ages.
    let mut model = String::from("var 1..20: holes :: output_var;\n");
    for pigeon in 0..20 {
        model += &format!("var 1..20: p{pigeon}; constraint int_le(p{pigeon}, holes);\n");
        model.extend((0..pigeon).map(|other| format!("constraint int_ne(p{other}, p{pigeon});\n")));
    }
    let folder = Folder::with(&[("m.fzn", &(model + "solve minimize holes;"))]);
    for signal in [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP] {
        let mut child = Command::new(crate::process::TAUTEN)
            .args([
                "m.fzn",
                "--verbose",
                "--no-learning",
                "--time-limit",
                "30000",
            ])
            .current_dir(folder.0.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(log.any(|line| line.unwrap().contains("objective 20")));
        kill(Pid::from_raw(child.id() as i32), signal).unwrap();
        let done = child.wait_with_output().unwrap();
        let output = String::from_utf8(done.stdout).unwrap();
        assert!(done.status.success(), "{signal}: {}", done.status);
        assert!(
            output.starts_with("holes = 20;\n----------\n"),
            "{signal}: {output}"
        );
    }
}
