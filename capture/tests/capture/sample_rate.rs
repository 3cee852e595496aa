//! A sample rate must agree with every edge, wherever the rate comes from.

use std::fmt::Write;

use ht162x_capture::{Capture, CaptureError, PeriodOrigin, Selection, Time};

use crate::wave::Wave;
use crate::{assert_refused, open, read};

fn given(ps: u64) -> Selection {
    Selection::default().with_sample_period(Time::from_ps(ps))
}

/// A CSV with CS low, in which WR's edges are these nanoseconds apart.
fn wr_edges(gaps: impl IntoIterator<Item = u64>) -> String {
    let mut file = String::from("Time [s],CS,WR,DATA\n0.000000000,1,1,1\n0.000010000,0,1,1\n");
    let mut now = 10_000;
    for (count, gap) in gaps.into_iter().enumerate() {
        now += gap;
        writeln!(file, "0.{now:09},0,{},1", count % 2).unwrap();
    }
    file
}

fn period(capture: &Capture) -> Option<(u64, PeriodOrigin)> {
    capture.sample_period().map(Time::ps).zip(capture.sample_period_origin())
}

fn read_to_end(file: &str) -> Capture<'_> {
    let mut capture = open(file, "");
    capture.by_ref().for_each(|sample| _ = sample.unwrap());
    capture
}

#[test]
fn a_period_is_stated_given_guessed_or_absent() {
    let wave = Wave::busy();
    assert_eq!(period(&read_to_end(&wave.sigrok_csv())), Some((250_000, PeriodOrigin::Stated)));
    assert_eq!(period(&read_to_end(&wave.vcd())), None);
    let uneven = wr_edges([3000, 3000, 4000].repeat(10));
    assert_eq!(period(&read_to_end(&uneven)), Some((1_000_000, PeriodOrigin::Guessed)));

    let file = wave.sigrok_csv();
    let capture = Capture::from_bytes(file.as_bytes(), &given(125_000)).unwrap();
    assert_eq!(period(&capture), Some((125_000, PeriodOrigin::Given)));
    assert_eq!(capture.collect::<Result<Vec<_>, _>>().unwrap(), wave.samples());
}

#[test]
fn a_given_rate_is_refused_if_an_edge_cannot_be_one_of_its_samples() {
    let refusal = |gaps: &[u64], ps| read(wr_edges(gaps.to_vec()), &given(ps)).unwrap_err();
    let close = refusal(&[10_000, 100], 10_000_000);
    assert!(close.to_string().contains("100 ns apart, which is less than one sample of 10 us"));
    assert!(close.flag_hint().unwrap().contains("--sample-rate"));
    let between = refusal(&[3200, 500, 2700], 400_000).to_string();
    assert!(between.contains("500 ns apart, which is no whole number of samples"), "{between}");
    assert!(matches!(refusal(&[], 0), CaptureError::WrongSampleRate { .. }));
}

#[test]
fn a_given_rate_allows_for_times_that_were_rounded() {
    for (megahertz, last_digit) in [(24, 1), (24, 10), (3, 100), (400, 1), (1, 1)] {
        let time = |sample: u64| (sample * 1000 / megahertz).next_multiple_of(last_digit);
        let samples: Vec<u64> =
            (0..40).flat_map(|it| [it * it * it * 3, it * it * it * 3 + 1]).collect();
        let gaps = samples.windows(2).map(|pair| time(pair[1]) - time(pair[0]));
        let period = (1e6 / megahertz as f64).round() as u64;
        assert_eq!(read(wr_edges(gaps), &given(period)).unwrap().len(), 81, "{megahertz} MHz");
    }
}

#[test]
fn a_given_rate_times_a_file_that_has_no_times() {
    let file = "CS,WR,DATA\n1,1,1\n1,1,1\n1,1,1\n0,1,1\n";
    assert_refused(file, "", "no times and no sample rate");
    // The period is that of 24 MHz, rounded. Three of them would make 125,001 ps.
    assert_eq!(read(file, &given(41_667)).unwrap()[1].time, Time::from_ns(125));
    let numbered = "Sample,CS,WR,DATA\n0,1,1,1\n3,0,1,1\n";
    assert_eq!(read(numbered, &given(41_667)).unwrap()[1].time, Time::from_ns(125));
}

#[test]
fn round_times_are_not_taken_for_rounded_ones() {
    // Every edge is within 100 ns of a sample at 2.5 MHz.
    let file = wr_edges([3200, 500, 2700].repeat(20));
    assert_eq!(period(&read_to_end(&file)), None);
}

#[test]
fn a_guess_is_withdrawn_at_the_first_edge_that_disagrees() {
    let gaps = [3000, 3000, 4000].repeat(1500).into_iter().chain([3100, 3900]);
    let file = wr_edges(gaps);
    let mut capture = open(&file, "");
    assert_eq!(capture.by_ref().take(4502).count(), 4502);
    assert_eq!(period(&capture), Some((1_000_000, PeriodOrigin::Guessed)));
    capture.next();
    assert_eq!(period(&capture), None);
    assert_eq!(capture.by_ref().count(), 1);
    let remark = "the first times suggested 1 MHz, but the edge at 15.0131 ms does not; \
                  the times count as exact";
    assert_eq!(capture.remarks(), [remark]);
}

#[test]
fn a_stated_rate_is_withdrawn_if_edges_are_much_closer_than_its_samples() {
    let file = format!("; Samplerate: 100 kHz\n{}", wr_edges([10_000, 100]));
    let capture = read_to_end(&file);
    assert_eq!(period(&capture), None);
    assert!(
        capture.remarks()[0].starts_with("the file states 0.1 MHz, but has edges 100 ns apart")
    );
}
