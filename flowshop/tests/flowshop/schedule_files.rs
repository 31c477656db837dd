use flowfleet_flowshop::{Labels, Objective, ReadError, ScheduleError, ScheduleFile};

fn parse(text: &str, names: &[&str]) -> Result<ScheduleFile, ReadError> {
    let mut labels = Labels::default();
    labels.jobs = names.iter().map(|&name| name.to_owned()).collect();
    ScheduleFile::parse(text.as_bytes(), &labels)
}

#[test]
fn usual_spellings_give_the_same_schedule() {
    for text in [
        "3 1\n2 4\n",
        "# mine\n3, 1\r\n\r\n2\t4  # second\r\n",
        "Factory 1: J3 -> J1\nFactory 2: J2 -> J4",
        "sep=;\n3;1\n2;4\n;\n;\n",
        "3 1; 2 4",
        "[3, 1]\n[2, 4]\n",
        "[[3, 1], [2.0, \"4\"]]",
        "```json\n{\"schedule\": [[3, 1], [2, 4]], \"other\": null}\n```",
        "[{\"schedule\": \"[[3,1],[2,4]]\"}]",
    ] {
        assert_eq!(parse(text, &[]).unwrap().sequences, [[3, 1], [2, 4]], "{text}");
    }
    assert_eq!(parse("[2, 1]", &[]).unwrap().sequences, [[2, 1]]);
    assert_eq!(parse("2 1\n-\n", &[]).unwrap().sequences, [vec![2, 1], vec![]]);
}

#[test]
fn json_carries_its_claims() {
    let file =
        parse(r#"{"factories": 2, "objective": "flowtime", "value": 7.5, "schedule": [[1]]}"#, &[]).unwrap();
    assert_eq!((file.factories, file.objective, file.value), (Some(2), Some(Objective::Flowtime), Some(7.5)));
}

#[test]
fn jobs_may_go_by_their_names() {
    let names = ["Door frame", "Chair, red", "Desk"];
    for text in [
        "Desk, Door frame, \"Chair, red\"",
        "Desk;Door frame;\"Chair, red\"",
        "3 1 2",
        "DESK\tdoor frame\t2",
        r#"["Desk", "Door frame", 2]"#,
    ] {
        assert_eq!(parse(text, &names).unwrap().sequences, [[3, 1, 2]], "{text}");
    }
    assert_eq!(parse("17 5", &["5", "17"]).unwrap().sequences, [[2, 1]]);
    let doubtful = parse("1 2", &["2", "1"]).unwrap();
    assert_eq!((doubtful.sequences, doubtful.notes.len()), (vec![vec![2, 1]], 1));
    assert_eq!(parse("[1, 2]", &["2", "1"]).unwrap().sequences, [[1, 2]]);
    assert!(parse("a a", &["a", "a"]).unwrap_err().cause.contains("several jobs"));
}

#[test]
fn faults_are_refused_with_line_and_cause() {
    for (text, line, cause) in [
        ("1 2\n3 x\n", 2, "`x` is not the number or the name of a job"),
        ("1 -2\n", 1, "negative"),
        ("1 2.5\n", 1, "not a whole number"),
        ("{\n\"schedule\": [[1, 2", 2, "EOF"),
        ("{\"value\": 3}", 1, "missing field `schedule`"),
        ("\n", 1, "no schedule"),
    ] {
        let error = parse(text, &[]).unwrap_err();
        assert!(error.line == Some(line) && error.cause.contains(cause), "{error}");
    }
    assert_eq!(parse("0 1", &[]).unwrap().schedule(), Err(ScheduleError::JobZero));
}
