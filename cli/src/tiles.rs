//! The lanes' pictures side by side.

use textwrap::core::display_width;

const GAP: usize = 1;

/// The pictures in rows as wide as `columns` allows. If they need more than `lines`, the last
/// rows are left out, and a line above the rest says so.
pub fn tile(pictures: &[String], columns: usize, lines: usize) -> String {
    let (wide, tall) = pictures.iter().map(|picture| size(picture)).fold((1, 1), larger);
    let across = ((columns + GAP) / (wide + GAP)).max(1);
    let mut text = String::new();
    let mut shown = pictures.len();
    let room = across.saturating_mul((lines.saturating_sub(1) / tall).max(1));
    if pictures.len().div_ceil(across) * tall > lines && room < shown {
        text = format!("{} of {shown} lanes are hidden; enlarge the terminal\n", shown - room);
        shown = room;
    }
    for row in pictures[..shown].chunks(across) {
        for height in 0..row.iter().map(|picture| size(picture).1).max().unwrap_or(0) {
            let padded = |picture: &String| {
                let line = picture.lines().nth(height).unwrap_or_default();
                line.to_owned() + &" ".repeat(wide + GAP - display_width(line))
            };
            text = text + row.iter().map(padded).collect::<String>().trim_end() + "\n";
        }
    }
    text
}

/// Columns and lines, not counting escape sequences.
pub fn size(picture: &str) -> (usize, usize) {
    (picture.lines().map(display_width).max().unwrap_or(0), picture.lines().count())
}

fn larger(a: (usize, usize), b: (usize, usize)) -> (usize, usize) {
    (a.0.max(b.0), a.1.max(b.1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn in_any_room_every_lane_is_drawn_in_order_or_counted_as_hidden() {
        let pictures: Vec<_> =
            (0..16).map(|n| format!("<{n}>\n\x1b[1m━━━━━\x1b[0m\n|\n")).collect();
        for (columns, lines) in (5..100).flat_map(|it| (4..50).map(move |lines| (it, lines))) {
            let text = tile(&pictures, columns, lines);
            let (note, tiles) = text.split_at(text.find('<').unwrap());
            let hidden = note.split(' ').next().unwrap().parse().unwrap_or(0);
            let drawn = tiles.split('<').filter_map(|it| it.split('>').next()?.parse::<i32>().ok());
            assert!(drawn.eq(0..16 - hidden), "{text}");
            assert!(size(tiles).0 <= columns && size(&text).1 <= lines, "{text}");
            assert_eq!(hidden == 0, (columns + 1) / 6 * (lines / 3) >= 16, "{text}");
        }
    }
}
