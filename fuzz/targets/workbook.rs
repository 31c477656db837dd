//! Workbooks. Checksums would stop every mutation of a whole archive, so the input is its parts.

#![no_main]

use std::io::{Cursor, Write};

use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

/// In the order of the input's lines.
const PARTS: [&str; 6] = [
    "xl/worksheets/sheet1.xml",
    "xl/sharedStrings.xml",
    "xl/styles.xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "_rels/.rels",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, part) in PARTS.into_iter().zip(bytes.split(|&byte| byte == b'\n')) {
        archive
            .start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))
            .unwrap();
        archive.write_all(part).unwrap();
    }
    let mut workbook = archive.finish().unwrap().into_inner();
    let _ = flowfleet_flowshop::parse(&workbook, "plant.xlsx".as_ref(), None);

    // Then with one byte spoilt in the archive's own directory, at its end.
    if let [.., place, value] = *bytes {
        let place = workbook.len().saturating_sub(1 + usize::from(place));
        workbook[place] = value;
        let _ = flowfleet_flowshop::parse(&workbook, "plant.xlsx".as_ref(), None);
    }
});
