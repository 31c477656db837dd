use std::io::{Cursor, Write};

use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{one, read, rows};

/// The least that makes an xlsx file, with each sheet's name and `sheetData`.
fn workbook(sheets: &[(&str, String)]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: String| {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    };
    let (mut list, mut relations) = (String::new(), String::new());
    for (id, (name, data)) in sheets.iter().enumerate() {
        list += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        relations += &format!(
            r#"<Relationship Id="r{id}" Type="{RELATIONS}/worksheet" Target="worksheets/{id}.xml"/>"#
        );
        add(
            &format!("xl/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{data}</sheetData></worksheet>"),
        );
    }
    let root =
        format!(r#"<Relationship Id="r" Type="{RELATIONS}/officeDocument" Target="xl/workbook.xml"/>"#);
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    add("xl/workbook.xml", format!(r#"<workbook xmlns:r="{RELATIONS}"><sheets>{list}</sheets></workbook>"#));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>"));
    archive.finish().unwrap().into_inner()
}

/// A sheet with the cells of a simple CSV text.
fn sheet(csv: &str) -> String {
    let mut xml = String::new();
    for (row, line) in (1..).zip(csv.lines()) {
        xml += &format!(r#"<row r="{row}">"#);
        for (column, cell) in ('A'..).zip(line.split(',')).filter(|(_, cell)| !cell.is_empty()) {
            xml += &match cell.parse::<f64>() {
                Ok(_) => format!(r#"<c r="{column}{row}"><v>{cell}</v></c>"#),
                Err(_) => format!(r#"<c r="{column}{row}" t="inlineStr"><is><t>{cell}</t></is></c>"#),
            };
        }
        xml += "</row>";
    }
    xml
}

const PLAN: &str = "Week 12\n\n,Job,Saw,Paint\n,Door,1.125,0.30000000000000004\n\n,Desk,2,4\n";

#[test]
fn the_table_is_found_among_the_sheets() {
    let (named, _) = one("plant", workbook(&[("Notes", sheet("Read me")), ("Plan", sheet(PLAN))]));
    assert_eq!((named.name.as_str(), named.labels.decimals), ("plant", 3));
    assert_eq!(rows(&named), [[1125, 300], [2000, 4000]]);
    assert_eq!(named.labels.jobs, ["Door", "Desk"]);
}

#[test]
fn each_sheet_with_a_table_is_an_instance() {
    let loaded = read("plant.xlsx", workbook(&[("May", sheet(PLAN)), ("June", sheet(PLAN))]), None).unwrap();
    assert_eq!(loaded.instances.iter().map(|named| &named.name).collect::<Vec<_>>(), ["May", "June"]);
}

#[test]
fn a_faulty_table_is_not_passed_over_for_a_lesser_one() {
    let sheets = [("About", sheet("Version,2")), ("Plan", sheet(&PLAN.replace(",4", ",-4")))];
    let error = read("plant.xlsx", workbook(&sheets), None).unwrap_err();
    assert_eq!(error.to_string(), "plant.xlsx, line 6: sheet `Plan`: column `Paint`: `-4` is negative");
}

#[test]
fn a_far_cell_claims_no_memory_for_those_between() {
    let far = r#"<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t>end</t></is></c></row>"#;
    assert_eq!(one("plant.xlsx", workbook(&[("Plan", sheet(PLAN) + far)])).0.instance.jobs(), 2);
}

#[test]
fn a_cut_off_workbook_is_refused() {
    let whole = workbook(&[("Plan", sheet(PLAN))]);
    assert!(read("plant.xlsx", &whole[..whole.len() / 2], None).unwrap_err().cause.contains("cut off"));
}

#[test]
fn reference_values_may_come_in_a_workbook() {
    let bytes = workbook(&[("Best", sheet("instance,best\nta001,1278"))]);
    let references = flowfleet_flowshop::References::parse(&bytes).unwrap();
    assert_eq!(references.get("ta001", 1, Default::default()), Some(1278.0));
}
