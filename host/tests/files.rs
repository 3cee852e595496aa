//! Frame files, and the files that mapping a glass writes.

use std::fs;
use std::io::{self, Cursor};

use ht162x_host::map::{MapError, map};
use ht162x_host::panel::Panel;
use ht162x_host::spec::{Bias, Coms, Family, Ram};
use ht162x_host::stream::Format;
use ht162x_host::{Error, Settings};

#[test]
fn a_frame_file_has_a_line_for_each_frame_and_a_tab_between_lanes() {
    let format = Format::Text(Panel::load("pdc6x1").unwrap(), Default::default());
    let ram = |hex| Ram::from_hex(hex, Family::Ht1621).unwrap();
    let expected = [vec![ram("8bccbde5c7")], vec![ram("")], vec![ram(""), ram("6")]];
    for bytes in ["23.5°C\n\n\t1\n".as_bytes(), b"23.5\xb0C\r\n\r\n\t1"] {
        let frames: Vec<_> =
            format.clone().frames(Cursor::new(bytes), 2).map(Result::unwrap).collect();
        assert_eq!(frames, expected);
    }
}

#[test]
fn a_bad_frame_is_named_by_its_line_and_lane() {
    let frames = Format::Hex(Family::Ht1621).frames(Cursor::new("0xAF\n1\tg\n1\t2\t3"), 2);
    let errors: Vec<_> = frames.filter_map(Result::err).map(|error| error.to_string()).collect();
    assert!(errors[0].starts_with("line 2: lane 1: 'g' is not a hex digit"));
    assert!(errors[1].starts_with("line 3: 3 lanes were asked for, and the board has 2"));
}

#[test]
fn mapping_records_the_settings_and_tells_the_boards_errors_from_the_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("glass.toml");
    let mut settings = Settings::default();
    settings.bias = Bias::Half;
    settings.coms = Coms::Two;
    let run = |show: fn(&Ram) -> Result<(), Error>| {
        map(&path, settings, [Ok(String::new()), Ok("1a".into())].into_iter(), io::sink(), show)
    };

    assert_eq!(run(|_| Ok(())).unwrap(), 2 * 32 - 1);
    let panel = Panel::load(path.to_str().unwrap()).unwrap();
    assert_eq!((panel.bias(), panel.coms()), (Bias::Half, Coms::Two));
    assert!(matches!(run(|_| Err(Error::Silent)), Err(MapError::Board(Error::Silent))));
    fs::write(&path, "mine").unwrap();
    assert!(matches!(run(|_| Ok(())), Err(MapError::Foreign(_))));
    fs::write(path.with_extension("toml.answers"), "?").unwrap();
    assert!(matches!(run(|_| Ok(())), Err(MapError::Answers { line: 1, .. })));
}
