//! The buffers behind streams.

use std::collections::VecDeque;
use std::io::{self, Read, Write};

use tauten_lang::{decode_verbatim, with_plain_line_ends};

const BLOCK: usize = 1 << 13;

/// The column in which a text ends, if it starts in `column`.
pub(crate) fn column_after(column: usize, text: &str) -> usize {
    let (column, line) = text
        .rsplit_once(['\n', '\r'])
        .map_or((column, text), |(_, line)| (0, line));
    line.chars().fold(column, |column, c| {
        if c == '\t' {
            (column | 7) + 1
        } else {
            column + 1
        }
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Buffering {
    Full,
    Line,
    None,
}

pub(crate) struct Output {
    /// Without one, all the text stays in the buffer.
    sink: Option<Box<dyn Write>>,
    pub buffer: String,
    pub buffering: Buffering,
    /// Whether each character stands for one byte.
    pub is_binary: bool,
    pub column: usize,
}

impl Output {
    pub fn new(sink: Option<Box<dyn Write>>, buffering: Buffering) -> Output {
        Output {
            sink,
            buffer: String::new(),
            buffering,
            is_binary: false,
            column: 0,
        }
    }

    pub fn put(&mut self, text: &str) -> io::Result<()> {
        if self.is_binary
            && let Some(wide) = text.chars().find(|&c| u8::try_from(c).is_err())
        {
            let message = format!("the encoding of the stream has no character {wide:?}");
            return Err(io::Error::new(io::ErrorKind::InvalidData, message));
        }
        self.buffer.push_str(text);
        self.column = column_after(self.column, text);
        let is_due = match self.buffering {
            Buffering::Full => false,
            Buffering::Line => text.contains('\n'),
            Buffering::None => true,
        };
        if is_due || self.buffer.len() >= BLOCK {
            self.flush()
        } else {
            Ok(())
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let Some(sink) = self.sink.as_mut().filter(|_| !self.buffer.is_empty()) else {
            return Ok(());
        };
        let written = if self.is_binary {
            sink.write_all(
                &self
                    .buffer
                    .chars()
                    .map(|c| u8::try_from(c).unwrap_or(b'?'))
                    .collect::<Vec<_>>(),
            )
        } else {
            sink.write_all(self.buffer.as_bytes())
        };
        self.buffer.clear();
        written.and_then(|()| sink.flush())
    }
}

#[derive(Clone, Copy)]
enum LineEnd {
    Lf,
    CrLf,
    Cr,
}

/// A file is decoded whole when it is opened. Standard input arrives line by line.
#[derive(Default)]
pub(crate) struct Input {
    text: String,
    position: usize,
    source: Option<Box<dyn Read>>,
    /// The bytes of a line that has not ended yet.
    unfinished: Vec<u8>,
    pub lines_read: usize,
    /// How each `\n` ahead was written in the source. It is empty while all were LF.
    line_ends: VecDeque<LineEnd>,
}

impl Input {
    pub fn of_text(text: String) -> Input {
        Input {
            text,
            ..Input::default()
        }
    }

    /// Reads a text in which CRLF and CR count as `\n`.
    pub fn of_lines(text: String) -> Input {
        let mut input = Input::default();
        input.text = input.note_line_ends(text);
        input
    }

    /// Gives a text that is to be added with `\n` for each line end, and notes what each was.
    fn note_line_ends(&mut self, text: String) -> String {
        if self.line_ends.is_empty() {
            if !text.contains('\r') {
                return text;
            }
            let earlier = self.ahead().matches('\n').count();
            self.line_ends.resize(earlier, LineEnd::Lf);
        }
        let mut bytes = text.bytes().peekable();
        while let Some(byte) = bytes.next() {
            match byte {
                b'\n' => self.line_ends.push_back(LineEnd::Lf),
                b'\r' if bytes.next_if_eq(&b'\n').is_some() => {
                    self.line_ends.push_back(LineEnd::CrLf)
                }
                b'\r' => self.line_ends.push_back(LineEnd::Cr),
                _ => {}
            }
        }
        with_plain_line_ends(text)
    }

    pub fn of_source(source: Box<dyn Read>) -> Input {
        Input {
            source: Some(source),
            ..Input::default()
        }
    }

    /// The text that has arrived and is yet to be read.
    pub fn ahead(&self) -> &str {
        &self.text[self.position..]
    }

    pub fn take(&mut self, length: usize) -> &str {
        self.position += length;
        let taken = &self.text[self.position - length..self.position];
        let lines = taken.matches('\n').count();
        self.lines_read += lines;
        if lines > 0 && !self.line_ends.is_empty() {
            self.line_ends.drain(..lines);
        }
        taken
    }

    /// The same as [`Input::take`], but with the line ends that the source had.
    pub fn take_verbatim(&mut self, length: usize) -> String {
        let (mut text, mut line_ends) = (String::with_capacity(length + 1), self.line_ends.iter());
        for (index, line) in self.ahead()[..length].split('\n').enumerate() {
            if index > 0 {
                text += match line_ends.next() {
                    None | Some(LineEnd::Lf) => "\n",
                    Some(LineEnd::CrLf) => "\r\n",
                    Some(LineEnd::Cr) => "\r",
                };
            }
            text += line;
        }
        self.take(length);
        text
    }

    pub fn is_live(&self) -> bool {
        self.source.is_some()
    }

    /// Waits for more bytes, and says whether there were any.
    pub fn receive(&mut self) -> io::Result<bool> {
        let Some(source) = &mut self.source else {
            return Ok(false);
        };
        let mut block = vec![0; 8 * BLOCK];
        let count = source.read(&mut block)?;
        let last_line = block[..count].iter().rposition(|&byte| byte == b'\n');
        let whole = if count == 0 {
            Some(0)
        } else {
            last_line.map(|newline| newline + 1)
        };
        if let Some(whole) = whole {
            self.unfinished.extend_from_slice(&block[..whole]);
            self.text.drain(..std::mem::take(&mut self.position));
            let (lines, _) = decode_verbatim(std::mem::take(&mut self.unfinished));
            let lines = self.note_line_ends(lines);
            self.text += &lines;
        }
        self.unfinished
            .extend_from_slice(&block[whole.unwrap_or(0)..count]);
        Ok(count > 0)
    }

    pub fn bytes_held(&self) -> usize {
        self.text.len() + self.unfinished.len()
    }
}
