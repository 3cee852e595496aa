//! Other people's drivers, from the folder that `HT162X_CAPTURES` names.

use std::fmt::Write;
use std::path::PathBuf;

use ht162x_capture::Capture;
use ht162x_capture::{Level, Sample};

use crate::wave::{unzip, zip};
use crate::{choose, open};

/// As Logic 2 would export it, with each pin on the channel given and the rest idle.
fn export(samples: &[Sample], channels: [usize; 4]) -> String {
    let mut file = String::from("Time [ps],D0,D1,D2,D3,D4,D5\n");
    for sample in samples {
        let mut cells = ["0", "1", "0", "1", "0", "1"];
        for (channel, level) in
            channels.into_iter().zip([sample.cs, sample.wr, sample.rd, sample.data])
        {
            cells[channel] = if level == Level::Low { "0" } else { "1" };
        }
        writeln!(file, "{},{}", sample.time.ps(), cells.join(",")).unwrap();
    }
    file
}

#[test]
#[ignore = "needs the folder of captures that HT162X_CAPTURES names"]
fn the_pins_of_every_recorded_driver_are_found_without_names_in_any_order() -> anyhow::Result<()> {
    let folder = PathBuf::from(std::env::var("HT162X_CAPTURES")?);
    let cases: Vec<serde_json::Value> =
        serde_json::from_slice(&std::fs::read(folder.join("expected.json"))?)?;
    assert!(!cases.is_empty());
    let orders = (0..6_usize.pow(4)).map(|number| [1, 6, 36, 216].map(|place| number / place % 6));
    let orders: Vec<_> =
        orders.filter(|order| (1..4).all(|at| !order[..at].contains(&order[at]))).collect();

    for case in &cases {
        for name in case["files"].as_array().unwrap().iter().filter_map(|name| name.as_str()) {
            let capture =
                Capture::open(folder.join(name), &choose(case["pins"].as_str().unwrap_or("")))?;
            let samples = capture.collect::<Result<Vec<_>, _>>()?;
            for &order @ [cs, wr, rd, data] in orders.iter().step_by(7) {
                let expected = match case.get("reads") {
                    Some(_) => format!(
                        "CS = D{cs}, WR = D{wr}, RD = D{rd}, DATA = D{data} (from the traffic)"
                    ),
                    None => {
                        format!("CS = D{cs}, WR = D{wr}, DATA = D{data} (from the traffic); no RD")
                    }
                };
                assert_eq!(
                    open(&export(&samples, order), "").pins().to_string(),
                    expected,
                    "{name}"
                );
            }
        }
    }
    Ok(())
}

#[test]
#[ignore = "needs the folders of samples that HT162X_FORMATS and HT162X_CAPTURES name"]
fn saleae_captures_equal_their_exports() -> anyhow::Result<()> {
    let folder = PathBuf::from(std::env::var("HT162X_FORMATS")?).join("saleae");
    let read = |path: PathBuf| Capture::open(path, &choose(""))?.collect::<Result<Vec<_>, _>>();
    let export = PathBuf::from(std::env::var("HT162X_CAPTURES")?).join("ch32v003_pdc6x1.vcd");
    assert_eq!(read(folder.join("ch32v003_pdc6x1.sal"))?, read(export)?);

    // It has only two channels, so the second is given again as DATA.
    let mut members = unzip(&std::fs::read(folder.join("cap1.sal"))?);
    members.retain(|member| !member.0.starts_with("analog"));
    let second = members.iter().find(|member| member.0 == "digital-1.bin").unwrap().1.clone();
    members.push(("digital-2.bin".into(), second));
    let export = std::fs::read_to_string(folder.join("cap1_export.csv"))?;
    let export = export.lines().map(|line| format!("{line},{}\n", &line[line.len() - 1..]));
    let export = export.collect::<String>().replacen("Channel 1,1", "Channel 1,Channel 2", 1);
    let pins = choose("cs=@1,wr=@2,data=@3");
    let (saved, exported) = (crate::read(zip(&members), &pins)?, crate::read(export, &pins)?);
    // One edge comes after the export has ended.
    assert_eq!(saved[..saved.len() - 1], exported);
    Ok(())
}
