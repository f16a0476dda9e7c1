//! Programs and data as people save them.

use crate::process::Folder;

fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}")
            .encode_utf16()
            .flat_map(order)
            .collect()
    };
    let windows = text
        .chars()
        .map(|c| if c == '€' { 0x80 } else { c as u8 })
        .collect();
    let texts = [
        text.into(),
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.trim_end().into(),
    ];
    texts
        .map(String::into_bytes)
        .into_iter()
        .chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), windows])
        .collect()
}

#[test]
fn a_program_means_the_same_however_it_was_saved() {
    let folder = Folder::with(&[]);
    for bytes in savings("% café\nprix(thé,\u{a0}'3 €').\n?- prix(X, Y).\n") {
        folder.write("p.clp", bytes);
        assert_eq!(folder.run(&["p.clp"]).success(), "X = thé, Y = '3 €'.\n");
    }
}

#[test]
fn a_table_means_the_same_however_it_was_saved() {
    let folder = Folder::with(&[]);
    for separator in [",", ";", "\t"] {
        for bytes in savings(&"thé|1.5|\"a, \"\"b\"\"\nc\"\n\n||\n€||-2\n".replace('|', separator))
        {
            // A line end inside quotes is data, and stays as it was saved.
            let inner = match bytes.iter().position(|&byte| byte == b'\r') {
                None => "\\n",
                Some(at) if bytes[at + 1] == b'\n' => "\\r\\n",
                Some(_) => "\\r",
            };
            folder.write("t.csv", bytes);
            let rows = folder
                .run(&["-g", "csv_read_file('t.csv', Rows), print(Rows)"])
                .success();
            let expected = format!("[row(thé,1.5,'a, \"b\"{inner}c'),row(€,'',-2)]");
            assert_eq!(rows, expected);
        }
    }
}

#[test]
fn a_table_may_declare_its_separator() {
    let folder = Folder::with(&[("t.csv", "sep=|\r\na,b|1\r\n")]);
    folder
        .run(&["-g", "csv_read_file('t.csv', [row('a,b', 1)])"])
        .success();
}

#[test]
fn a_broken_table_is_refused_with_its_line() {
    let folder = Folder::with(&[
        ("ragged.csv", "a,b\nc,d\ne\n"),
        ("open.csv", "a,b\n\"c,d\n"),
    ]);
    folder
        .run(&["-g", "csv_read_file('ragged.csv', _)"])
        .complains(2, &["line 3"]);
    folder
        .run(&["-g", "csv_read_file('open.csv', _)"])
        .complains(2, &["line 2"]);
}

#[test]
fn written_text_stays_text_in_a_spreadsheet_and_reads_back() {
    let folder = Folder::with(&[]);
    let goal = "Rows = [row('=1+2', -3, '@a', 'x,y', '''=')],
        csv_write_file('a.csv', Rows),
        csv_read_file('a.csv', Rows),
        csv_write_file('b.csv', Rows, [guard_formulas(false)])";
    folder.run(&["-g", goal]).success();
    assert_eq!(folder.read("a.csv"), "'=1+2,-3,'@a,\"x,y\",''=\r\n");
    assert_eq!(folder.read("b.csv"), "=1+2,-3,@a,\"x,y\",'=\r\n");
}

#[test]
fn files_are_flushed_on_every_way_out() {
    let folder = Folder::with(&[]);
    for ending in ["true", "fail", "halt", "throw(x)"] {
        folder.run(&[
            "-g",
            &format!("open(f, write, S), write(S, {ending}), {ending}"),
        ]);
        assert_eq!(folder.read("f"), ending);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_a_closed_pipe_is_not() {
    use std::process::{Command, Stdio};

    use crate::process::{TAUTEN, run};

    run(&["-g", "open('/dev/full', write, S), write(S, x)"]).complains(2, &["no space"]);
    run(&["src"]).complains(2, &["src"]);
    let full = std::fs::File::create("/dev/full").unwrap();
    assert_eq!(
        Command::new(TAUTEN)
            .args(["-g", "write(x)"])
            .stdout(full)
            .output()
            .unwrap()
            .status
            .code(),
        Some(2)
    );
    let mut endless = Command::new(TAUTEN)
        .args(["-g", "repeat, writeln(x), fail"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(endless.stdout.take());
    let done = endless.wait_with_output().unwrap();
    assert_eq!((done.status.code(), done.stderr.len()), (Some(0), 0));
}
