//! Finds the HEX and the text in a line, whether it was typed or a spreadsheet saved it.

/// What a line holds.
pub enum Columns {
    /// Nothing, or only a comment.
    Blank,
    /// Something that cannot have been meant as a reading, such as a heading.
    NoHex,
    /// The text is empty if none was typed.
    Reading { hex: String, text: String },
}

/// Splits a line. It is an error if the line looks like a reading and is not one.
pub fn split(line: &str) -> Result<Columns, String> {
    let line = without_spreadsheet_quotes(line);
    let (body, comment) = line.split_once('#').unwrap_or((&line, ""));
    if body.trim_matches(is_separator).is_empty() {
        return Ok(Columns::Blank);
    }
    let Some((hex, beside)) = find_hex(body.trim())? else { return Ok(Columns::NoHex) };
    // `paste` and a spreadsheet put the text in a column after the comment.
    let separator = body.chars().next_back().filter(|c| matches!(c, ',' | ';'));
    let after_comment = match separator {
        Some(separator) => comment.split_once(separator),
        None => comment.trim_end().rsplit_once('\t'),
    };
    let texts = [beside, after_comment.map_or("", |(_, text)| text)];
    let text = texts.map(|it| it.trim_matches(is_separator)).into_iter().find(|it| !it.is_empty());
    Ok(Columns::Reading { hex, text: text.unwrap_or_default().into() })
}

/// Unquotes each cell that has a comment or a quotation mark inside its quotes. Other quotes stay,
/// because they may be the user's own, which keep blank digits: `"Lo  "`.
fn without_spreadsheet_quotes(mut rest: &str) -> String {
    let mut line = String::new();
    while let Some((before, after)) = rest.split_once('"') {
        line += before;
        let starts_cell = line.is_empty() || line.ends_with(['\t', ',', ';']);
        let Some((cell, tail)) = quoted_cell(after).filter(|_| starts_cell) else {
            line.push('"');
            rest = after;
            continue;
        };
        if cell.contains(['#', '"']) {
            line += &cell.replace("\"\"", "\"");
        } else {
            line += &format!("\"{cell}\"");
        }
        rest = tail;
    }
    line + rest
}

/// Splits the text after an opening quote at the closing quote, if that also ends the cell.
fn quoted_cell(text: &str) -> Option<(&str, &str)> {
    let end = text.replace("\"\"", "  ").find('"')?;
    let tail = &text[end + 1..];
    (tail.is_empty() || tail.starts_with(['\t', ',', ';'])).then_some((&text[..end], tail))
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';')
}

fn is_nibble(character: char) -> bool {
    character.is_ascii_hexdigit() || character == '-'
}

/// The text between straight or curly quotes.
pub fn unquoted(text: &str) -> Option<&str> {
    text.strip_prefix(['"', '“'])?.strip_suffix(['"', '”'])
}

/// A cell's HEX without quotes, spaces and `0x` marks, if it is HEX.
fn hex(cell: &str) -> Option<String> {
    let cell = cell.trim().to_lowercase();
    let words = unquoted(&cell).unwrap_or(&cell).split_whitespace();
    let hex: String = words.map(|word| word.strip_prefix("0x").unwrap_or(word)).collect();
    (!hex.is_empty() && hex.chars().all(is_nibble)).then_some(hex)
}

/// HEX that is too long to be mistaken for a word or a displayed number.
fn long_hex(cell: &str) -> Option<String> {
    hex(cell).filter(|hex| hex.len() >= 8)
}

/// The HEX of a line and the rest of it. A number is HEX too, so the longer column is the RAM.
fn find_hex(body: &str) -> Result<Option<(String, &str)>, String> {
    let last_column = body.trim_end_matches(is_separator).rsplit_once(['\t', ',', ';']);
    let hex_last = last_column.and_then(|(text, cell)| Some((long_hex(cell)?, text)));
    match (hex_first(body), hex_last) {
        (Some(first), Some(last)) if last.0.len() > first.0.len() => Ok(Some(last)),
        (Some(columns), _) | (None, Some(columns)) => Ok(Some(columns)),
        (None, None) => refuse_if_meant_as_reading(body).map(|()| None),
    }
}

fn hex_first(body: &str) -> Option<(String, &str)> {
    let column = body.split_once('\t').or_else(|| body.split_once([',', ';']));
    if let Some((cell, rest)) = column
        && let Some(hex) = hex(cell)
        // In `06 12,5` the comma is a decimal point, and ends no column.
        && (body.contains('\t') || is_evenly_grouped(cell))
    {
        return Some((hex, rest));
    }
    let (first, rest) = body.split_once(is_separator).unwrap_or((body, ""));
    let has_comma = body[first.len()..].starts_with([',', ';']);
    let hex = if has_comma || rest.is_empty() { hex(first) } else { long_hex(first) }?;
    let next = rest.split_whitespace().next().and_then(long_hex);
    let is_first_half = next.is_some_and(|next| next.len() == hex.len());
    (!is_first_half).then_some((hex, rest))
}

/// Whether a cell is four or more words of one length, as bytes with spaces between them are.
fn is_evenly_grouped(cell: &str) -> bool {
    let lengths: Vec<usize> = cell.trim_matches('"').split_whitespace().map(str::len).collect();
    lengths.len() >= 4 && lengths.iter().all(|&length| length == lengths[0])
}

fn refuse_if_meant_as_reading(body: &str) -> Result<(), String> {
    let is_nearly_hex = |word: &str, fewest: usize| {
        let nibbles = word.chars().filter(|&c| is_nibble(c)).count();
        nibbles >= fewest && 4 * nibbles >= 3 * word.chars().count()
    };
    let first = body.split(is_separator).next().unwrap_or_default();
    // A report of `check` ends with the RAM, under that name.
    let has_ram = first != "RAM" && body.split(is_separator).any(|word| is_nearly_hex(word, 16));
    let begins_like_data = body.contains('\t') || is_nearly_hex(first, 2);
    if has_ram || begins_like_data && body.contains(|c: char| c.is_ascii_digit()) {
        let start: String = first.chars().take(70).collect();
        return Err(format!(
            "it begins with {start:?}; give HEX (0 to f, or - for an address never written), a \
             tab and the text, or put # before the line"
        ));
    }
    Ok(())
}
