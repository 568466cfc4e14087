//! Locates the entries of a struct, map or list in RON text, and adds or removes one while preserving comments and
//! layout. Every `&str` here is a slice of the file that is being edited.

use core::{fmt, ops::Range};

use ron::value::RawValue;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

use super::format::options;

const INDENT: &str = "    ";
const LINE_WIDTH: usize = 110;
const ITEMS_PER_LINE: usize = 8;

pub(super) struct Entry<'a> {
    /// The field name or map key. In a list, the index.
    pub name: String,
    /// From the name to the end of the value.
    pub text: &'a str,
    pub value: &'a str,
}

impl Entry<'_> {
    /// The name and the colon, as they are written.
    pub fn label(&self) -> &str {
        &self.text[..self.text.len() - self.value.len()]
    }
}

/// Returns the entries of the innermost brackets, so `Some(Toon((bands: 2)))` has one. `None` for a scalar.
pub(super) fn entries(text: &str) -> Option<Vec<Entry<'_>>> {
    options().from_str_seed(text, Entries(text)).ok()?
}

struct Entries<'a>(&'a str);

impl<'a> DeserializeSeed<'a> for Entries<'a> {
    type Value = Option<Vec<Entry<'a>>>;

    fn deserialize<D: Deserializer<'a>>(self, input: D) -> Result<Self::Value, D::Error> {
        input.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for Entries<'a> {
    type Value = Option<Vec<Entry<'a>>>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("brackets")
    }

    fn visit_unit<E: Error>(self) -> Result<Self::Value, E> {
        Ok(self.0.contains('(').then(Vec::new))
    }

    fn visit_some<D: Deserializer<'a>>(self, input: D) -> Result<Self::Value, D::Error> {
        input.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut input: A) -> Result<Self::Value, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = input.next_element::<&RawValue>()? {
            let (name, value) = (items.len().to_string(), item.trim().get_ron());
            let text = value;
            items.push(Entry { name, text, value });
        }
        // Round brackets wrap a variant's settings, which come last.
        Ok(match items.last() {
            Some(last) if !self.0.starts_with('[') => entries(last.value),
            _ => Some(items),
        })
    }

    fn visit_map<A: MapAccess<'a>>(self, mut input: A) -> Result<Self::Value, A::Error> {
        let (all, mut found) = (self.0, Vec::new());
        while let Some((name, raw)) = input.next_entry::<String, &RawValue>()? {
            let (before, value) = (&all[..span(all, raw.get_ron()).start], raw.trim().get_ron());
            let quoted = format!("{name:?}");
            let forms = [quoted.replace('\'', "\\'"), quoted, name.clone()];
            let places = (forms.iter()).filter_map(|it| before.rmatch_indices(it.as_str()).next());
            let (start, _) = (places.max_by_key(|(start, it)| start + it.len()))
                .ok_or_else(|| Error::custom("a name has an unusual escape"))?;
            let text = &all[start..span(all, value).end];
            found.push(Entry { name, text, value });
        }
        Ok(Some(found))
    }
}

fn span(whole: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - whole.as_ptr().addr();
    start..start + part.len()
}

/// What comes before the entries, such as `Toon((`, without spaces, comments or `Some(`.
pub(super) fn head(text: &str, entries: &[Entry]) -> String {
    let head = match entries.first() {
        Some(first) => &text[..span(text, first.text).start],
        None => text.trim_end_matches([')', '}', ']']),
    };
    let code = (head.lines()).filter_map(|it| it.split("//").next()?.split("/*").next());
    String::from_iter(code.flat_map(str::split_whitespace)).replace("Some(", "")
}

fn spliced(file: &str, range: Range<usize>, new: &str) -> String {
    [&file[..range.start], new, &file[range.end..]].concat()
}

pub(super) fn replaced(file: &str, old: &str, new: &str) -> String {
    spliced(file, span(file, old), new)
}

fn line_start(file: &str, place: usize) -> usize {
    file[..place].rfind('\n').map_or(0, |it| it + 1)
}

fn margin(file: &str, place: usize) -> &str {
    let line = &file[line_start(file, place)..place];
    &line[..line.len() - line.trim_start().len()]
}

/// Whether there is a comment inside the entry, on its lines or on the line above.
pub(super) fn has_comment(file: &str, entry: &Entry) -> bool {
    let Range { start, end } = span(file, entry.text);
    let first = line_start(file, start);
    let above = file[..first].lines().next_back().unwrap_or_default();
    let lines = &file[first..file[end..].find('\n').map_or(file.len(), |it| end + it)];
    above.trim_start().starts_with("//") || lines.contains("//") || lines.contains("/*")
}

/// Returns the file without the entry and its comma, and without its line if that is left empty.
pub(super) fn removed(file: &str, entry: &Entry) -> String {
    let Range { start, end } = span(file, entry.text);
    let (before, rest) = (&file[..start], file[end..].trim_start_matches(' '));
    let comment = rest.strip_prefix("/*").and_then(|it| it.split_once("*/"));
    let rest = comment.map_or(rest, |it| it.1.trim_start_matches(' '));
    let comma = rest.strip_prefix(',').map(|it| it.trim_start_matches(' '));
    let after = comma.unwrap_or(rest);
    let is_first = margin(file, start).len() == start - line_start(file, start);
    match after.strip_prefix('\n') {
        Some(next_lines) if is_first => [&file[..line_start(file, start)], next_lines].concat(),
        Some(_) => [before.trim_end_matches(' '), after].concat(),
        None if comma.is_none() => [before.trim_end_matches([' ', ',']), after].concat(),
        None => [before, after].concat(),
    }
}

/// Appends entries to `group`, matching its layout. `is_flat` says that no new entry will get nested entries.
pub(super) fn appended(file: &str, group: &str, new: &[String], is_flat: bool) -> Option<String> {
    let old = entries(group)?;
    let last = old.last().map(|it| span(group, it.text));
    let after_last = last.as_ref().map_or(0, |it| it.end);
    // A comment may contain brackets and commas too, so test each candidate with the parser.
    let closers = group
        .match_indices([')', '}', ']'])
        .filter(|it| it.0 >= after_last);
    let (end, closer, comma) = closers
        .flat_map(|(end, closer)| ["", ","].map(|comma| (end, closer, comma)))
        .find(|&(end, closer, comma)| {
            let probe = match closer {
                ")" => "probe: 0",
                "}" => "\"probe\": 0",
                _ => " \"\"",
            };
            let trial = spliced(group, end..end, &format!("{comma} {probe}"));
            entries(&trial).is_some_and(|it| it.len() == old.len() + 1)
        })?;

    let offset = span(file, group).start;
    let (end, after_last) = (offset + end, offset + after_last);
    let (line, outer) = (line_start(file, end), margin(file, end));
    let inner = last.map_or(format!("{outer}{INDENT}"), |it| {
        margin(file, offset + it.start).into()
    });
    let rows = new.chunks(if closer == "]" { ITEMS_PER_LINE } else { 1 });
    let rows = String::from_iter(rows.map(|it| format!("{inner}{},\n", it.join(", "))));
    let row = new.join(", ");
    let (place, text) = if outer.len() == end - line {
        (line, rows)
    } else if !old.is_empty() {
        (file[..end].trim_end().len(), format!(" {row}"))
    } else if is_flat && !row.contains('\n') && end - line + row.len() <= LINE_WIDTH {
        (end, row)
    } else {
        (end, format!("\n{rows}{outer}"))
    };
    let longer = spliced(file, place..place, &text);
    Some(spliced(&longer, after_last..after_last, comma))
}
