use flowfleet_flowshop::{NamedInstance, Objective, References, taillard};

use crate::one;

#[test]
fn usual_tables_give_the_same_value() {
    for text in [
        "instance,best_known\nta001_2,746\nta002_2,768\n",
        "TA001_2.txt 746\nta002_2 768\n",
        "Our best, 2026\n\nName;Jobs;Factories;Best\nta001;20;2;746,0\nta001;20;3;575\nta002;20;2;\n",
        "makespan\tInstance\tflowtime\n746\tta001_2\t9000\n",
        "instance,objective,value\nta001_2,flowtime,9000\nta001_2,makespan,746\nta001_2,makespan,746\n",
        "problem,n,m,Ruiz 2019\nta001_2,20,5,746\nta002_2,20,5,n/a\n",
    ] {
        let references = References::parse(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(references.get("ta001_2", 2, Objective::Makespan), Some(746.0), "{text}");
        assert_eq!(references.get("ta001_4", 4, Objective::Makespan), None, "{text}");
        assert_eq!(references.get("ta001", 1, Objective::Makespan), None, "{text}");
    }
}

#[test]
fn a_column_of_makespans_is_no_reference_for_flowtime() {
    let references = References::parse(b"name,best_makespan\nta001,1278\n").unwrap();
    assert_eq!(references.get("ta001", 1, Objective::Flowtime), None);
}

#[test]
fn values_are_scaled_like_the_times_and_found_by_published_name() {
    let references = References::parse(b"plant,7.5\nta001,1270\n").unwrap();
    let value = |named: &NamedInstance| references.value_for(named, Objective::Makespan);
    assert_eq!(value(&one("plant.csv", "a,1.25,3\n").0), Ok(Some(750)));
    assert_eq!(value(&one("plant.csv", "a,1,3\n").0).unwrap_err().line, Some(1));
    assert_eq!(value(&NamedInstance::new("mine", taillard(1).unwrap())), Ok(Some(1270)));
}

#[test]
fn faults_are_refused_with_line_and_cause() {
    for (row, cause) in [
        ("b,-3", "negative"),
        ("b,0", "above 0"),
        ("b,about 7", "not a number"),
        ("b,#REF!", "not a number"),
        ("b,26,040", "surplus"),
        ("b,\"26,040\"", "decimals or thousands"),
        ("A,8", "another value on line 2"),
        (",8", "name is missing"),
    ] {
        let error = References::parse(format!("instance,best\na,7\n{row}\n").as_bytes()).unwrap_err();
        assert!(error.line == Some(3) && error.cause.contains(cause), "{error}");
    }
    assert!(References::parse(b"name,x,y\na,1,2\n").unwrap_err().cause.contains("which column"));
    assert!(References::parse(b"name,best\n").unwrap_err().cause.contains("no reference values"));
}
