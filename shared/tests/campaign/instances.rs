use std::fs;

use flowfleet_shared::campaign::{Campaign, FileError};

use crate::{names, neh2};

/// A campaign of `neh2` in a folder with these files.
fn beside(files: &[(&str, &str)], lines: &str) -> Result<Campaign, FileError> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in
        files.iter().chain([&("c.toml", &*format!("name = 'c'\nalgorithms = 'neh2'\n{lines}"))])
    {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    Campaign::load(&folder.path().join("c.toml"))
}

fn best_known(campaign: &Campaign) -> Vec<Option<u64>> {
    campaign.instances.iter().map(|entry| entry.best_known).collect()
}

#[test]
fn factories_multiply_some_instances_and_filter_others() {
    let campaign = neh2("instances = ['TA031', 'ta001_2', 'ta002_4', 'ta031_3']\nfactories = [1, 2, 3]");
    assert_eq!(names(&campaign), ["ta031", "ta031_2", "ta031_3", "ta001_2"]);
    assert_eq!(campaign.notes, ["`factories` leaves no instance of `ta002_4`"]);
    assert_eq!(neh2("instances = 'dpfsp-large'\nfactories = 7").instances.len(), 120);
}

#[test]
fn widening_a_generated_set_keeps_its_instances() {
    let small = neh2("generate = { sizes = '4x2', factories = 3, seed = 9 }");
    let wide =
        neh2("[[generate]]\njobs = [3, 4]\nmachines = 2\nfactories = [2, 3]\nreplicates = 2\nseed = 9");
    assert_eq!(names(&small), ["gen-4x2-1_3"]);
    assert_eq!(wide.instances.len(), 8);
    assert_eq!(wide.instances[6].named, small.instances[0].named);
    assert_ne!(wide.instances[4].named.instance.times(), wide.instances[6].named.instance.times());
    assert_eq!(
        small.instances[0].named.instance.times(),
        [56, 53, 71, 83, 39, 39, 32, 61],
        "files that are shared must keep their instances"
    );
}

#[test]
fn the_campaigns_factories_share_one_generated_matrix() {
    let campaign =
        neh2("factories = [2, 3]\ngenerate = { name = 'u', jobs = 30, machines = 3, times = [40, 60] }");
    assert_eq!(names(&campaign), ["u-30x3-1_2", "u-30x3-1_3"]);
    let [two, three] = [0, 1].map(|place| campaign.instances[place].named.instance.times());
    assert_eq!(two, three);
    assert!(two.iter().all(|time| (40..=60).contains(time)));
}

#[test]
fn files_are_found_beside_the_campaign_and_read_in_its_layout() {
    let files = [("data/a.txt", "2 2\n1 2\n3 4\n"), ("b.txt", "2 2\n5 6\n7 8\n")];
    let lines =
        "layout = 'job-major'\ninstances = ['data/*.txt', { file = 'b.txt', layout = 'machine-major' }]";
    let campaign = beside(&files, lines).unwrap();
    let times: Vec<_> = campaign.instances.iter().map(|entry| entry.named.instance.times()).collect();
    assert_eq!(times, [[1, 2, 3, 4], [5, 7, 6, 8]]);
}

#[test]
fn instances_end_up_distinct_in_name_and_content() {
    let (first, second) = ("3 2\n1 2 3\n4 5 6\n", "3 2\n9 2 3\n4 5 6\n");
    let files = [("a/x.txt", first), ("b/x.txt", second), ("copy.txt", first)];
    let campaign = beside(&files, "instances = ['a/x.txt', 'b/x.txt', 'copy.txt']").unwrap();
    let [kept, renamed] = names(&campaign)[..] else { panic!("{:?}", names(&campaign)) };
    assert!(kept == "x" && renamed.starts_with("x~"), "{renamed}");
    assert_eq!(campaign.notes.last().unwrap(), "copy is the same problem as x and is left out");
}

#[test]
fn a_bad_instance_file_is_named_with_both_lines() {
    let error =
        beside(&[("bad.txt", "3 2\n1 2 3\n4 -5 6\n")], "instances = 'bad.txt'").unwrap_err().to_string();
    assert!(error.contains("c.toml, line 3: ") && error.contains("bad.txt, line 3: "), "{error}");
}

#[test]
fn own_values_replace_or_add_to_the_published_ones() {
    assert_eq!(best_known(&neh2("instances = 'ta001..ta002'")), [Some(1278), Some(1359)]);
    let files = [
        ("plant.csv", "job,saw,drill\nA,1.5,2\nB,3,0.25\nC,1,1\n"),
        ("best.csv", "instance,best\nta002,1300\nplant,9\n"),
    ];
    let lines = "instances = ['ta001..ta003', 'plant.csv']\nbest_known = ['best.csv', { TA001 = 1200, plant = 5.75 }]";
    assert_eq!(best_known(&beside(&files, lines).unwrap()), [Some(1200), Some(1300), Some(1081), Some(575)]);

    let error = beside(&files, "instances = 'ta005'\nbest_known = 'best.csv'").unwrap_err().to_string();
    assert!(
        error.contains("line 4: ") && error.contains("names none of the campaign's instances"),
        "{error}"
    );
}
