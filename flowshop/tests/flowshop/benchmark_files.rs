use flowfleet_flowshop::{Layout, taillard, to_naderi_ruiz, uniform};

use crate::{assert_refused, one, read, rows};

const TIMES: [[u32; 3]; 4] = [[54, 79, 16], [83, 3, 89], [15, 11, 49], [71, 99, 15]];
const BY_MACHINE: &str = "54 83 15 71\n79 3 11 99\n16 89 49 15\n";
const BY_JOB: &str = "54 79 16\n83 3 89\n15 11 49\n71 99 15\n";
const PAIRS: &str = "0 54 1 79 2 16\n0 83 1 3 2 89\n0 15 1 11 2 49\n0 71 1 99 2 15\n";
const PAIRS_FROM_1: &str = "1 54 2 79 3 16\n1 83 2 3 3 89\n1 15 2 11 3 49\n1 71 2 99 3 15\n";
const TAILLARD: &str = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n\
                        4 3 873654221 380 340\nprocessing times :\n";

#[test]
fn every_header_goes_with_every_matrix_and_every_ending() {
    let headers = [
        ("4 3\n", None),
        ("4\n3\n", None),
        ("4,3\n", None),
        (TAILLARD, None),
        ("4 3 380 340\n", None),
        ("4 3\n380 340\n", None),
        ("4 3\n380\n340\n", None),
        ("4 3\n380\n", None),
        ("4 3\nseed\n873654221\n", None),
        ("4 3\nupper bound: 380\nlower bound: 340\n", None),
        ("# made in 2020\n% by hand\n\n4 3  // jobs, machines\n-----\n", None),
        ("jobs\n4\nmachines\n3\ntimes\n", None),
        ("machines jobs\n3 4\n", None),
        ("jobs: 4\nmachines: 3\n", None),
        ("4 jobs, 3 machines\n", None),
        ("4 jobs, 3 machines\n4 3\n", None),
        ("Plant with 3 machines and 4 jobs\n4 3\n", None),
        ("4 3 (jobs, machines)\n", None),
        ("4 3\n2\n", Some(2)),
        ("4 3\n1\n", Some(1)),
        ("4 3\n12\n", Some(12)),
        ("4\n3\n2\n", Some(2)),
        ("4 3\n2\n250 200\n", Some(2)),
        ("4 3\nfactories: 2\n", Some(2)),
        ("n = 4, m = 3, F = 2\n", Some(2)),
    ];
    for (header, factories) in headers {
        for matrix in [BY_MACHINE, BY_JOB, PAIRS, PAIRS_FROM_1] {
            for ending in ["", "\n\nEOF\n", "Duedate\n200\n300\n250\n400\n", "380 340\n", "Setup\n1 2 3 4\n"]
            {
                let text = format!("{header}{matrix}{ending}");
                let (named, _) = one("plant", &text);
                assert_eq!(rows(&named), TIMES, "{text}");
                assert_eq!(named.states_factories.then(|| named.instance.factories()), factories, "{text}");
            }
        }
    }
}

#[test]
fn rows_may_be_wrapped_captioned_or_parted_by_commas() {
    for text in [
        "4 3\nMachine 1:\n54 83 15 71\nMachine 2:\n79 3 11 99\nMachine 3:\n16 89 49 15\n",
        "4,3\n54,83,15,71\n79,3,11,99\n16,89,49,15\n",
        "4;3;;\n54;83;15;71\n79;3;11;99\n16;89;49;15\n",
    ] {
        assert_eq!(rows(&one("plant.csv", text).0), TIMES, "{text}");
    }
    let (wrapped, notes) = one("plant", "4 3\n54 83\n15 71\n79 3\n11 99\n16 89\n49 15\n");
    assert_eq!(rows(&wrapped), TIMES);
    assert!(notes.contains("wrapped"), "{notes}");
}

#[test]
fn a_square_matrix_follows_its_header_and_says_so() {
    let matrix = "1 2 3\n4 5 6\n7 8 9\n";
    let (named, notes) = one("square.txt", format!("3 3\n{matrix}"));
    assert_eq!(rows(&named)[0], [1, 4, 7]);
    assert!(notes.contains("square") && notes.contains("`job-major`"), "{notes}");

    let (named, notes) = one("square.txt", format!("3\n3\n{matrix}"));
    assert_eq!(rows(&named)[0], [1, 2, 3]);
    assert!(notes.contains("`machine-major`"), "{notes}");

    let stated = read("square.txt", format!("3 3\n{matrix}"), Some(Layout::JobMajor)).unwrap();
    assert_eq!(rows(&stated.instances[0])[0], [1, 2, 3]);
    assert!(stated.notes.is_empty());
}

#[test]
fn a_stated_layout_is_not_second_guessed() {
    assert!(read("plant", format!("4 3\n{BY_MACHINE}"), Some(Layout::Pairs)).is_err());
    assert!(read("plant", format!("4 3\n{PAIRS}"), Some(Layout::JobMajor)).is_err());
    assert!(read("plant", format!("4 3\n{BY_JOB}"), Some(Layout::MachineMajor)).is_err());
}

#[test]
fn several_instances_have_their_own_names_or_their_positions() {
    let names = |text: String| -> Vec<_> {
        read("set.txt", text, None).unwrap().instances.into_iter().map(|named| named.name).collect()
    };
    assert_eq!(names(format!("{TAILLARD}{BY_MACHINE}").repeat(2)), ["set#1", "set#2"]);
    assert_eq!(names(format!("4 3\n2\n{PAIRS}\n").repeat(2)), ["set#1", "set#2"]);
    assert_eq!(names(format!("best known: 380\n4 3\n{BY_MACHINE}").repeat(2)), ["set#1", "set#2"]);
    let block = |name| format!("+++\n instance {name}\n+++\nA 4x3 instance (number 1)\n4 3\n{PAIRS}");
    assert_eq!(
        names(format!("Some prose, 1978.\n{}{}+++ END +++\n", block("a1"), block("B2"))),
        ["a1", "B2"]
    );
}

#[test]
fn faults_are_refused_with_line_and_cause() {
    let refused = |text: String, line, cause| assert_refused("bad.txt", &text, line, cause);
    refused(format!("4 3\n{}", PAIRS.replace("0 83 1 3", "1 83 0 3")), 3, "job shop");
    refused(format!("4 3\n{}", PAIRS.replace("0 83 1 3", "0 83 0 3")), 3, "each of the 3 machines once");
    for (matrix, line) in [(BY_MACHINE, 3), (BY_JOB, 5), (PAIRS, 5)] {
        refused(format!("4 3\n{}", matrix.replace("99", "-99")), line, "`-99` is negative");
        refused(format!("4 3\n{}", matrix.replace("99", "9x")), line, "`9x` is not a number");
        refused(format!("4 3\n{}", matrix.replace(" 99", "")), line, "missing");
        refused(format!("4 3\n{}", matrix.replace("99", "99 1")), line, "too many");
        refused(format!("4 3\n{}", matrix.replace("99", "1000000001")), line, "above the limit");
    }
    refused(format!("4 3\n{}", BY_MACHINE.replacen(" 71", "", 1)), 2, "missing");
    refused(format!("4 3\n{BY_MACHINE}1 2 3 4\n"), 5, "surplus");
    refused(format!("4 3\n{BY_MACHINE}7\n"), 5, "surplus");
    refused(format!("4 3\n1 2\n{BY_MACHINE}"), 2, "neither");
    refused(format!("4 3\n0\n{PAIRS}"), 2, "factories must be from 1");
    refused(format!("4 3\n99999\n{PAIRS}"), 2, "factories must be from 1");
    refused("4 3\n54 83 15 71\n79 3 11 99\nDue dates\n16 89 49 15\n".into(), 4, "a row is missing");
    refused(format!("plant 4 3\n{BY_MACHINE}"), 1, "`plant` is not a number");
    refused("4 9\n1 2 3 4 5\n".into(), 2, "expected 4 numbers");
    refused("0 3\n".into(), 1, "jobs must be from 1");
    refused("4000000000 3\n1 2 3\n".into(), 1, "jobs must be from 1 to 50000");
    refused("50000 1000\n1 2\n".into(), 1, "operations must be from 1");
    refused(" \n".into(), 1, "empty");
}

/// With twice as many jobs as machines, half a file of pairs has the shape of a whole machine-major one.
#[test]
fn no_cut_between_numbers_leaves_a_readable_file() {
    let by_machine = |text: &mut String, instance: &flowfleet_flowshop::Instance| {
        for times in instance.machine_major() {
            *text += &(times.map(|time| format!(" {time}")).collect::<String>() + "\n");
        }
    };
    for instance in
        [uniform(10, 5, 1..=99, 1).unwrap(), uniform(4, 2, 1..=99, 1).unwrap(), taillard(1).unwrap()]
    {
        let pairs = to_naderi_ruiz(&instance);
        let mut plain = format!("{} {}\n", instance.jobs(), instance.machines());
        by_machine(&mut plain, &instance);
        let captioned = format!(
            "{}{}",
            TAILLARD.replace("4 3", plain.lines().next().unwrap()),
            plain.split_once('\n').unwrap().1
        );
        for text in [pairs.replacen("\n1\n", "\n", 1), pairs, plain, captioned] {
            assert_eq!(one("whole", &text).0.instance, instance);
            for (cut, _) in text.trim_end().match_indices(char::is_whitespace) {
                assert!(read("cut", &text[..cut], None).is_err(), "{}", &text[..cut]);
            }
        }
    }
}

#[test]
fn a_later_instance_that_is_cut_off_is_not_dropped() {
    let first = format!("{TAILLARD}{BY_MACHINE}");
    assert_refused("set", &format!("{first}{TAILLARD}"), 8, "cut off");
    assert_refused("set", &format!("{first}{TAILLARD}54 83 15 71\n"), 10, "cut off");
    assert_refused("set", &format!("4 3\n{PAIRS}4 3\n0 54 1 79 2 16\n"), 7, "cut off");
    assert_refused("set", &format!("instance a\n4 3\n{PAIRS}instance b\n"), 7, "cut off");
}

#[test]
fn what_is_written_for_external_solvers_reads_back() {
    for (jobs, machines, factories) in [(1, 1, 1), (2, 1, 3), (1, 2, 7), (4, 2, 2), (3, 3, 2), (2, 2, 10)] {
        let instance = uniform(jobs, machines, 0..=9, 3).unwrap().with_factories(factories).unwrap();
        assert_eq!(one("written", to_naderi_ruiz(&instance)).0.instance, instance);
    }
}
