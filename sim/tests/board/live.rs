//! A live value, in simulated time. The benchmark shares this.

use std::convert::Infallible;
use std::iter;
use std::sync::mpsc::sync_channel;
use std::time::Duration;

use ht162x_host::stream::{Pace, Stream};
use ht162x_host::{Lcd, Transport};
use ht162x_sim::Bench;
use ht162x_spec::Ram;

/// Streams the newest of a value that changes all the time, and waits for the glass. Returns when
/// each of the `count` frames was measured.
pub fn follow(
    lcd: &mut Lcd<Bench>,
    count: usize,
    verify: bool,
    frame: impl Fn(usize) -> Vec<Ram>,
) -> Vec<Duration> {
    let (offer, offered) = sync_channel::<Option<Vec<Ram>>>(0);
    let source = iter::from_fn(move || offered.recv().ok()).flatten().map(Ok::<_, Infallible>);
    let mut pace = Pace::default();
    pace.newest = true;
    pace.verify = verify;
    let mut stream = Stream::new(lcd, source, pace);
    let mut measured = Vec::new();
    for number in 1.. {
        let skipped = stream.summary(lcd).skipped;
        // The source takes the second only when the first is in the stream's hands.
        offer.send(Some(frame(number))).unwrap();
        offer.send(None).unwrap();
        if stream.summary(lcd).skipped > skipped {
            measured.pop();
        } else if measured.len() == count {
            break;
        }
        measured.push(lcd.transport().now());
        stream.step(lcd).unwrap();
    }
    lcd.flush().unwrap();
    measured
}

/// For a value that changes every nibble: when each frame was measured, and when its write ended.
pub fn journeys(lcd: &mut Lcd<Bench>, count: usize) -> Vec<(Duration, Duration)> {
    let family = lcd.settings().chip.family();
    let lanes = lcd.lanes();
    let clock = lcd.report().unwrap().clock;
    lcd.show(&[]).unwrap();
    let before = lcd.transport_mut().trace().len() - 1;
    let frame = |number: usize| vec![Ram::filled(family, 1 + (number % 15) as u8); lanes];
    let measured = follow(lcd, count, false, frame);

    let trace = lcd.transport_mut().trace()[before..].windows(2);
    let rises = trace.filter(|pair| !pair[0].outputs.cs_n & pair[1].outputs.cs_n & 1 == 1);
    let ends = rises.map(|pair| Duration::from_secs(pair[1].cycle) / clock.0);
    let ends: Vec<Duration> = ends.collect();
    assert_eq!(ends.len(), count);
    measured.into_iter().zip(ends).collect()
}
