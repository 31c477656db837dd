//! The token, TLS, and the standard gRPC services.

use std::{fs, os::unix::fs::PermissionsExt};

use flowfleet_proto::{Empty, coordinator_client::CoordinatorClient};
use flowfleet_shared::Access;
use serde_json::Value;
use tonic::{Code, Request, transport::Channel};
use tonic_health::pb::{
    HealthCheckRequest, health_check_response::ServingStatus, health_client::HealthClient,
};
use tonic_reflection::pb::v1::{
    ServerReflectionRequest, server_reflection_client::ServerReflectionClient,
    server_reflection_request::MessageRequest,
};

use crate::{
    TINY, lab_with,
    support::{ACCESS, Lab},
    timed,
};

fn access(lab: &Lab) -> Value {
    serde_json::from_slice(&fs::read(lab.path(ACCESS)).unwrap()).unwrap()
}

/// Writes the access file with one field changed, as `copy.access`.
fn copy_with(lab: &Lab, field: &str, value: Value) {
    let mut copy = access(lab);
    copy[field] = value;
    lab.write("copy.access", copy.to_string());
}

#[tokio::test]
async fn every_service_needs_the_token() {
    let lab = Lab::new();
    let _coordinator = lab.serve("");
    let access = Access::read(&lab.path(ACCESS)).unwrap();
    let channel =
        Channel::from_shared(format!("http://{}", access.address)).unwrap().connect().await.unwrap();
    let bare = CoordinatorClient::new(channel.clone()).ping(Empty {}).await;
    assert_eq!(bare.unwrap_err().code(), Code::Unauthenticated);
    let bare = HealthClient::new(channel.clone()).check(HealthCheckRequest::default()).await;
    assert_eq!(bare.unwrap_err().code(), Code::Unauthenticated);

    let with_token = |mut request: Request<()>| {
        request.metadata_mut().insert("authorization", access.token.header().parse().unwrap());
        Ok(request)
    };
    let service = "flowfleet.v1.Coordinator".to_owned();
    let health = HealthClient::with_interceptor(channel.clone(), with_token)
        .check(HealthCheckRequest { service })
        .await;
    assert_eq!(health.unwrap().get_ref().status(), ServingStatus::Serving);
    let message_request = Some(MessageRequest::ListServices(String::new()));
    let question = tokio_stream::once(ServerReflectionRequest { message_request, ..Default::default() });
    let answers =
        ServerReflectionClient::with_interceptor(channel, with_token).server_reflection_info(question).await;
    let listed = answers.unwrap().into_inner().message().await.unwrap();
    assert!(format!("{listed:?}").contains("flowfleet.v1.Coordinator"));
}

#[test]
fn a_wrong_token_opens_nothing() {
    let lab = lab_with(TINY);
    let _coordinator = lab.serve("");
    copy_with(&lab, "token", "0".repeat(64).into());
    for command in ["status", "submit c.toml", "sql 'select 1'", "worker", "backup b.db", "rotate-token"] {
        let ended = lab.run(&format!("{command} --coordinator copy.access")).says("refused the token");
        assert_ne!(ended.code, Some(0));
    }
    assert_eq!((lab.count("tasks"), lab.count("workers")), (0, 0));
}

#[test]
fn the_token_is_only_in_private_files_and_outlasts_a_restart() {
    let lab = lab_with(TINY);
    let run = lab.start(lab.command("run c.toml").env("FLOWFLEET_LOG", "trace")).wait().expect(0);
    let before = access(&lab);
    let token = before["token"].as_str().unwrap();
    assert!(token.len() >= 32 && !run.stderr.contains(token));
    for file in fs::read_dir(lab.root()).unwrap().flatten().filter(|file| file.path().is_file()) {
        let holds_it = String::from_utf8_lossy(&fs::read(file.path()).unwrap()).contains(token);
        assert_eq!(holds_it, file.metadata().unwrap().permissions().mode() & 0o777 == 0o600, "{file:?}");
    }
    let _coordinator = lab.serve("");
    assert_eq!(
        (&access(&lab)["token"], &access(&lab)["certificate"]),
        (&before["token"], &before["certificate"])
    );
}

#[test]
fn rotating_locks_out_copies_and_costs_running_tasks_nothing() {
    let lab = lab_with(&timed(2, 3_600_000));
    let _coordinator = lab.serve("");
    fs::copy(lab.path(ACCESS), lab.path("copy.access")).unwrap();
    let mut stale = lab.spawn("worker --coordinator copy.access --slots 1 --name stale");
    let mut current = lab.worker("--slots 1 --name current");
    lab.ok("submit c.toml");
    lab.await_count("running_tasks", 2);

    lab.ok("rotate-token");
    stale.await_log("refused the token");
    current.await_log("connected to the coordinator");
    lab.run("status --coordinator copy.access").says("refused the token");
    lab.await_count("workers WHERE name = 'stale' AND NOT connected", 1);
    assert_eq!(lab.column::<String>("SELECT worker FROM running_tasks"), ["current"]);
    assert_eq!(lab.count("tasks WHERE losses > 0"), 0);
}

#[test]
fn beyond_loopback_only_tls_with_the_right_certificate_is_spoken() {
    let (lab, stranger) = (lab_with(TINY), Lab::new());
    let _coordinators = (lab.serve("--listen 0.0.0.0:0 --advertise 127.0.0.1"), stranger.serve(""));
    let _worker = lab.worker("--slots 1");
    lab.ok(&format!("submit c.toml --wait --coordinator {ACCESS}"));
    copy_with(&lab, "tls", false.into());
    lab.run("status --coordinator copy.access").expect(1);
    copy_with(&lab, "certificate", access(&stranger)["certificate"].clone());
    lab.run("status --coordinator copy.access").expect(1).says("certificate");
}

#[test]
fn on_all_interfaces_the_access_file_names_the_host_and_run_does_not_depend_on_it() {
    let lab = lab_with(TINY);
    lab.ok("run c.toml --listen 0.0.0.0:0");
    let host = rustix::system::uname().nodename().to_string_lossy().into_owned();
    assert!(access(&lab)["address"].as_str().unwrap().starts_with(&format!("{host}:")));
}
