//! The dashboard and the HTML report as a browser shows them.

use serde_json::json;

use crate::{
    AWKWARD, assert_says,
    browser::Browser,
    logged_after,
    support::{Lab, eventually},
};

/// Submits a campaign that outlasts the test, and one that fails. [`AWKWARD`] names all that it can.
fn submit_campaigns(lab: &Lab) {
    let cell = format!("\"{}\"", AWKWARD.replace('"', "\"\""));
    lab.write("<i>&plant.csv", format!("job,{cell},drill\n{cell},90,80\nb,3,4\nc,5,1\n"));
    let (name, complaint) =
        (json!(AWKWARD), json!(format!("echo {} >&2; exit 3", shlex::try_quote(AWKWARD).unwrap())));
    lab.write("solvers.toml", format!("[broken]\ncommand = ['sh', '-c', {complaint}]"));
    lab.campaign("failing", "instances = 'ta001'\nalgorithms = 'external:broken'\ncpu_ms = 100");
    let keys = "instances = ['*plant.csv', 'ta001_2..ta002_3', 'ta031_2']\n\
                algorithms = ['neh2', 'bsig', 'ig1s']\ncpu_ms = 20\nseeds = 3000";
    lab.write("long.toml", format!("name = {name}\n{keys}"));
    lab.ok("submit failing.toml");
    lab.ok("submit long.toml");
}

/// Nothing that a name spells became an element, and the page asked nobody else for anything.
fn assert_self_contained(browser: &Browser, scripts: usize) {
    assert_eq!(browser.texts("script, img, i").len(), scripts);
    let outside = "performance.getEntriesByType('resource').filter(it => !it.name.startsWith(location.origin + '/api/'))";
    assert_eq!(browser.evaluate(outside), json!([]));
    assert_eq!(browser.complaints(), json!([]));
}

/// The text of a plot must stand out from its card in both themes.
fn assert_legible(browser: &Browser) {
    let brightness = |selector: &str, property: &str| {
        let style = format!("getComputedStyle(document.querySelector('{selector}')).{property}");
        browser.evaluate(&format!("Number({style}.match(/\\d+/g)[1])")).as_i64().unwrap()
    };
    for (scheme, sign) in [("dark", 1), ("light", -1)] {
        browser.prefer(scheme);
        let contrast = brightness("figure svg > text", "color") - brightness("figure", "backgroundColor");
        assert!(sign * contrast > 150, "{scheme}: {contrast}");
    }
}

#[test]
#[ignore = "needs Chromium and chromedriver"]
fn the_dashboard_and_the_html_report_follow_a_live_campaign() {
    let lab = Lab::new();
    let mut coordinator = lab.serve("--dashboard 127.0.0.1:0");
    let link = logged_after(&mut coordinator, "Dashboard: ");
    let browser = Browser::start(&lab);
    browser.open(&link);
    browser.await_text("#empty", "no campaign yet");

    submit_campaigns(&lab);
    browser.await_text("#campaigns a", AWKWARD);
    browser.click("#campaigns a:last-child");
    browser.await_text("#name", AWKWARD);
    browser.await_text("#warnings", "no worker is connected");
    browser.await_text("#means", "nothing to compare");

    let quoted = shlex::try_quote(AWKWARD).unwrap();
    let _worker = lab.worker(&format!("--slots 1 --solvers solvers.toml --name {quoted}"));
    browser.await_text("#workers td", AWKWARD);
    browser.await_text("#means td", "50x5");
    let figures = || browser.texts("#figures dd");
    let before = figures();
    eventually("progress and a time left", || figures()[0] != before[0] && figures()[1].contains("min"));

    browser.type_in("#find", "plant bsig");
    eventually("the search", || {
        let rows = browser.texts("#runs tbody tr");
        rows.len() > 1 && rows.iter().all(|row| row.contains("<i>&plantbsig"))
    });
    browser.click("#runs tbody tr");
    browser.await_text("#gantt text", "bsig on <i>&plant, makespan");
    browser.await_text("#gantt title", &format!("Job {AWKWARD} on {AWKWARD}"));
    browser.await_text("#convergence text", "bsig");

    browser.type_in("#sql", "SELECT campaign AS '<i>' FROM campaigns");
    browser.click("#execute");
    browser.await_text("#result td", AWKWARD);
    assert_legible(&browser);

    browser.click("#campaigns a");
    browser.await_text("#failures td", AWKWARD);
    assert_self_contained(&browser, 1);

    lab.ok(&format!("report {quoted} --by instance --out report.html"));
    browser.open(&format!("file://{}", lab.path("report.html").display()));
    assert_eq!(browser.texts("h1"), [AWKWARD]);
    let page = browser.texts("main").concat();
    for phrase in ["The campaign is unfinished", "<i>&plant", "Wilcoxon", "Friedman", "ANOVA", "We minimised"]
    {
        assert_says(&page, phrase);
    }
    let drawn =
        "[...document.querySelectorAll('figure svg')].filter(it => it.getBoundingClientRect().height > 200)";
    assert_eq!(browser.evaluate(&format!("{drawn}.length")), 5);
    assert_legible(&browser);
    assert_self_contained(&browser, 0);

    browser.open(&link);
    browser.type_in("#sql", "DELETE FROM run");
    browser.click("#execute");
    browser.await_text("#outcome", "only reading is allowed");
    coordinator.kill();
    browser.await_text("#problem", "flowfleet has stopped");
}
