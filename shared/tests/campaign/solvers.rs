use flowfleet_shared::campaign::{Piece, Solvers};

fn parse(text: &str) -> Result<Solvers, String> {
    Solvers::parse(text.as_bytes(), "lab/solvers.toml".as_ref()).map_err(|error| error.to_string())
}

fn pieces(word: &str) -> Vec<Piece> {
    parse(&format!("[a]\ncommand = ['p', '{word}']")).unwrap().programs["a"].arguments[0].clone()
}

fn text(text: &str) -> Piece {
    Piece::Text(text.to_owned())
}

#[test]
fn a_solver_has_a_command_and_limits() {
    let solvers =
        parse("[mine]\ncommand = ['./mine', '{instance}', 4, '']\nmemory_mb = 64\nfiles = 'lib.py'").unwrap();
    assert!(solvers.folder.is_absolute() && solvers.folder.ends_with("lab"));
    let mine = &solvers.programs["mine"];
    assert_eq!(mine.executable, "./mine");
    assert_eq!(mine.arguments, [vec![Piece::Instance], vec![text("4")], vec![]]);
    assert_eq!((mine.memory_mb, mine.output_mb, mine.files.len()), (Some(64), None, 1));
}

#[test]
fn placeholders_stand_anywhere_and_other_braces_are_text() {
    assert_eq!(
        pieces("--f={factories}/{param.a_b}"),
        [text("--f="), Piece::Factories, text("/"), Piece::Parameter("a_b".into())]
    );
    assert_eq!(pieces(r#"{"seed": {seed}}"#), [text(r#"{"seed": "#), Piece::Seed, text("}")]);
    for plain in [r#"echo {"schedule": [[1]]} ${HOME} {} { x"#, "for i in {1..9}; do :; done", "{"] {
        assert_eq!(pieces(plain), [text(plain)]);
    }
    assert_eq!(pieces("{{seed}}{{other}}"), [text("{seed}{other}")]);
}

#[test]
fn mistakes_are_refused_with_their_line() {
    for (file, cause) in [
        (
            "[a]\ncommand = ['p', '{limit}']",
            "line 2: unknown placeholder `{limit}`; did you mean `{limit_ms}`?",
        ),
        ("[a]\ncomand = ['p']", "line 2: unknown key `comand`; did you mean `command`?"),
        ("[a]\ncommand = './p {instance}'", "line 2: no shell splits `command`"),
        ("[a]\ncommand = ['{param.program}']", "line 2: the first word"),
        ("[a]\ncommand = []", "line 2: `command` is an empty list"),
        ("\n[a]\nmemory_mb = 1", "line 2: `command` is missing"),
        ("command = ['p']", "line 1: `command` must stand under a solver's name"),
        ("['a b']\ncommand = ['p']", "line 1: `a b` cannot name"),
        ("# nothing", "lists no solver"),
    ] {
        let error = parse(file).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}
