//! Bad text gets an error that names the place and the cause, and costs no good clause.

use tauten_lang::{Operators, SyntaxError, read_clause};

use crate::canonical::canonical;

/// The canonical form of each clause, or its error.
fn load(text: &str) -> Vec<Result<String, SyntaxError>> {
    let operators = Operators::default();
    let (mut offset, mut clauses) = (0, Vec::new());
    while let Some(reading) = read_clause(text, offset, &operators) {
        offset = reading.end;
        clauses.push(reading.result.map(|tree| canonical(&tree)));
    }
    clauses
}

/// Each text marks the span of its error with `⟦` and `⟧`. The words are in the message or the hint.
fn check(cases: &[(&str, &str)]) {
    for &(marked, words) in cases {
        let mut text = marked.replace(['⟦', '⟧'], "");
        let error = load(&text).remove(0).expect_err(marked);
        text.insert(error.span.end, '⟧');
        text.insert(error.span.start, '⟦');
        assert_eq!(text, marked);
        let said = format!("{error}; {}", error.hint.as_deref().unwrap_or_default());
        assert!(said.contains(words), "{marked}: {said}");
    }
}

#[test]
fn points_at_where_a_full_stop_is_missing() {
    check(&[
        ("a(1)⟦⟧\nb(2).", "a full stop is missing"),
        ("a :-\n  b⟦⟧ % why\n\nc :- d.", "a full stop is missing"),
        ("a :- b⟦⟧\n:- c.", "a full stop is missing"),
        ("a :- b⟦,⟧\nc :- d.", "runs on into the next"),
        ("a(1)⟦⟧ % last", "a full stop is missing"),
        ("a :-\n  b\n  ⟦c⟧.", "comma or a full stop"),
        ("a(1)⟦.⟧b(2).", "add a space"),
        ("X = Y⟦+.⟧\n", "add a space before it"),
    ]);
}

#[test]
fn corrects_operators_from_other_languages() {
    check(&[
        ("X ⟦#<=⟧ Y.", "`#=<`"),
        ("X ⟦<=⟧ Y.", "`=<`"),
        ("X⟦<=⟧-1.", "`=<`"),
        ("X ⟦!=⟧ Y.", r"`\=`"),
        ("X ⟦#!=⟧ Y.", r"`#\=`"),
        ("a ⟦||⟧ b.", "`;`"),
        ("X = [A, B ⟦||⟧ p(A, B)].", "brackets"),
        ("X = m⟦[⟧1].", "comma"),
        ("X = M ⟦[⟧1].", "comma"),
        ("⟦not⟧ a.", r"`\+ Goal`"),
        ("X⟦#=-⟧1.", "`#= -`"),
        ("X ⟦??⟧ Y.", "not an infix operator"),
    ]);
}

#[test]
fn explains_slips_in_terms_and_numbers() {
    check(&[
        ("foo⟦ ⟧(a).", "remove the space"),
        ("⟦Foo⟧(a).", "is a variable"),
        ("⟦a{⟧b:1}.", "dicts"),
        ("[a⟦,⟧].", "remove this comma"),
        ("[a|b⟦,⟧c].", "only one term"),
        ("a ⟦+⟧ .", "a term is expected after `+`"),
        ("X = ⟦.5⟧.", "`0.5`"),
        ("X = ⟦2Y⟧.", "multiply"),
        ("X = ⟦0xg⟧.", "not a number"),
        ("X = [⟦100 200⟧].", "add a comma"),
        ("X = ⟦1r0⟧.", "denominator"),
        ("X = ⟦1e999⟧.", "too large"),
        (r#"a("C:⟦\d⟧ir")."#, r"`\\`"),
        (r"a('⟦\xD800\⟧').", "no character code"),
    ]);
}

#[test]
fn names_what_is_left_open() {
    check(&[
        ("a⟦(⟧1, [2].", "add `)`"),
        ("a([1, 2⟦)⟧.", "does not match `[`"),
        ("a(1)⟦)⟧.", "no opening bracket"),
        ("a(⟦'⟧x).\nb('y').", "never closed"),
        ("⟦/*⟧ a.", "close it"),
        ("⟦/*⟧ a /* b */ c.", "comments nest"),
    ]);
}

#[test]
fn names_both_operators_of_a_clash() {
    check(&[
        (
            "1 < X ⟦=<⟧ 5.",
            "`<` (700 xfx) and `=<` (700 xfx); comparisons do not chain",
        ),
        ("2 ** 3 ⟦**⟧ 4.", "add brackets"),
        ("X = ⟦dynamic⟧ a.", "`dynamic` (1150 fx)"),
    ]);
}

#[test]
fn names_pasted_characters_and_their_fix() {
    check(&[
        ("X = ⟦“⟧a b”.", "curly quote (U+201C)"),
        ("X = ⟦‘⟧+’.", "a straight quote, `'`"),
        ("X = ⟦−⟧1.", "Unicode minus"),
        ("X ⟦≤⟧ 1.", "`=<`"),
        ("X #⟦≥⟧ 1.", "`#>=`"),
        ("X ⟦≠⟧ 1.", r"`#\=`"),
        ("a⟦\u{1}⟧.", "invisible character (U+0001)"),
    ]);
}

#[test]
fn each_bad_clause_is_one_error_and_its_neighbours_survive() {
    let bad = [
        "a(1)",
        "a(1",
        "a(1.",
        "a(1)).",
        "a(1 2)",
        "a :-\n  b",
        "a :- b,",
        "a :-\nb\nc.",
        "a([x\ny,\nz]).",
        "a('x).",
        "a('x). % note",
        "a(\"x).",
        "a(it's).",
        "a b 'c).",
        "a :-\n  write('x),\n  write('y').",
        "a :- format(\"one.\ntwo\", [X Y]).",
        "a('\\z').",
        "a(“x”).",
        "a :- X = Y+.",
        "/* a /* b */",
    ];
    for clause in bad {
        for good in ["p('q r') :- s(\"t\").", "p(', ') :- q.", "% it's\np :- q."] {
            let expected = load(good).remove(0).ok();
            let text = [good, clause, good, clause, good].join("\n");
            let found: Vec<_> = load(&text).into_iter().map(Result::ok).collect();
            assert_eq!(
                found,
                [expected.clone(), None, expected.clone(), None, expected],
                "{text}"
            );
        }
    }
}
