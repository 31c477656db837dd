//! Headless Chromium, driven over WebDriver.

use serde_json::{Value, json};

use crate::{
    logged_after, start_logged,
    support::{Lab, Process, eventually},
};

pub struct Browser {
    session: String,
    _driver: Process,
}

fn post(url: &str, body: &Value) -> Value {
    let response = minreq::post(url).with_body(body.to_string()).with_timeout(120).send().unwrap();
    assert_eq!(response.status_code, 200, "{body}: {}", response.as_str().unwrap());
    serde_json::from_slice::<Value>(response.as_bytes()).unwrap()["value"].take()
}

impl Browser {
    pub fn start(lab: &Lab) -> Self {
        let mut driver = start_logged(lab, &["chromedriver", "--port=0"]);
        let port = logged_after(&mut driver, "successfully on port ");
        let profile = format!("--user-data-dir={}", lab.path("profile").display());
        let mut flags = vec![
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--window-size=1320,2400",
            &profile,
        ];
        // Chromium's sandbox refuses to start as root.
        flags.extend(rustix::process::geteuid().is_root().then_some("--no-sandbox"));
        let wanted =
            json!({ "goog:chromeOptions": { "args": flags }, "goog:loggingPrefs": { "browser": "WARNING" } });
        let sessions = format!("http://127.0.0.1:{}/session", port.trim_end_matches('.'));
        let session = post(&sessions, &json!({ "capabilities": { "alwaysMatch": wanted } }));
        Self { session: format!("{sessions}/{}", session["sessionId"].as_str().unwrap()), _driver: driver }
    }

    fn command(&self, path: &str, body: Value) -> Value {
        post(&format!("{}/{path}", self.session), &body)
    }

    pub fn open(&self, url: &str) {
        self.command("url", json!({ "url": url }));
    }

    pub fn evaluate(&self, expression: &str) -> Value {
        self.command("execute/sync", json!({ "script": format!("return {expression}"), "args": [] }))
    }

    /// The text of each visible element that matches.
    pub fn texts(&self, selector: &str) -> Vec<String> {
        let all = format!("[...document.querySelectorAll({})]", json!(selector));
        let texts = format!("{all}.filter(it => !it.closest('[hidden]')).map(it => it.textContent)");
        serde_json::from_value(self.evaluate(&texts)).unwrap()
    }

    #[track_caller]
    pub fn await_text(&self, selector: &str, phrase: &str) {
        let shows = || self.texts(selector).iter().any(|text| text.contains(phrase));
        eventually(&format!("`{phrase}` in {selector}"), shows);
    }

    fn element(&self, selector: &str) -> String {
        let found = self.command("element", json!({ "using": "css selector", "value": selector }));
        format!("element/{}", found.as_object().unwrap().values().next().unwrap().as_str().unwrap())
    }

    /// Tries again if the page replaces the element first.
    pub fn click(&self, selector: &str) {
        eventually(&format!("a click on {selector}"), || {
            let url = format!("{}/{}/click", self.session, self.element(selector));
            minreq::post(url).with_body("{}").send().unwrap().status_code == 200
        });
    }

    pub fn type_in(&self, selector: &str, text: &str) {
        let element = self.element(selector);
        self.command(&format!("{element}/clear"), json!({}));
        self.command(&format!("{element}/value"), json!({ "text": text }));
    }

    /// `light` or `dark`.
    pub fn prefer(&self, scheme: &str) {
        let features = json!({ "features": [{ "name": "prefers-color-scheme", "value": scheme }] });
        self.command("goog/cdp/execute", json!({ "cmd": "Emulation.setEmulatedMedia", "params": features }));
    }

    /// Script errors, failed requests and breaches of the content policy since the last call.
    pub fn complaints(&self) -> Value {
        self.command("se/log", json!({ "type": "browser" }))
    }
}

impl Drop for Browser {
    /// Killing the driver alone would leave Chromium running.
    fn drop(&mut self) {
        let _ = minreq::delete(&self.session).with_timeout(60).send();
    }
}
