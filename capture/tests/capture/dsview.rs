use crate::assert_refused;
use crate::wave::{Wave, edited, unzip, zip};

impl Wave {
    /// As after a partial save: the blocks start at 9, and `total samples` is wrong.
    pub fn dsview(&self, bytes_per_block: usize) -> Vec<u8> {
        let mut header = "[version]\nversion = 3\n[header]\ndevice mode = 0\ntotal samples = 1\n\
                          samplerate = 4 MHz\n"
            .to_owned();
        let (mut rows, mut members) = (self.rows.clone(), Vec::new());
        rows.resize(rows.len().next_multiple_of(8), rows[rows.len() - 1]);
        for (probe, (name, bit)) in (0..).step_by(2).zip(&self.channels) {
            header += &format!("probe{probe} = {name}\n");
            let byte = |rows: &[u64]| {
                rows.iter().rfold(0, |byte, row| byte << 1 | u8::from(row & bit != 0))
            };
            let bytes: Vec<u8> = rows.chunks(8).map(byte).collect();
            let blocks = (9..).zip(bytes.chunks(bytes_per_block));
            members.extend(
                blocks.map(|(block, bytes)| (format!("L-{probe}/{block}"), bytes.to_vec())),
            );
        }
        members.push(("header".into(), header.into()));
        zip(&members)
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_the_cause() {
    let file = Wave::busy().dsview(5);
    for (from, to, message) in [
        ("version = 3", "version = 1", "another version than 2 or 3; open it in DSView"),
        ("mode = 0", "mode = 1", "another mode than the logic analyser's"),
        ("4 MHz", "slow", "`slow` is not a sample rate"),
        ("probe2", "probe3", "`L-3/0`: its samples are missing"),
    ] {
        let edit = |header: &mut Vec<u8>| {
            *header = String::from_utf8_lossy(header).replace(from, to).into()
        };
        assert_refused(edited(&file, "header", edit), "", message);
    }
    assert_refused(edited(&file, "L-2/9", |block| block.push(0)), "", "not as long as the others");
    let mut members = unzip(&file);
    members.retain(|member| member.0 != "L-0/10");
    assert_refused(zip(&members), "", "`L-0/10`: its samples are missing");
}
