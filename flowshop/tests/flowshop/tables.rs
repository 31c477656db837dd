use flowfleet_flowshop::Layout;

use crate::{assert_refused, one, read, rows};

const TIMES: [[u32; 3]; 3] = [[12, 30, 40], [4, 7, 9], [6, 2, 8]];
const HEADER: &str = "Job,Saw,Drill,Paint\n";
const BODY: &str = "Door frame,12,30,40\nChair,4,7,9\nDesk,6,2,8\n";

#[test]
fn what_surrounds_the_table_changes_nothing() {
    let plain = format!("{HEADER}{BODY}");
    let tables = [
        plain.clone(),
        format!("Week 12\n\n{plain}"),
        format!("Plan for 3 jobs, 3 machines,,\nExported,2026-01-05\nWeek,12\n,,,\n{plain}"),
        format!(",Wood,,Finish\n{plain}"),
        format!("{HEADER},min,min,min\n{BODY}"),
        format!("{HEADER}unit,(min),(min),(min)\n{BODY}"),
        format!("{plain}Total,22,39,57\n"),
        format!("{plain},,,\n,,,\nPrinted by the planning office\n"),
        format!("```csv\n{plain}```\n"),
        plain.replace("Chair", "\n,,,\n# urgent\nChair"),
        plain.replace("Desk", &format!("{HEADER}Desk")),
        plain.replace('\n', ",\n"),
        plain.replace('\n', "\n,").replace("Job", ",Job"),
        plain.replace(',', " , "),
        plain.replace('\n', ",x\n"),
        plain.replace('\n', ",100\n").replacen("100", "Due date", 1),
        plain.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect(),
        plain.replacen("Job", "", 1),
        plain.replacen("Job,", "", 1),
        plain.replacen("Job", "Werkstück", 1),
    ];
    for table in tables {
        for (file, separator) in [("plant.csv", ","), ("plant.csv", ";"), ("plant", ","), ("plant.txt", "\t")]
        {
            let text = table.replace(',', separator);
            let (named, _) = one(file, &text);
            assert_eq!(rows(&named), TIMES, "{text}");
            assert_eq!(named.labels.jobs, ["Door frame", "Chair", "Desk"], "{text}");
            assert_eq!(named.labels.machines, ["Saw", "Drill", "Paint"], "{text}");
        }
    }
}

#[test]
fn names_are_optional_and_may_be_numbers() {
    let cases: [(&str, &[&str], &[&str]); 10] = [
        ("12,30,40\n4,7,9\n6,2,8\n", &[], &[]),
        ("Week 12\n12,30,40\n4,7,9\n6,2,8\n", &[], &[]),
        ("A,B,C\n12,30,40\n4,7,9\n6,2,8\n", &[], &["A", "B", "C"]),
        ("a,12,30,40\nb,4,7,9\nc,6,2,8\n", &["a", "b", "c"], &[]),
        ("Order no.,A,B,C\n17,12,30,40\n5,4,7,9\n9,6,2,8\n", &["17", "5", "9"], &["A", "B", "C"]),
        (",0,1,2\n0,12,30,40\n1,4,7,9\n2,6,2,8\n", &["0", "1", "2"], &["0", "1", "2"]),
        ("Job,10,20,30\na,12,30,40\nb,4,7,9\nc,6,2,8\n", &["a", "b", "c"], &["10", "20", "30"]),
        ("Job,1,2,3\n1,12,30,40\n2,4,7,9\n3,6,2,8\n", &["1", "2", "3"], &["1", "2", "3"]),
        ("A,B,C,Job\n12,30,40,a\n4,7,9,b\n6,2,8,c\n", &["a", "b", "c"], &["A", "B", "C"]),
        ("Machine,a,b,c\nA,12,4,6\nB,30,7,2\nC,40,9,8\n", &["a", "b", "c"], &["A", "B", "C"]),
    ];
    for (table, jobs, machines) in cases {
        for (file, separator) in [("plant.csv", ","), ("plant.tsv", "\t"), ("plant", "\t")] {
            let (named, _) = one(file, table.replace(',', separator));
            assert_eq!(rows(&named), TIMES, "{table}");
            assert_eq!(named.labels.jobs, jobs, "{table}");
            assert_eq!(named.labels.machines, machines, "{table}");
        }
    }
}

#[test]
fn other_separators_are_found() {
    for text in [
        "Job Saw Drill Paint\nDoor 12 30 40\nChair 4 7 9\nDesk 6 2 8\n",
        "| Job | Saw | Drill | Paint |\n|---|---|---|---|\n| Door | 12 | 30 | 40 |\n| Chair | 4 | 7 | 9 |\n| Desk | 6 | 2 | 8 |\n",
        "sep=;\nDoor;12;30;40\nChair;4;7;9\nDesk;6;2;8\n",
        "\"Door; 90 x 200, oak\",12,30,40\n\"Chair\nred\",4,7,9\n#7,6,2,8\n",
        "1.2e+01 3.0e+01 4.0e+01\n4.0e+00 7.0e+00 9.0e+00\n6.0e+00 2.0e+00 8.0e+00\n",
    ] {
        assert_eq!(rows(&one("plant.txt", text).0), TIMES, "{text}");
    }
}

#[test]
fn decimals_are_scaled_exactly() {
    for text in
        ["a,0.1,1200\nb,2.25,0.07\n", "a;0,1;1.200\nb;2,25;0,07\n", "a,\"0,1\",1200\nb,\"2,25\",\"0,07\"\n"]
    {
        let (named, _) = one("plant.csv", text);
        assert_eq!(rows(&named), [[10, 120_000], [225, 7]], "{text}");
        assert_eq!(
            [120_000, 230, 7, 0].map(|value| named.labels.format(value)),
            ["1200", "2.3", "0.07", "0"]
        );
    }
    assert_eq!(one("plant.csv", "a,12.0,3.00\n").0.labels.decimals, 0);
}

#[test]
fn every_guess_is_noted() {
    let noted = |file, text: &str, jobs, machines, note| {
        let (named, notes) = one(file, text);
        assert_eq!((named.instance.jobs(), named.instance.machines()), (jobs, machines), "{text}");
        assert!(notes.contains(note), "{notes}\n{text}");
    };
    noted("a.csv", "3,2\n1,4\n2,2\n5,1\n", 4, 2, "if the first line gives the sizes");
    noted("a.txt", "12 30 40\n4 7 9\n", 2, 3, "no line gives the sizes");
    noted("a.csv", "1,5,3\n2,4,4\n3,6,1\n4,2,2\n", 4, 2, "was read as job numbers");
    noted("a.csv", "1,5,3\n2,4,4\n3,6,1\n", 3, 3, "was read as a machine");
    noted("a.csv", "Job,A,B,Total\na,1,2,3\nb,4,5,9\n", 2, 2, "column `Total` was not read");
    noted("a.csv", "Job,A,B,Yhteensä\na,1,2,3\nb,4,5,9\n", 2, 3, "sums of the others");
    noted("a.csv", "a,1,2\nb,4,5\nYhteensä,5,7\n", 3, 2, "sums of the others");
    noted("a.csv", ",J1,J2,J3\nM1,1,2,9\nM2,4,5,6\n", 3, 2, "a row for each machine");
    noted("a.csv", "Job,M2,M1\na,1,2\n", 1, 2, "in the table's order");
    noted("a.csv", ",1,2\na,5,3\nb,4,4\n", 2, 2, "read as names");
    noted("a.csv", "a;1,125;2\n", 1, 2, "decimal mark");
    assert_eq!(one("a.csv", format!("{HEADER}{BODY}")).1, "");
}

#[test]
fn a_stated_layout_settles_the_reading() {
    let size = |file, text, layout| {
        let instance = read(file, text, Some(layout)).unwrap().instances.remove(0).instance;
        (instance.jobs(), instance.machines())
    };
    assert_eq!(size("a.csv", "3,2\n1,4\n2,2\n5,1\n", Layout::JobMajor), (3, 2));
    assert_eq!(size("a.txt", "3 2\n1 4\n2 2\n5 1\n", Layout::Table), (4, 2));
    assert_eq!(size("a.txt", "12 30 40\n4 7 9\n", Layout::MachineMajor), (3, 2));
}

#[test]
fn faults_are_refused_with_line_and_cause() {
    for (header, above) in [(HEADER, 1), ("", 0)] {
        for (row, old) in [(1, "30,40"), (2, "7,9"), (3, "2,8")] {
            let faults = [
                ("-1,5", "`-1` is negative"),
                ("n/a,5", "`n/a` is not a number"),
                ("about 3,5", "`about 3` is not a number"),
                ("#REF!,5", "`#REF!` is not a number"),
                (",5", "missing"),
                ("5", "missing"),
                ("5,5,5", "surplus"),
                ("0.1234567,5", "decimal places"),
                ("\"1,200\",5", "decimals or thousands"),
                ("\"5,5", "never closed"),
            ];
            for (new, cause) in faults {
                assert_refused("bad.csv", &format!("{header}{}", BODY.replace(old, new)), above + row, cause);
            }
        }
    }
    let refused = |text: &str, line, cause| assert_refused("bad.csv", text, line, cause);
    refused(&format!("{HEADER}\n\nStool,,,\n{BODY}"), 4, "missing");
    refused(&format!("{HEADER}Stool,n/a,n/a,n/a\n{BODY}"), 2, "not a number");
    refused(&format!("{HEADER}Stool,ask,the,foreman\n{BODY}"), 2, "not a number");
    refused(&format!("{HEADER}{BODY}Sto"), 5, "missing");
    refused(&format!("Stool,ask,foreman,3\n{BODY}"), 1, "not a number");
    refused("A,B\nx,5\n3,4\n6,7\n", 2, "`x` is not a number");
    refused("Job,M1,M2,M3\na,1,2\nb,3,4\n", 2, "missing");
    refused("Job,A,B\na,1,2,3\nb,3,4,5\n", 2, "surplus");
    refused("Job,A,B,C\na,1,0:30,3\nb,3,1:15,5\n", 2, "`0:30` is not a number");
    refused("Job,Machine,Time\na,Saw,3\na,Paint,4\n", 2, "a row for each operation");
    refused("a,0.001,5000000\n", 1, "above the limit");
    assert_refused("bad", "12 3 4\n4 7 9\n", 2, "state the layout `table`");
    assert_refused("notes.txt", "name = x\nseeds = 5\nt = 1\n", 1, "found neither");
    assert_refused("campaign.toml", "seeds = 5\n", 1, "a campaign file");
    refused(HEADER, 1, "no rows of times");
    refused(&"1,".repeat(1001), 1, "machines must be from 1 to 1000");
    refused(&"1,2,3\n".repeat(50_001), 50_001, "jobs must be from 1 to 50000");
}
