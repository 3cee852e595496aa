//! The steps of pin finding that come before the first sample.

use super::bus_search::{BusFit, BusSearch, Inversion};
use super::candidates::Candidates;
use super::catalogue::{Catalogue, SlotNames};
use super::monitor::{BusCheck, OpenSearches, PinMonitor};
use super::other_chips::OtherChips;
use super::rd_detector::RdDetector;
use super::transactions::ProtocolCheck;
use crate::error::CaptureError;
use crate::input::Input;
use crate::pins::{BusPin, Found};
use crate::replay::ReplayBuffer;
use crate::selection::Selection;

/// Settles CS, WR and DATA, and looks ahead for the rest as far as it can without waiting. Leaves
/// the replay buffer at its start.
pub fn find<'a>(
    input: &Input<'a>,
    replay: &mut ReplayBuffer<'a>,
    selection: &Selection,
) -> Result<PinMonitor, CaptureError> {
    let catalogue = Catalogue::new(replay.reader.take_channels());
    let mut candidates = Candidates::new(&catalogue, selection)?;
    replay.watch(candidates.watched_wires(), candidates.inverted_wires())?;
    let names = catalogue.names_of(candidates.watched(), candidates.unsettled_pins());

    let (bus, bus_check) = match candidates.settled_bus() {
        Some(bus) if candidates.has_only_borrowed_names() => {
            (bus, Some(BusCheck::Protocol(ProtocolCheck::new(bus))))
        }
        Some(bus) => (bus, None),
        None => {
            let (bus, search) = search_traffic(input, replay, &candidates, &names)?;
            (bus, search.map(Box::new).map(BusCheck::Search))
        }
    };
    candidates.settle_bus(bus);

    let rd_options = candidates.settle_rd_by_name();
    let rd_detector = (rd_options != 0).then(|| RdDetector::new(bus, rd_options));
    let is_chip_chosen =
        selection.lane.is_some() || candidates.found(BusPin::Cs) == Some(Found::ByUser);
    let spare = candidates.spare_slots();
    let other_chips = (!is_chip_chosen && spare != 0).then(|| OtherChips::new(bus, spare));

    let [Some(cs), Some(wr), Some(data), rd] = candidates.settled_pins() else {
        return Err(BusFit::Nothing.error(&names));
    };
    let searches = OpenSearches { bus_check, rd_detector, other_chips };
    let mut monitor = PinMonitor::new(names, [cs, wr, data], rd, searches);
    replay.rewind(input)?;
    monitor.look_ahead(input, replay)?;
    Ok(monitor)
}

/// Finds the slots of CS, WR and DATA from the traffic. A file is searched until the result is
/// final. A stream is searched until the result is clear, and the unfinished search is returned
/// too.
fn search_traffic<'a>(
    input: &Input<'a>,
    replay: &mut ReplayBuffer<'a>,
    candidates: &Candidates,
    names: &SlotNames,
) -> Result<([usize; 3], Option<BusSearch>), CaptureError> {
    let mut search = BusSearch::new(candidates.bus_options(), Inversion::None);
    while !search.is_finished() {
        // Rather than lose the start of a stream, take any fit that there is.
        if replay.is_full()
            && let fit @ BusFit::Several(..) = search.choose_now()
        {
            return Err(fit.error(names));
        }
        if let Some(bus) = search.early_choice().filter(|_| replay.is_live()) {
            return Ok((bus, Some(search)));
        }
        let Some(moment) = replay.look_ahead()? else { break };
        search.see(moment);
    }
    match search.result() {
        BusFit::One(bus) => Ok((bus, None)),
        fit => {
            if matches!(fit, BusFit::Nothing) && search.early_choice().is_none() {
                explain_no_fit(input, replay, candidates, names)?;
            }
            Err(fit.error(names))
        }
    }
}

/// Fails with a better error than "no traffic", if there is one.
fn explain_no_fit<'a>(
    input: &Input<'a>,
    replay: &mut ReplayBuffer<'a>,
    candidates: &Candidates,
    names: &SlotNames,
) -> Result<(), CaptureError> {
    // In a column of volts, a cell that is not a voltage may have hidden the traffic.
    let slots = 0..candidates.watched().len();
    let in_volts = slots.filter(|&slot| replay.reader.swing(replay.wire(slot)).is_some());
    let in_volts = in_volts.fold(0, |set, slot| set | 1 << slot);
    replay.reader.require_logic(in_volts)?;

    let inversions = [Inversion::Cs, Inversion::All];
    let mut searches =
        inversions.map(|inversion| BusSearch::new(candidates.bus_options(), inversion));
    replay.rewind(input)?;
    while !searches.iter().all(BusSearch::is_finished)
        && let Some(moment) = replay.look_ahead()?
    {
        searches.iter_mut().for_each(|search| search.see(moment));
    }
    let fits = searches.iter().zip(inversions).filter_map(|(search, inversion)| {
        let BusFit::One(bus) = search.result() else { return None };
        Some((search.quality(bus), bus, inversion))
    });
    // Of two equally good fits, `max_by_key` takes the last: the one that inverts less.
    let Some((_, bus, inversion)) = fits.rev().max_by_key(|fit| fit.0) else { return Ok(()) };

    let choice = BusPin::REQUIRED.into_iter().zip(bus).map(|(pin, slot)| {
        let needs_inverting = pin == BusPin::Cs || inversion == Inversion::All;
        let mark = if needs_inverting != candidates.is_inverted(pin) { "~" } else { "" };
        format!("{}={mark}{}", pin.name().to_lowercase(), names.shell_safe(slot))
    });
    let inverted = if inversion == Inversion::All { "CS, WR and DATA" } else { "CS" };
    Err(CaptureError::InvertedPins { inverted, choice: choice.collect::<Vec<_>>().join(",") })
}
