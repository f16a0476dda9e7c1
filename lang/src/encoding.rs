//! Turns the bytes of a file, however it was saved, into text with `\n` line ends.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes a source or data file.
///
/// UTF-16 is recognised by its byte-order mark or its zero bytes. Anything else is UTF-8 where it
/// is valid, and Windows-1252 (which includes Latin-1) where it is not. CRLF and CR become `\n`.
pub fn decode(bytes: Vec<u8>) -> String {
    with_plain_line_ends(decode_verbatim(bytes).0)
}

/// A text with `\n` for each CRLF and CR.
pub fn with_plain_line_ends(text: String) -> String {
    if !text.contains('\r') {
        return text;
    }
    let (mut bytes, mut is_after_return) = (text.into_bytes(), false);
    bytes.retain_mut(|byte| {
        let is_kept = !(is_after_return && *byte == b'\n');
        is_after_return = *byte == b'\r';
        if is_after_return {
            *byte = b'\n';
        }
        is_kept
    });
    String::from_utf8(bytes).expect("only ASCII characters changed")
}

/// The same as [`decode`], but line ends stay as they are. Also gives the lines that have stray
/// bytes in a file which is otherwise UTF-8.
pub fn decode_verbatim(mut bytes: Vec<u8>) -> (String, Vec<usize>) {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    bytes.drain(..mark);
    if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => (text, Vec::new()),
            Err(error) if mark > 0 || is_meant_as_utf8(error.as_bytes()) => mend(error.as_bytes()),
            Err(error) => (windows(error.as_bytes()).into_owned(), Vec::new()),
        }
    } else {
        (
            encoding.decode_without_bom_handling(&bytes).0.into_owned(),
            Vec::new(),
        )
    }
}

/// Programs and tables are largely ASCII, so in UTF-16 one byte of many pairs is zero.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let pairs = bytes.chunks_exact(2).take(1024);
    let zeros = |side: usize| pairs.clone().filter(|pair| pair[side] == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    if !bytes.len().is_multiple_of(2) || 4 * first.abs_diff(second) <= pairs.len() {
        UTF_8
    } else if first > second {
        UTF_16BE
    } else {
        UTF_16LE
    }
}

fn windows(bytes: &[u8]) -> Cow<'_, str> {
    WINDOWS_1252.decode_without_bom_handling(bytes).0
}

/// Two letters of Windows-1252 may happen to be valid UTF-8, but they are then few, and hardly ever
/// spell an accented letter or a punctuation mark.
fn is_meant_as_utf8(bytes: &[u8]) -> bool {
    let strays = bytes
        .utf8_chunks()
        .filter(|chunk| !chunk.invalid().is_empty());
    let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let wide: Vec<_> = valid.filter(|c| !c.is_ascii()).collect();
    let is_telling = |c: &char| matches!(c, '\u{a0}'..='\u{17f}' | '\u{2000}'..='\u{2fff}');
    wide.len() > strays.count() || wide.iter().any(is_telling)
}

/// Keeps all that is valid UTF-8, and reads the other bytes as Windows-1252.
fn mend(bytes: &[u8]) -> (String, Vec<usize>) {
    let (mut text, mut strays, mut line) = (String::new(), Vec::new(), 1);
    for chunk in bytes.utf8_chunks() {
        let valid = chunk.valid();
        line += valid.matches(['\n', '\r']).count() - valid.matches("\r\n").count();
        text += valid;
        text += &windows(chunk.invalid());
        if !chunk.invalid().is_empty() && strays.last() != Some(&line) {
            strays.push(line);
        }
    }
    (text, strays)
}
