//! Spreadsheets and JSON in, and plans and their pictures out.

use crate::process::{Folder, Outcome, files_in, project};

fn table(text: &str, columns: &str) -> Outcome {
    let goal = format!("csv_read_table('t.csv', {columns}, Rows), print(Rows)");
    Folder::with(&[("t.csv", text)]).run(&["-g", &goal])
}

const TASKS: &str = "[task_name:atom, hours:number]";

#[test]
fn a_spreadsheet_gives_the_same_rows_however_it_is_laid_out() {
    for text in [
        "task_name,hours\ncut,1.5\n007,1200\n",
        "Plan for May, week 2\n\n Hours ,Note,TASK NAME\n1.5,\"a, b\",cut\n,,\n1200,, 007 \n",
        "Plan;;\r\n;;\r\nTask name;Hours;\r\ncut;1,5;\r\n007;1.200;\r\n",
        "\"TaskName\"\t\"Hours\"\ncut\t1,5\nTaskName\tHours\n007\t1 200",
        "sep=|\ntask-name|hours|extra\ncut|1.5\n007|1,200\n",
    ] {
        assert_eq!(
            table(text, TASKS).success(),
            "[row(cut,1.5),row('007',1200)]",
            "{text}"
        );
    }
}

#[test]
fn each_type_of_column_is_converted() {
    let text = "a,b,c,d,e,f,g\n8.0,2,Yes,29.2.2024,DAY OFF,,x y\n";
    let columns = "[a:integer, b:float, c:boolean, d:date, e:oneof([day_off]), f:optional(integer,0), g:string]";
    let row = r#"[row(8,2.0,true,date(2024,2,29),day_off,0,"x y")]"#;
    assert_eq!(table(text, columns).success(), row);
    let names = table("Name\nSmith; John\nLee, Ann\n", "[name:atom]");
    assert_eq!(names.success(), "[row('Smith; John'),row('Lee, Ann')]");
}

#[test]
fn a_cell_that_does_not_fit_or_is_ambiguous_is_refused_with_its_place() {
    for (rows, complaint) in [
        ("cut;2\nweld;soon\n", "line 3, column 2, Hours"),
        (
            "cut;2\n\n;2\n",
            "line 4, column 1, Task name: the cell is empty",
        ),
        (
            "cut;1.250\n",
            "line 2, column 2, Hours: the mark may be decimal",
        ),
        (
            "cut;2\nweld;3\nTotal;5\n",
            "line 4, column 2, Hours: this is the sum",
        ),
        ("cut;weld;2\n", "line 2, column 3"),
        ("cut;2\n\"weld;3\n", "line 3"),
    ] {
        table(&format!("Task name;Hours\n{rows}"), TASKS).complains(2, &[complaint]);
    }
    table("Task name,Days\n", TASKS).complains(2, &["hours", "line 1 has Task name, Days"]);
    table("Task name,Hours,hours\n", TASKS).complains(2, &["columns 2 and 3"]);
    table("\n", TASKS).complains(2, &["empty"]);
}

#[test]
fn what_is_written_is_read_back() {
    let program = project("tests/round_trips.clp");
    for property in [
        "rows_survive",
        "tables_survive",
        "missing_quotes_lose_no_rows",
        "json_survives",
    ] {
        Folder::with(&[])
            .run(&[program.to_str().unwrap(), "-g", property])
            .success();
    }
}

#[test]
fn a_cell_or_heading_is_not_taken_for_one_that_means_something_else() {
    for (cell, value) in [
        ("A-", "'A+'"),
        ("A", "'A+'"),
        ("C#", "c"),
        ("1.5", "15"),
        ("1.5", "'15'"),
        ("-5", "5"),
        ("5%", "5"),
        ("<18", "'>18'"),
        ("1/2", "12"),
    ] {
        table(
            &format!("n;g\nx;{cell}\n"),
            &format!("[g:oneof([{value}])]"),
        )
        .complains(2, &["line 2, column 2"]);
    }
    table("A-,B\n1,2\n", "['A+':integer]").complains(2, &["has A-, B"]);
    table("x1.5,B\n1,2\n", "[x15:integer]").complains(2, &["has x1.5, B"]);
    let rows = table(
        "Cost ($);Size\n3;1,50\n4;08\n",
        "[cost:integer, size:oneof([1.5,8,15])]",
    );
    assert_eq!(rows.success(), "[row(3,1.5),row(4,8)]");
}

#[test]
fn a_row_of_totals_is_refused_however_it_is_rounded_named_or_placed() {
    for rows in [
        "a;0,33\nb;0,33\nc;0,33\nTotal;1,00\n",
        "a;33%\nb;33%\nc;33%\nSum:;100%\n",
        "a;1.4\nb;2.4\nTotal hours;4\n",
        "Grand total;5\na;2\nb;3\n",
        "a;2\nb;3\nTeam A total;5\nc;1\n",
    ] {
        table(&format!("Task;Hours\n{rows}"), "[task:atom]").complains(2, &["this is the sum"]);
    }
    let outcome = table("Firm,Sites\nShell,1\nTotal Energies,1\n", "[firm:atom]");
    assert_eq!((outcome.status, &*outcome.errors), (0, ""));
}

#[test]
fn a_file_with_two_readings_gets_a_warning() {
    for (text, rows, warning) in [
        (
            "n,h\na,1\nb,2\nTotal,9\n",
            "[row(a),row(b),row('Total')]",
            "line 4: this row is named",
        ),
        (
            "n\na\nn\n",
            "[row(a),row(n)]",
            "line 3: this row may repeat",
        ),
        ("n,h\na,\"\nb,\"\n", "[row(a)]", "line 2: the quotes join"),
        (
            "k,n\na,1\nb,2\n,3\n",
            "[row('1'),row('2'),row('3')]",
            "line 4: this row has no name",
        ),
    ] {
        let outcome = table(text, "[n:atom]");
        outcome.complains(0, &[warning]);
        assert_eq!(outcome.output, rows);
    }
    let folder = Folder::with(&[
        ("t.csv", "1,5;2\n3,5;4\n"),
        ("t.json", "{\"a\":1,\n\"a\":2}"),
    ]);
    folder
        .run(&[
            "-g",
            "csv_read_file('t.csv', _), json_read_file('t.json', json([a=2]))",
        ])
        .complains(
            0,
            &[
                "could be ',' or ';'",
                "t.json, line 2: the key \"a\" is repeated",
            ],
        );
}

#[test]
fn what_cannot_be_written_is_refused() {
    for (arguments, complaint) in [
        ("[row(a,_)]", "no value yet"),
        ("[[date(2023,2,29)]]", "date(2023,2,29)"),
        ("[row('€')], [encoding(iso_latin_1)]", "no character '€'"),
    ] {
        Folder::with(&[])
            .run(&["-g", &format!("csv_write_file('t.csv', {arguments})")])
            .complains(2, &[complaint]);
    }
}

#[test]
fn a_stray_byte_spoils_nothing_else_and_is_reported() {
    let folder = Folder::with(&[]);
    folder.write("t.csv", ["a,b\nthé,".as_bytes(), b"3\x80\n"].concat());
    let outcome = folder.run(&["-g", "csv_read_file('t.csv', [_, Row]), print(Row)"]);
    outcome.complains(0, &["t.csv:2"]);
    assert_eq!(outcome.output, "row(thé,'3€')");

    folder.write("t.csv", b"\xabCAF\xc9\xbb\n");
    let outcome = folder.run(&["-g", "csv_read_file('t.csv', [row(Text)]), write(Text)"]);
    assert_eq!((&*outcome.output, &*outcome.errors), ("«CAFÉ»", ""));
}

#[test]
fn broken_json_is_refused_with_its_place() {
    let deep = "[".repeat(100_000);
    let folder = Folder::with(&[("a.json", "{\"a\": 1,\n \"b\": }"), ("deep.json", &deep)]);
    let read = |file: &str| folder.run(&["-g", &format!("json_read_file('{file}', _)")]);
    read("a.json").complains(2, &["a.json, line 2, column 7"]);
    read("deep.json").complains(2, &["deep.json, line 1", "end of file"]);
}

/// The value of a numeric attribute in each element of a class.
fn attributes(picture: &str, class: &str, name: &str) -> Vec<f64> {
    let elements = picture
        .lines()
        .filter(|line| line.contains(&format!("class=\"{class}\"")));
    let value = |line: &str| {
        line.split(&format!(" {name}=\""))
            .nth(1)?
            .split('"')
            .next()?
            .parse()
            .ok()
    };
    elements.filter_map(value).collect()
}

#[test]
fn a_schedule_is_drawn_to_scale_and_overlapping_tasks_stay_apart() {
    let folder = Folder::with(&[]);
    let goal = "gantt([task('a<b',0,2,saw), task(c,2,4,saw), task(d,3,1,saw)], 'g.svg')";
    folder.run(&["-g", goal]).success();
    let picture = folder.read("g.svg");
    assert_eq!(attributes(&picture, "task", "width"), [240.0, 480.0, 120.0]);
    let levels = attributes(&picture, "task", "y");
    assert!(
        levels[0] == levels[1] && levels[2] >= levels[1] + 20.0,
        "{levels:?}"
    );
    assert!(picture.contains(">a&lt;b</text>") && picture.contains(">saw</text>"));
    folder
        .run(&["-g", "gantt([task(a,_,2)], 'g.svg')"])
        .complains(2, &["label them first"]);
    folder
        .run(&["-g", "gantt([], 'g.svg'), grid([], 'g.svg')"])
        .success();
}

#[test]
fn tasks_are_stacked_only_where_they_overlap_in_time() {
    let folder = Folder::with(&[]);
    for tasks in [
        "[task(preparation,0,1,saw), task(inspection,1,1,saw), task(cutting,2,98,saw)]",
        "[task(a,0.1,0.2,saw), task(b,0.3,0.4,saw), task(c,0.7,1,saw)]",
        "[task(cutting,0,9,saw), task(start,0,0,saw), task(check,4,0,saw)]",
    ] {
        folder
            .run(&["-g", &format!("gantt({tasks}, 'g.svg')")])
            .success();
        let picture = folder.read("g.svg");
        let levels = attributes(&picture, "task", "y");
        assert_eq!(levels, [levels[0]; 3], "{tasks}");
        for task in tasks.split("task(").skip(1) {
            let label = task.split(',').next().unwrap();
            assert!(picture.contains(&format!(">{label}</text>")), "{picture}");
        }
    }
}

#[test]
fn a_timetable_has_a_cell_for_each_place_even_in_a_short_row() {
    let folder = Folder::with(&[]);
    folder
        .run(&["-g", "grid([row('',mon,tue), [9,[maths,'R&D']]], 'g.svg')"])
        .success();
    let picture = folder.read("g.svg");
    assert_eq!(attributes(&picture, "cell", "x").len(), 6);
    assert!(picture.contains(">maths</text>") && picture.contains(">R&amp;D</text>"));
}

fn ward() -> Folder {
    let folder = Folder::with(&[]);
    for path in [
        files_in("examples/roster", "csv"),
        vec![project("examples/roster/roster.clp")],
    ]
    .concat()
    {
        folder.write(
            path.file_name().unwrap().to_str().unwrap(),
            std::fs::read(&path).unwrap(),
        );
    }
    folder
}

/// No roster costs less than 3. Seven nights among six people give someone two, and one of the
/// seniors, who all wish to be off on Saturday, must take its early shift.
#[test]
fn the_roster_keeps_its_rules_at_the_least_cost() {
    let folder = ward();
    let report = folder
        .run(&["roster.clp", "-g", "plan('requests.csv')"])
        .success();
    assert!(
        report.ends_with("The cost is 3 (optimal).\nRefused: Senior 1, Sat, off\n"),
        "{report}"
    );

    let (roster, demand) = (folder.read("roster.csv"), folder.read("demand.csv"));
    let weeks: Vec<Vec<_>> = roster
        .lines()
        .skip(1)
        .map(|line| line.split(',').skip(1).collect())
        .collect();
    for (day, needs) in demand.lines().skip(1).enumerate() {
        let count = |shift| {
            weeks
                .iter()
                .filter(|week| week[day] == shift)
                .count()
                .to_string()
        };
        assert!(
            needs.ends_with(&["early", "late", "night"].map(count).join(",")),
            "{roster}"
        );
        assert!(
            weeks[..3].iter().any(|senior| senior[day] == "early"),
            "{roster}"
        );
    }
    for pair in weeks.iter().flat_map(|week| week.windows(2)) {
        assert!(
            !matches!(pair, ["night", "early" | "late"] | ["late", "early"]),
            "{roster}"
        );
    }
    assert_eq!(
        attributes(&folder.read("roster.svg"), "cell", "x").len(),
        9 * 8
    );
}

#[test]
fn a_week_that_cannot_be_staffed_is_explained() {
    let run = |goal: &str| {
        ward().run(&[
            "roster.clp",
            "-g",
            &format!("{goal}('requests_in_winter.csv')"),
        ])
    };
    let (page, outcome) = (
        std::fs::read_to_string(project("docs/roster.md")).unwrap(),
        run("plan"),
    );
    assert!(
        outcome.status == 1 && page.contains(&format!("text\n{}```", outcome.output)),
        "{outcome:?}"
    );
    assert!(run("why_not").output.contains("senior_on_early('Tue')"));
}
