use std::{fs, path::Path};

use flowfleet_flowshop::{Objective, best_known, limits, load, taillard, to_naderi_ruiz};

fn names(source: &str, folder: &Path) -> Result<Vec<String>, String> {
    let loaded = load(source, folder, None).map_err(|error| error.to_string())?;
    Ok(loaded.instances.into_iter().map(|named| named.name).collect())
}

#[test]
fn built_in_names_have_one_spelling() {
    let names = |source| names(source, Path::new(""));
    assert_eq!(names("TA31_2").unwrap(), ["ta031_2"]);
    assert_eq!(names("ta009..Ta011").unwrap(), ["ta009", "ta010", "ta011"]);
    assert_eq!(names("ta001_6..ta002_7").unwrap(), ["ta001_6", "ta001_7", "ta002_6", "ta002_7"]);
    for (source, cause) in [
        ("ta121", "ta001 to ta120"),
        ("ta000", "ta001 to ta120"),
        ("ta002..ta001", "backwards"),
        ("ta001..ta002_2", "both ends"),
        ("ta001_0", "factories must be from 1"),
        ("tailard", "did you mean `taillard`"),
        ("dpfsp", "did you mean `dpfsp-large`"),
        ("missing.txt", "missing.txt: there is no such file"),
    ] {
        assert!(names(source).unwrap_err().contains(cause), "{source}");
    }
}

#[test]
fn a_number_of_factories_shows_in_the_name() {
    let renamed = |source, factories| {
        load(source, Path::new(""), None).unwrap().instances[0].with_factories(factories).unwrap().name
    };
    assert_eq!([renamed("ta031", 2), renamed("ta031_2", 3)], ["ta031_2", "ta031_3"]);
    assert_eq!([renamed("ta031", 1), renamed("ta031_2", 1)], ["ta031", "ta031"]);
}

#[test]
fn files_are_found_by_name_glob_folder_and_position() {
    let folder = tempfile::Builder::new().prefix("odd [name]").tempdir().unwrap();
    let text = |number| to_naderi_ruiz(&taillard(number).unwrap());
    for (file, content) in [
        ("a/One.txt", text(1)),
        ("a/two#2.txt", text(2)),
        ("a/.hidden", "litter".into()),
        ("b/One.txt", text(3)),
        ("set", format!("instance car1\n{}instance car2\n{}", text(4), text(5))),
    ] {
        let path = folder.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    let names = |source| names(source, folder.path());
    for source in ["a", "a/*.TXT"] {
        assert_eq!(names(source).unwrap(), ["One", "two#2"]);
    }
    assert_eq!(names("A/one.txt").unwrap(), ["One"]);
    assert_eq!(names("*/One.txt").unwrap(), ["a/One.txt", "b/One.txt"]);
    for source in ["set#2", "set#CAR2", "set#ta005"] {
        assert_eq!(names(source).unwrap(), ["car2"]);
    }
    assert!(names("set#3").unwrap_err().contains("from 1 to 2"));
    assert!(names("*.csv").unwrap_err().contains("no file matches"));

    let renamed = &load("b/One.txt", folder.path(), None).unwrap().instances[0];
    assert_eq!(best_known(&renamed.instance, Objective::Makespan), Some(1081));
}

#[test]
fn a_file_beyond_the_limit_is_not_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(limits::FILE_BYTES + 1).unwrap();
    let error = names(file.path().to_str().unwrap(), Path::new("")).unwrap_err();
    assert!(error.contains("larger than the limit of 64 MiB"), "{error}");
}
