//! The lines of an OBJ or MTL file.

use std::{borrow::Cow, path::Path};

/// Something that is wrong at a line of a file.
#[derive(Debug, PartialEq)]
pub(super) struct Problem {
    pub line: usize,
    pub cause: String,
}

impl Problem {
    pub fn in_file(&self, path: &Path) -> String {
        format!("{}:{}: {}", path.display(), self.line, self.cause)
    }
}

/// A keyword and what follows it.
pub(super) struct Statement<'a> {
    /// Where it begins, counted from 1.
    pub line: usize,
    text: Cow<'a, str>,
}

/// Leaves out comments and empty lines, and joins a line that ends in a backslash to the next.
pub(super) fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut lines = text.split('\n').map(without_comment).zip(1..);
    core::iter::from_fn(move || {
        let (first, line) = lines.find(|(text, _)| !text.is_empty())?;
        let mut text = Cow::from(first);
        while text.ends_with('\\') {
            let joined = text.to_mut();
            joined.pop();
            joined.truncate(joined.trim_end().len());
            let Some((next, _)) = lines.next().filter(|(next, _)| !next.is_empty()) else {
                break;
            };
            joined.push(' ');
            joined.push_str(next);
        }
        Some(Statement { line, text })
    })
}

/// Names hold `#` too, as in "Material #12" and "take#2.png". So in a statement that takes a name,
/// only a `#` with space on both sides begins a comment.
fn without_comment(line: &str) -> &str {
    // Old tools end a file with Ctrl+Z or zeros, and joined files keep their byte order marks.
    let line = line.trim_matches(|letter: char| {
        letter.is_whitespace() || matches!(letter, '\0' | '\x1a' | '\u{feff}')
    });
    let Some(first) = line.find('#') else {
        return line;
    };
    let keyword = first_word(&line[..first]).0.to_ascii_lowercase();
    let takes_name = keyword.contains("mtl")
        || keyword.starts_with("map_")
        || matches!(&*keyword, "o" | "bump" | "norm");
    let stands_alone =
        |&at: &usize| line[..at].ends_with(char::is_whitespace) && first_word(&line[at..]).0 == "#";
    let start = if takes_name {
        line.match_indices('#').map(|(at, _)| at).find(stands_alone)
    } else {
        Some(first)
    };
    line[..start.unwrap_or(line.len())].trim_end()
}

/// Strips a possible trailing comment from a name, for when the whole name matches nothing.
pub(super) fn before_hash(name: &str) -> &str {
    name.split('#').next().unwrap_or(name).trim_end()
}

/// Splits off the first word, and returns it with the rest of the text.
pub(super) fn first_word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

pub(super) fn number(word: &str) -> Option<f32> {
    word.parse().ok().filter(|number: &f32| number.is_finite())
}

impl Statement<'_> {
    pub fn keyword(&self) -> &str {
        first_word(self.text.trim_start()).0
    }

    /// All that follows the keyword.
    pub fn rest(&self) -> &str {
        first_word(self.text.trim_start()).1
    }

    pub fn problem(&self, cause: impl ToString) -> Problem {
        let (line, cause) = (self.line, cause.to_string());
        Problem { line, cause }
    }

    /// Up to `N` numbers, and how many there were.
    pub fn numbers<const N: usize>(&self) -> Result<([f32; N], usize), BadNumber> {
        let (mut numbers, mut count) = ([0.0; N], 0);
        for word in self.rest().split_whitespace().take(N) {
            numbers[count] = match number(word) {
                Some(number) => number,
                None if word.contains(',') => return Err(BadNumber::Comma(excerpt(word))),
                None => return Err(BadNumber::Other(excerpt(word))),
            };
            count += 1;
        }
        Ok((numbers, count))
    }
}

#[derive(thiserror::Error, Debug)]
pub(super) enum BadNumber {
    #[error(
        "`{0}` has a comma, which could be a decimal comma or a separator; export with decimal points"
    )]
    Comma(String),
    #[error("`{0}` is not a finite number")]
    Other(String),
}

/// Shortens a word and replaces its control characters, for an error message.
pub(super) fn excerpt(word: &str) -> String {
    let start = String::from_iter(word.chars().take(40));
    start.replace(char::is_control, "?")
}
