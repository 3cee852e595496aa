//! The boards' pins.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

use ht162x_firmware::{Board, Design, DesignError, Role};

fn fullest(board: Board) -> Design {
    let lanes = board.max_lanes();
    Design::new(board, lanes).unwrap()
}

fn placed(choices: &str) -> Result<Vec<String>, DesignError> {
    let design = Design::new(Board::default(), 1)?.with_pins(choices)?;
    Ok(design
        .wires()
        .iter()
        .map(|wire| format!("{}={}/{}", wire.net, wire.pin, wire.ball))
        .collect())
}

#[test]
fn the_constraints_folder_is_what_the_code_writes() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../constraints");
    for board in Board::all() {
        let path = folder.join(format!("{}.pcf", board.name()));
        let pcf = fullest(board).pcf();
        if env::var_os("UPDATE_CONSTRAINTS").is_some() {
            fs::write(&path, &pcf).unwrap();
        }
        let stored = fs::read_to_string(&path).unwrap();
        assert!(
            stored.lines().eq(pcf.lines()),
            "run the test with UPDATE_CONSTRAINTS=1 to rewrite {path:?}"
        );
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), Board::all().len());
}

#[test]
fn every_port_has_a_ball_of_its_own_and_none_is_the_flashs() {
    for board in Board::all() {
        let flash = match board.name() {
            "icebreaker" => "12 13 14 15 16 17",
            "icestick" => "67 68 70 71",
            _ => "M11 P11 P12 P13",
        };
        let design = fullest(board);
        let pcf = design.pcf();
        let verilog = design.verilog();
        let lines = pcf.lines().filter_map(|line| line.strip_prefix("set_io "));
        let (ports, balls): (BTreeSet<_>, BTreeSet<_>) = lines
            .map(|line| line.split(' '))
            .map(|mut words| (words.next().unwrap(), words.next().unwrap()))
            .unzip();
        let declared = verilog.split("module top(").nth(1).unwrap().split(')').next().unwrap();
        assert_eq!(ports, declared.split(',').collect());
        assert_eq!(balls.len(), ports.len());
        assert!(flash.split(' ').all(|ball| !balls.contains(ball)));
    }
}

#[test]
fn the_cus_uart_is_named_from_the_fpgas_side_and_its_clock_is_constrained() {
    let pcf = fullest(Board::default()).pcf();
    for line in
        ["set_io clock P7", "set_frequency clock 100", "set_io uart_rx P14", "set_io uart_tx M9"]
    {
        assert!(pcf.lines().any(|written| written == line), "{line}");
    }
}

#[test]
fn a_chosen_pin_moves_only_the_net_that_had_it() {
    assert_eq!(
        placed("").unwrap(),
        ["wr=A2/M1", "rd=A3/L1", "dir=A5/J1", "cs0=A6/J3", "data0=A8/G1", "irq0=A9/G3"]
    );
    assert_eq!(
        placed("WR=a6, data=C49").unwrap(),
        ["wr=A6/J3", "rd=A3/L1", "dir=A5/J1", "cs0=A2/M1", "data0=C49/P2", "irq0=A9/G3"]
    );
}

#[test]
fn a_clash_a_reserved_pin_and_an_unknown_net_are_refused() {
    let error = |choices| placed(choices).unwrap_err().to_string();
    assert!(error("wr=B2,cs0=B2").starts_with("wr and cs0 are both on pin B2"));
    assert!(error("wr=B2,wr=B3").starts_with("wr is given two pins"));
    assert!(
        error("wr=A1").starts_with("\"A1\" is reserved"),
        "A1 is a free ball, but no free header pin"
    );
    assert!(error("cs1=B2").ends_with("a lane from 0 to 0"));
    let v2 = Design::new(Board::named("cu-v2").unwrap(), 1).unwrap();
    assert!(matches!(v2.with_pins("wr=A2"), Err(DesignError::Reserved { .. })));
}

#[test]
fn lanes_and_rates_that_a_board_cannot_have_are_refused() {
    assert_eq!(Board::all().iter().map(Board::max_lanes).collect::<Vec<_>>(), [16, 16, 4, 7]);
    let error = Design::new(Board::named("icebreaker").unwrap(), 5).unwrap_err().to_string();
    assert!(error.starts_with("5 lanes were asked for, and the icebreaker has pins for 4"));
    assert!(Design::new(Board::default(), 0).is_err());
    let cu = || Design::new(Board::default(), 1).unwrap();
    let accepted = [0, 9600, 115_200, 921_600, 8_000_000, 12_500_000, 20_000_000]
        .map(|baud| cu().with_baud(baud).is_ok());
    assert_eq!(accepted, [false, false, true, true, false, true, false]);
}

#[test]
fn a_board_that_listens_has_every_header_pin_as_an_input_and_keeps_its_three_nets_pins() {
    for (board, header) in Board::all().into_iter().zip([71, 71, 16, 24]) {
        let driving = Design::new(board, 1).unwrap();
        let design = driving.clone().with_role(Role::Listen).unwrap();
        assert!(design.wires().iter().eq([0, 3, 4].map(|net| &driving.wires()[net])));
        let verilog = design.verilog();
        let top = verilog.split("module top(").nth(1).unwrap().split("endmodule").next().unwrap();
        let declares =
            |line: &&str| ["input ", "output ", "inout "].iter().any(|it| line.contains(it));
        let on_header = |line: &&str| line.contains("lcd_") || line.contains("spare_");
        let ports: Vec<&str> = top.lines().filter(declares).filter(on_header).collect();
        assert!(ports.iter().all(|port| port.trim().starts_with("input wire")), "{ports:?}");
        assert_eq!(ports.len(), header);
        assert!(matches!(design.with_pins("rd=1"), Err(DesignError::NotTapped(_))));
    }
    let two = Design::new(Board::default(), 2).unwrap();
    assert!(matches!(two.with_role(Role::Listen), Err(DesignError::ListeningLanes)));
}

#[test]
fn only_a_12_mhz_board_takes_a_pll_and_keeps_its_other_choices() {
    let designs = Board::all().into_iter().map(|board| Design::new(board, 1).unwrap());
    let clocks = designs.map(|design| design.with_pll().ok().map(|design| design.clock().0));
    assert!(clocks.eq([None, None, Some(41_250_000), Some(41_250_000)]));

    let plain = Design::new(Board::named("icestick").unwrap(), 1).unwrap();
    let fixed = plain.clone().at_baud(1_000_000).unwrap().with_pll().unwrap();
    assert!(!fixed.takes_any_rate());
    assert!(plain.clone().at_baud(4_000_000).is_err());
    assert_eq!(plain.with_pll().unwrap().at_baud(4_000_000).unwrap().clock().0, 41_250_000);
}
