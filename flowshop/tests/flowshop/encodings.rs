use flowfleet_flowshop::text::decode;

use crate::one;

const TEXT: &str = "Job;Sägen\nTür 𝄞;3\n";

#[test]
fn unicode_reads_the_same_however_it_was_saved() {
    let marked = format!("\u{feff}{TEXT}");
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(TEXT, u16::to_le_bytes),
        utf16(TEXT, u16::to_be_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        TEXT.replace('\n', "\r").into_bytes(),
        (TEXT.replace('\n', "\r\n") + "\x1a").into_bytes(),
        [b"Job;S\xe4gen\n", "Tür 𝄞;3\n".as_bytes()].concat(),
    ] {
        assert_eq!(decode(&bytes).unwrap(), TEXT, "{bytes:?}");
    }
}

#[test]
fn code_pages_are_guessed_and_the_guess_is_noted() {
    for (encoding, jobs) in [
        (encoding_rs::WINDOWS_1252, ["Tür", "Stuhl"]),
        (encoding_rs::WINDOWS_1252, ["Pièce", "Châssis"]),
        (encoding_rs::WINDOWS_1252, ["Piñón", "Cañería"]),
        (encoding_rs::WINDOWS_1250, ["Łożysko", "Wałek"]),
        (encoding_rs::WINDOWS_1251, ["Корпус", "Крышка"]),
        (encoding_rs::SHIFT_JIS, ["ドア枠", "いす"]),
        (encoding_rs::GBK, ["门框零件", "椅子"]),
    ] {
        let text = format!("Job;M1;M2\n{};3;4\n{};5;6\n", jobs[0], jobs[1]);
        let (named, notes) = one("plant.csv", encoding.encode(&text).0);
        assert_eq!(named.labels.jobs, jobs);
        assert!(notes.contains("read as"), "{notes}");
    }
}

#[test]
fn accents_saved_apart_make_the_same_name() {
    assert_eq!(one("plant.csv", "Tu\u{308}r,3,4\n").0.labels.jobs, ["Tür"]);
}

#[test]
fn other_data_is_not_taken_for_text() {
    assert!(decode(b"\x1f\x8b\x08\x00").unwrap_err().cause.contains("gzip"));
    assert!(decode(&[0; 64]).unwrap_err().cause.contains("not a text file"));
    assert!(decode(&(0..=255).collect::<Vec<u8>>()).unwrap_err().cause.contains("not a text file"));
}
