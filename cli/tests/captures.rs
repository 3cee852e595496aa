//! Other people's bus traffic, against the decode that is known for it.

use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;

#[test]
#[ignore = "needs a folder of captures with an expected.json, named by HT162X_CAPTURES"]
fn every_capture_gives_what_its_expected_json_says() {
    let folder = PathBuf::from(std::env::var_os("HT162X_CAPTURES").expect("set HT162X_CAPTURES"));
    let expected = std::fs::read(folder.join("expected.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_slice(&expected).unwrap();
    let mut runs = 0;
    for case in &cases {
        // Where the channels have no telling names, the pins are both given and left to be found.
        let pins = case["pins"].as_str().map(|pins| vec!["--pins", pins]);
        let choices: Vec<_> = pins.into_iter().chain([vec![]]).collect();
        for file in case["files"].as_array().unwrap() {
            for (vdd, broken) in case["rules_broken"].as_object().unwrap() {
                for pins in &choices {
                    let mut check = Command::new(env!("CARGO_BIN_EXE_ht162x"));
                    check.arg("check").arg(folder.join(file.as_str().unwrap())).args(pins);
                    check.args(["--json", "--vdd", vdd, "--chip", case["chip"].as_str().unwrap()]);
                    compare(check, case, broken.as_array().unwrap());
                    runs += 1;
                }
            }
        }
    }
    assert!(runs > 0, "expected.json lists no capture");
}

fn compare(mut check: Command, case: &Value, broken: &[Value]) {
    let output = check.output().unwrap();
    let status = i32::from(!broken.is_empty());
    let errors = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{check:?}: {errors}");

    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    for field in ["ram", "commands", "transactions", "reads"] {
        if let Some(expected) = case.get(field) {
            assert_eq!(&report[field], expected, "{field} of {check:?}");
        }
    }
    let violations = report["violations"].as_array().unwrap();
    let mut rules: Vec<_> = violations.iter().map(|violation| violation["rule"].clone()).collect();
    rules.sort_by_key(Value::to_string);
    assert_eq!(rules, broken, "{check:?}");
}

#[test]
#[ignore = "needs a folder of captures with an expected.json, named by HT162X_CAPTURES"]
fn a_board_that_listens_ends_with_the_same_ram_for_every_capture() {
    let folder = PathBuf::from(std::env::var_os("HT162X_CAPTURES").expect("set HT162X_CAPTURES"));
    let expected = std::fs::read(folder.join("expected.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_slice(&expected).unwrap();
    assert!(!cases.is_empty());
    for (case, file) in cases
        .iter()
        .flat_map(|case| case["files"].as_array().unwrap().iter().map(move |file| (case, file)))
    {
        let last_ram = |command: &[&str]| {
            let mut run = Command::new(env!("CARGO_BIN_EXE_ht162x"));
            run.args(command).arg(folder.join(file.as_str().unwrap()));
            let output =
                run.args(["--jsonl", "--chip", case["chip"].as_str().unwrap()]).output().unwrap();
            assert_ne!(output.status.code(), Some(2), "{run:?}");
            let last = String::from_utf8(output.stdout).unwrap().lines().last().map(str::to_owned);
            last.map(|line| serde_json::from_str::<Value>(&line).unwrap()["ram"].clone())
        };
        let watched = last_ram(&["watch", "--sim", "--latency", "16", "--replay"]);
        assert_eq!(watched, last_ram(&["check"]), "{file}");
        assert!(
            watched.is_none_or(|ram| case.get("ram").is_none_or(|known| *known == ram)),
            "{file}"
        );
    }
}

/// What each sample is refused with. One that opens has its channels listed.
const REFUSED: [(&str, &str); 18] = [
    ("dsview_demo.dsl", "SDA, SCL, 2, 3, 4, UART, 6, 7, 8, CAN-FD, 10, 11, CLK, CS#, MOSI, MISO"),
    ("fst/SPI_Write.vcd.fst", "carry no HT162x traffic; choose the pins"),
    ("fst/basic_test.fst", "among: TOP.clock, TOP.reset, TOP.io_out[0]"),
    ("fst/rv32_soc_TB.vcd.fst", "among: rv32_soc_TB.clock, rv32_soc_TB.reset"),
    ("saleae/cap1.sal", "Channel 0, Channel 1"),
    ("saleae/cap2.sal", "Channel 2, Channel 3"),
    ("saleae/small_spi_capture.sal", "Channel 3, Channel 4, Channel 5"),
    ("saleae/version2_modbus.sal", "choose the pins among: "),
    ("saleae/jjrc_power_on.logicdata", "open it in Logic 1"),
    ("scope/keysight-scope_0.csv", "among: 1, 2\n"),
    ("scope/pico-Wellenform-head.csv", "among: Channel A\n"),
    ("scope/rigol-DS1054Z-A.csv", "among: CH1, CH2, CH3, CH4\n"),
    ("scope/rigol-DS1102D-A.csv", "among: CH 1, CH 2\n"),
    ("scope/rigol-DS1102E-D.csv", "among: CH1, CH2\n"),
    ("scope/rigol-DS4024-A.csv", "among: CH1, CH2\n"),
    ("scope/siglent-SDS00001-head.csv", "among: CH1\n"),
    ("scope/tek-mso-tek0000.csv", "among: CH1, CH2\n"),
    ("scope/tek-tbs-F0000CH1.csv", "cannot hold a bus"),
];

fn check_sample(folder: &str, file: &str) -> Output {
    let folder = PathBuf::from(std::env::var_os(folder).unwrap_or_else(|| panic!("set {folder}")));
    let mut check = Command::new(env!("CARGO_BIN_EXE_ht162x"));
    check.args(["check", "--json"]).arg(folder.join(file)).output().unwrap()
}

#[test]
#[ignore = "needs the folder of samples that HT162X_FORMATS names"]
fn every_sample_with_no_bus_is_refused_with_its_channels_or_its_kind() {
    for (file, expected) in REFUSED {
        let output = check_sample("HT162X_FORMATS", file);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{file}: {message}");
        assert!(message.contains(expected), "{file}: {message}");
    }
}

#[test]
#[ignore = "needs the folders of samples that HT162X_FORMATS and HT162X_CAPTURES name"]
fn a_saleae_capture_gives_the_report_of_its_export() {
    let saved = check_sample("HT162X_FORMATS", "saleae/ch32v003_pdc6x1.sal");
    let exported = check_sample("HT162X_CAPTURES", "ch32v003_pdc6x1.vcd");
    assert_eq!((saved.status.code(), exported.status.code()), (Some(1), Some(1)));
    let [saved, exported] =
        [saved, exported].map(|output| serde_json::from_slice::<Value>(&output.stdout).unwrap());
    assert_eq!(saved["format"], "saleae_capture");
    for field in ["ram", "commands", "log", "violations", "warnings", "sample_period_ns"] {
        assert_eq!(saved.get(field).unwrap(), &exported[field], "{field}");
    }
}

#[test]
#[ignore = "needs the folder of samples that HT162X_FORMATS names"]
fn one_capture_in_five_oscilloscopes_layouts_gives_one_report() {
    let layouts =
        ["digilent", "pico_german", "rigol_dho_memory", "rigol_ds1000b", "rigol_no_index"];
    let reports = layouts.map(|layout| {
        let output = check_sample("HT162X_FORMATS", &format!("scope/made-{layout}.csv"));
        assert!(output.status.success(), "{layout}: {output:?}");
        serde_json::from_slice::<Value>(&output.stdout).unwrap()
    });
    for (report, layout) in reports.iter().zip(layouts) {
        assert_eq!(report["sample_period_ns"], 200.0, "{layout}");
        assert_eq!(report.get("log").unwrap(), &reports[0]["log"], "{layout}");
    }
}

#[test]
fn an_oscilloscope_shows_a_high_that_is_too_low_for_the_supply() {
    let bits = "1010000001101".bytes().map(|digit| digit - b'0');
    let clocks = bits.flat_map(|bit| [[0, 0, bit], [0, 1, bit]]);
    let rows = [[1, 1, 1], [0, 1, 1]].into_iter().chain(clocks).chain([[1, 1, 1]]);
    let mut file = String::from("Time (us),CS (V),WR (V),DATA (V)\n");
    for (time, levels) in (0..).step_by(5).zip(rows) {
        let [cs, wr, data] = levels.map(f64::from);
        file += &format!("{time},{},{},{}\n", cs * 4.0, wr * 3.3, data * 3.3);
    }
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&path, file).unwrap();

    for (options, warns) in
        [("--vdd 5", true), ("--vdd 3", false), ("--vdd 5 --chip htc1621", false)]
    {
        let mut check = Command::new(env!("CARGO_BIN_EXE_ht162x"));
        let output =
            check.args(["check", "--json"]).args(options.split(' ')).arg(&path).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        let report: Value = serde_json::from_slice(&output.stdout).unwrap();
        let remark = "CS swings from 0.00 V to 4.00 V; thresholds 2.40 V rising, 1.60 V falling";
        assert_eq!(report["remarks"][0], remark);
        let warning = &report["warnings"][0];
        assert_eq!(warning["rule"] == "input_level", warns, "{options}");
        let expected = "only 3.30 V on WR, 3.30 V on DATA, and the ht1621 at 5 V needs 4.00 V";
        assert!(!warns || warning["message"].as_str().unwrap().contains(expected), "{warning}");
    }
}
