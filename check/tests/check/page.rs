//! The report as HTML.

use ht162x_check::change::Medium;
use ht162x_check::check::{Options, Report, Review};
use ht162x_check::panel::Panel;
use ht162x_check::{Level, Time};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::wave::*;

fn page(wave: &Wave, options: &Options) -> (String, Report) {
    let (capture, mut out) = (wave.capture(), Vec::new());
    let report = Review::new(options, &capture).html(&mut out).run(capture).unwrap();
    (String::from_utf8(out).unwrap(), report)
}

/// What stands between each `open` and the next `close`.
fn between<'a>(text: &'a str, open: &str, close: &str) -> Vec<&'a str> {
    text.split(open).skip(1).map(|rest| rest.split(close).next().unwrap()).collect()
}

fn article<'a>(page: &'a str, rule: &str) -> &'a str {
    let is_it = |article: &&str| article.contains(&format!("<code>{rule}</code>"));
    between(page, "<article", "</article>").into_iter().find(is_it).unwrap()
}

/// The contents of the elements of a class.
fn labels(svg: &str, class: &str) -> Vec<String> {
    let elements = between(svg, &format!("<text class=\"{class}\""), "</text>");
    elements.iter().map(|element| element.split_once('>').unwrap().1.into()).collect()
}

#[test]
fn a_violation_is_drawn_with_its_bits_and_to_scale_against_its_limit() {
    let wave = Wave::idle().select().wait(125).wr(0).data(1).wait(SLOW).wr(1);
    let (page, _) = page(&wave.clock("01 000011 1000 1").deselect(), &Options::new(HT1621));
    let [overview, close_up] = between(article(&page, "cs_setup"), "<svg", "</svg>")[..] else {
        panic!("{page}")
    };
    assert_eq!(labels(overview, "bit mid").concat(), "10100001110001");
    assert_eq!(labels(overview, "mid"), ["write", "address 3", "1 at 3", "dropped"]);

    let width = |class: &str| -> f64 {
        let bar = between(close_up, &format!("<rect class=\"{class}\""), "/>")[0];
        between(bar, "width=\"", "\"")[0].parse().unwrap()
    };
    assert!((width("limit") / width("measured") - 4.0).abs() < 0.01, "{close_up}");
    assert!(close_up.contains("measured 125 ns") && close_up.contains("limit 500 ns"));
}

#[test]
fn every_finding_of_a_long_capture_has_its_waveform_and_the_page_does_not_grow() {
    let frames = |wave: Wave, count: usize| {
        (0..count).fold(wave, |wave, frame| wave.send(&format!("101 000000 {frame:0128b}")))
    };
    let [short, long] = [30, 500].map(|count| {
        let wave = Wave::of(&[BIAS, LCD_ON, "100 1111-1111-0", "100 0001-1000 0010-1001"]);
        let wave = frames(wave, count).select().clock("101 000000 11").glitch(1).deselect();
        let wave = wave.wait(100).cs(0).clock("101").wait(200_000).clock("111111 1111").deselect();
        let mut options = Options::new(HT1621);
        options.settle = Some(Time::ZERO);
        page(&frames(wave, count).select().clock("101"), &options)
    });
    for (page, report) in [&short, &long] {
        let found = [broken(report), names(&report.warnings), names(&report.notes)].concat();
        assert!(found.len() >= 9, "{found:?}");
        for rule in found {
            assert!(!labels(article(page, rule), "bit mid").is_empty(), "{rule}");
        }
        assert!(labels(article(page, "no_sys_en"), "mid").contains(&"LCD ON".into()));
        assert!(article(page, "wr_stall").contains("measured 210000 ns"));
    }
    assert!(long.0.len() < short.0.len() * 102 / 100, "{} {}", short.0.len(), long.0.len());
}

#[test]
fn names_stay_text_and_nothing_is_fetched_or_run() {
    let panel: Panel = "format = 1\n[icons]\nheart = \"0.0\"\n".parse().unwrap();
    let mut options = Options::new(HT1621);
    (options.source, options.panel) = ("</title><script>&amp;".into(), Some(&panel));
    let (page, _) = page(&Wave::of(&[WRITE_5]), &options);
    assert_eq!(page.matches("&lt;/title&gt;&lt;script&gt;&amp;amp;").count(), 3);
    assert!(between(&page, "<figcaption>", "</figcaption>")[1].contains("{heart}"));
    for active in ["<script", "src=", "href=", "url(", "@import"] {
        assert!(!page.contains(active), "{active}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_waveform_has_a_drawing_for_each_finding_and_a_cause_for_a_failure(
        steps in prop::collection::vec((0..40_u8, 0..9_u32), 0..300),
        leads: bool,
    ) {
        let noise = |wave: Wave| steps.iter().fold(wave, |wave, &(what, delay)| {
            let flip = |level: &mut Level| *level = (*level != Level::High).into();
            wave.wait(5_u64.pow(delay)).set(|pins| match what {
                0 => pins.cs = Level::Unknown,
                1 => pins.data = Level::Unknown,
                2..4 => flip(&mut pins.cs),
                4..7 => flip(&mut pins.rd),
                7..15 => flip(&mut pins.data),
                _ => flip(&mut pins.wr),
            })
        });
        let whole = |wave: Wave| wave.wait(1).cs(1).send(SYS_EN);
        let wave = if leads { whole(noise(Wave::idle().cs(0))) } else { noise(whole(Wave::idle())) };

        let (capture, options, mut page) = (wave.capture(), Options::new(HT1621), Vec::new());
        let review = Review::new(&options, &capture).text(std::io::sink(), Medium::terminal(30));
        let report = review.html(&mut page).run(capture).unwrap();
        let page = String::from_utf8(page).unwrap();
        let findings = report.violations.len() + report.warnings.len() + report.notes.len() + report.unsure.len();
        let drawn = between(&page, "<article", "</article>").into_iter().filter(|it| it.contains("<svg"));
        prop_assert_eq!(drawn.count(), findings);
        prop_assert!(!page.contains("NaN") && !page.contains("\"inf") && !page.contains("width=\"-"));
        prop_assert!(report.passed() || report.cause().is_some());
    }
}
