//! The number core as a rust-hdl block, against `Panel::render`.

use fastrand::Rng;
use ht162x_hdl::kit::{Step, audit};
use ht162x_hdl::{DisplayConfig, Number, NumberError, Panel, export_number};
use ht162x_panel::panel::TextError;
use ht162x_spec::{Chip, Coms, Hertz, Part};
use rust_hdl::prelude::{bits, simulate};

use crate::bus::Bus;
use crate::glass::{self, Inputs};
use crate::short_or_full;

/// Slow enough to simulate quickly, and fast enough to join nibbles on every built-in panel.
const SLOW: Hertz = Hertz(4_800_000);

struct Rig {
    number: Number,
    bus: Bus,
    /// The cycles in one frame time.
    frame: u64,
}

impl Rig {
    fn new(panel: &Panel, clock: Hertz) -> Self {
        let config = DisplayConfig::for_panel(clock, panel);
        let mut number = Number::new(config, panel).unwrap();
        assert!(simulate(&mut number, 100));
        Self { number, bus: Bus::new(config), frame: clock.at_least(config.chip.frame_time()).0 }
    }

    fn run(&mut self, inputs: &Inputs, cycles: u64) {
        let number = &mut self.number;
        for (row, &(value, decimals)) in inputs.numbers.iter().enumerate() {
            number.value[row].next = bits(value.cast_unsigned().into());
            number.decimals[row].next = bits(decimals.into());
        }
        for (input, &lit) in number.symbols.iter_mut().zip(inputs.symbols.iter().flatten()) {
            input.next = lit;
        }
        number.settle(self.bus.cycle);
        for _ in 0..cycles {
            self.bus.push([number.lcd_cs_n.val(), number.lcd_wr_n.val(), number.lcd_data.val()]);
            number.edge(self.bus.cycle);
        }
    }

    fn shows(&self, panel: &Panel, inputs: &Inputs) -> bool {
        let (ram, overflows) = inputs.rendered(panel);
        self.bus.glass() == Some(ram)
            && self.number.overflow.iter().map(|it| it.val()).eq(overflows)
    }
}

fn shows_what_is_rendered(panel: &Panel, rng: &mut Rng) {
    let mut rig = Rig::new(panel, SLOW);
    rig.run(&Inputs::random(panel, rng), 5 * rig.frame);
    for _ in 0..short_or_full(8, 60) {
        let inputs = Inputs::random(panel, rng);
        rig.run(&inputs, 2 * rig.frame);
        assert!(rig.shows(panel, &inputs), "{inputs:?} gave {:?}: {panel:?}", rig.bus.glass());
    }
    rig.bus.clean_report();
}

#[test]
fn built_in_and_generated_panels_show_what_is_rendered() {
    let mut rng = Rng::with_seed(1621);
    let generated: Vec<_> = (0..short_or_full(8, 40)).map(|_| glass::generated(&mut rng)).collect();
    glass::built_in().chain(generated).for_each(|panel| shows_what_is_rendered(&panel, &mut rng));
}

#[test]
#[ignore = "needs the panel files in HT162X_GLASS"]
fn real_glass_shows_what_is_rendered_within_two_frame_times() {
    let mut rng = Rng::with_seed(1621);
    for panel in glass::real() {
        shows_what_is_rendered(&panel, &mut rng);
        follows_within_two_frame_times(&panel, &mut rng);
    }
}

#[test]
fn numbers_read_as_their_text() {
    for (name, value, decimals, text) in [
        ("pdc6x1", 5, 2, "0.05"),
        ("pdc6x1", -100, 0, "-100"),
        ("pdc6x1", -100_000, 0, "------"),
        ("pdc6x1", 12345, 4, "------"),
        ("dm8ba10", i32::MAX, 7, "214.7483647"),
        ("dm8ba10", i32::MIN, 0, "----------"),
    ] {
        let panel = Panel::load(name).unwrap();
        let mut rig = Rig::new(&panel, SLOW);
        let inputs = Inputs { numbers: vec![(value, decimals)], symbols: vec![] };
        // The number is there as soon as the glass is on.
        while rig.bus.glass().is_none() {
            rig.run(&inputs, 1);
        }
        assert_eq!(rig.bus.glass(), Some(panel.render(text).unwrap()), "{text}");
        assert_eq!(audit(&rig.number), [""; 0]);
    }
}

/// The worst moment for a change is just after the sample of another change.
fn follows_within_two_frame_times(panel: &Panel, rng: &mut Rng) {
    let mut rig = Rig::new(panel, Hertz(12_000_000));
    let mut inputs = Inputs::random(panel, rng);
    rig.run(&inputs, 5 * rig.frame);
    for _ in 0..short_or_full(2, 12) {
        rig.run(&Inputs::random(panel, rng), rng.u64(100..800));
        inputs = Inputs::random(panel, rng);
        rig.run(&inputs, 2 * rig.frame);
        assert!(rig.shows(panel, &inputs), "{inputs:?}: {panel:?}");
    }
}

#[test]
fn the_newest_value_follows_within_two_frame_times() {
    let mut rng = Rng::with_seed(1621);
    glass::built_in().for_each(|panel| follows_within_two_frame_times(&panel, &mut rng));
}

#[test]
fn inputs_that_change_in_every_cycle_are_never_mixed() {
    let mut rng = Rng::with_seed(1621);
    let panel = Panel::load("sonoff").unwrap();
    let pool: Vec<_> = (0..16).map(|_| Inputs::random(&panel, &mut rng)).collect();
    let frames: Vec<_> = pool.iter().map(|inputs| inputs.rendered(&panel).0).collect();
    let mut rig = Rig::new(&panel, SLOW);
    let mut quiet = 0;
    let mut seen = 0;
    while rig.bus.cycle < short_or_full(80_000, 800_000) {
        rig.run(rng.choice(&pool).unwrap(), 1);
        quiet = if rig.number.lcd_cs_n.val() { quiet + 1 } else { 0 };
        // The bus rests for this long between frames, and never within one.
        if let (250, Some(glass)) = (quiet, rig.bus.glass()) {
            assert!(frames.contains(&glass), "{}", panel.read(&glass));
            seen += 1;
        }
    }
    assert!(seen > 20, "{seen}");
}

#[test]
fn a_panel_that_cannot_be_lit_is_refused() {
    let config = DisplayConfig::new(Hertz(12_000_000), Chip::default());
    let refusal = |config, panel: Panel| export_number("lcd", config, &panel).unwrap_err();
    let mut two_coms = config;
    two_coms.coms = Coms::Two;
    let coms = TextError::PanelComs { needs: 4, has: 2 };
    assert_eq!(refusal(two_coms, Panel::load("pdc6x1").unwrap()), coms.into());
    assert_eq!(
        refusal(config, Panel::load("dm8ba10").unwrap()),
        NumberError::SmallChip(Part::Ht1621)
    );
    let icons = "format = 1\n[icons]\nheart = \"0.0\"";
    assert_eq!(refusal(config, icons.parse().unwrap()), NumberError::NoDigits);

    let learnt = format!(
        "format = 1\n[[row]]\n[[row.digits]]\nbc = \"0.0\"\n[learnt]\nalways_lit = \"{0:0<32}\"\n\
         ever_lit = \"{1:0<32}\"\n[undecided]\n\"1.\" = [\"0.1\", \"0.2\"]",
        "0", "7"
    );
    let undecided = TextError::Undecided("the point after digit 1".into());
    assert_eq!(refusal(config, learnt.parse().unwrap()), undecided.into());
}
