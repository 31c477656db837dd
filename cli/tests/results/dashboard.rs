//! The dashboard's server, without a browser.

use std::{fs, net::TcpListener};

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::{
    assert_says, logged_after, small_campaign, start_logged,
    support::{ACCESS, FLOWFLEET, Lab},
};

struct Site {
    address: String,
    token: String,
}

impl Site {
    /// `link` lacks its `http://`.
    fn at(link: &str) -> Self {
        let (address, token) = link.split_once("/?token=").unwrap();
        Self { address: address.to_owned(), token: token.to_owned() }
    }

    fn ask(&self, path: &str, sql: Option<&str>) -> (u16, String) {
        let joint = if path.contains('?') { '&' } else { '?' };
        let url = format!("http://{}/{path}{joint}token={}", self.address, self.token);
        let request = sql.map_or(minreq::get(&url), |sql| minreq::post(&url).with_body(sql));
        let response = request.with_timeout(120).send().unwrap();
        (response.status_code, response.as_str().unwrap().to_owned())
    }

    fn json(&self, path: &str, sql: Option<&str>) -> Value {
        let (status, body) = self.ask(path, sql);
        assert_eq!(status, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }
}

#[test]
fn nothing_is_served_without_the_dashboards_own_token() {
    let lab = small_campaign();
    let mut coordinator = lab.serve("--dashboard 0");
    let site = Site::at(&logged_after(&mut coordinator, "http://"));
    let access = fs::read_to_string(lab.path(ACCESS)).unwrap();
    assert!(site.address.starts_with("127.0.0.1:") && !access.contains(&site.token));
    let is_secret = |word: &&str| word.len() == 64 && word.chars().all(|digit| digit.is_ascii_hexdigit());
    let coordinators = access.split('"').find(is_secret).unwrap();

    let requests = ["", "api/status", "api/means?campaign=small", "api/runs?campaign=small", "api/runs/1"];
    for (path, sql) in requests.map(|path| (path, None)).into_iter().chain([("api/sql", Some("SELECT 1"))]) {
        assert_eq!(site.ask(path, sql).0, 200, "{path}");
        for token in ["", &site.token[1..], coordinators] {
            let stranger = Site { address: site.address.clone(), token: token.to_owned() };
            assert_eq!(stranger.ask(path, sql).0, 401, "{path}");
        }
    }
    assert_eq!(minreq::get(format!("http://{}/", site.address)).send().unwrap().status_code, 401);
}

#[test]
fn a_database_is_shown_afterwards_and_cannot_be_changed() {
    let lab = small_campaign();
    let mut dashboard = start_logged(&lab, &[FLOWFLEET, "dashboard"]);
    let site = Site::at(&logged_after(&mut dashboard, "http://"));
    assert_eq!(site.json("api/status", None)["campaigns"][0]["done"], 24);
    assert_says(site.json("api/means?campaign=small", None)["html"].as_str().unwrap(), "by factories");

    let page = site.json("api/runs?campaign=small", None);
    assert_eq!((&page["runs"][0]["run_id"], &page["has_older"]), (&json!(24), &json!(true)));
    let older = site.json("api/runs?campaign=small&before=13", None);
    assert_eq!((&older["runs"][11]["run_id"], &older["has_older"]), (&json!(1), &json!(false)));
    let found = site.json("api/runs?campaign=small&find=BSIG+ta002_3", None);
    assert_eq!(found["runs"].as_array().unwrap().len(), 2);
    assert_eq!(site.ask("api/runs/99", None).0, 400);

    for sql in ["DELETE FROM run", "ATTACH 'other.db' AS other", "SELECT 1; DROP TABLE run"] {
        let (status, message) = site.ask("api/sql", Some(sql));
        assert_eq!(status, 400, "{sql}");
        assert_says(&message, "only reading is allowed");
    }
    let endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n";
    let first = site.json("api/sql", Some(endless));
    assert_eq!(
        (&first["rows"][499], &first["rows"][500], &first["truncated"]),
        (&json!([500]), &json!(null), &json!(true))
    );
    assert!(lab.count("runs") == 24 && !lab.path("other.db").exists());

    dashboard.signal(Signal::INT);
    dashboard.wait().expect(130);
}

#[test]
fn a_bad_address_or_database_is_refused_before_anything_is_made() {
    let lab = Lab::new();
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    lab.run(&format!("serve --dashboard {}", taken.local_addr().unwrap())).expect(2).says("cannot listen on");
    lab.run("dashboard").expect(2).says("no database");
    assert!(!lab.path("flowfleet.db").exists());
}
