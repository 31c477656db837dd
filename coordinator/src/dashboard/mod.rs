//! A read-only web page on a database: progress, workers, results and a SQL box.

mod means;
mod rows;
mod runs;

use std::{io, net::SocketAddr, sync::Arc};

use axum::{
    Json, Router,
    extract::{Query, Request, State},
    http::{HeaderValue, StatusCode, header},
    middleware::{self, Next},
    response::{Html, IntoResponse, Response},
    routing::{get, post},
};
use rand::{TryRng, rngs::SysRng};
use serde::Deserialize;
use subtle::ConstantTimeEq;
use tokio::{net::TcpListener, sync::Semaphore};

use crate::{Error, Reader, Result, Status, blocking, credentials::with_port};

/// Queries from the SQL box that may run at once, since they share the coordinator's machine.
const QUERIES_AT_ONCE: usize = 2;

/// The dashboard's listener. Its token is its own, and gives no access to the coordinator.
#[derive(Debug)]
pub struct Dashboard {
    listener: TcpListener,
    address: SocketAddr,
    token: String,
    nonce: String,
}

/// What the handlers share.
struct Site {
    reader: Reader,
    token: String,
    page: String,
    policy: HeaderValue,
    means: means::Cache,
    queries: Arc<Semaphore>,
}

impl Dashboard {
    /// Listens on `HOST:PORT`, or on loopback if given only a port. Port 0 picks a free one.
    pub async fn bind(address: &str) -> Result<Self> {
        let refused = |cause| Error::Listen { address: address.to_owned(), cause };
        let complete = match address.trim_start_matches(':').parse::<u16>() {
            Ok(port) => format!("127.0.0.1:{port}"),
            Err(_) => with_port(address, 0),
        };
        let listener = TcpListener::bind(complete).await.map_err(refused)?;
        let address = listener.local_addr().map_err(refused)?;
        if !address.ip().to_canonical().is_loopback() {
            tracing::warn!(
                "the dashboard is plain HTTP: off a trusted network, keep it on loopback and use `ssh -L`"
            );
        }
        Ok(Self { listener, address, token: secret().map_err(refused)?, nonce: secret().map_err(refused)? })
    }

    /// The address to open, token included.
    pub fn link(&self) -> String {
        let host = if self.address.ip().is_unspecified() {
            format!("{}:{}", flowfleet_shared::host_name(), self.address.port())
        } else {
            self.address.to_string()
        };
        format!("http://{host}/?token={}", self.token)
    }

    /// Answers until the future is dropped.
    pub async fn serve(self, reader: Reader) -> io::Result<()> {
        let Self { listener, token, nonce, .. } = self;
        let policy = format!(
            "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; connect-src 'self'; \
             img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
        );
        let site = Arc::new(Site {
            reader,
            token,
            page: page(&nonce),
            policy: policy.try_into().map_err(io::Error::other)?,
            means: means::Cache::default(),
            queries: Arc::new(Semaphore::new(QUERIES_AT_ONCE)),
        });
        let routes = Router::new()
            .route("/", get(async |State(site): State<Arc<Site>>| Html(site.page.clone())))
            .route("/api/status", get(status))
            .route("/api/means", get(means::get))
            .route("/api/runs", get(runs::list))
            .route("/api/runs/{run_id}", get(runs::plots))
            .route("/api/sql", post(rows::query))
            .layer(middleware::from_fn_with_state(site.clone(), guard))
            .with_state(site);
        axum::serve(listener, routes).await
    }
}

fn secret() -> io::Result<String> {
    let mut bytes = [0; 16];
    SysRng.try_fill_bytes(&mut bytes).map_err(io::Error::other)?;
    Ok(hex::encode(bytes))
}

/// One file, so that nothing is served without the token.
fn page(nonce: &str) -> String {
    let (shared, own) = (flowfleet_report::embed::STYLE, include_str!("dashboard.css"));
    let script = include_str!("dashboard.js");
    include_str!("dashboard.html")
        .replace("<!-- style -->", &format!("<style nonce=\"{nonce}\">\n{shared}{own}</style>"))
        .replace("<!-- script -->", &format!("<script type=\"module\" nonce=\"{nonce}\">\n{script}</script>"))
}

/// The token travels in the address, not in a cookie, which every port of a shared host would receive.
#[derive(Deserialize)]
struct Pass {
    token: String,
}

async fn guard(State(site): State<Arc<Site>>, request: Request, next: Next) -> Response {
    let pass = Query::<Pass>::try_from_uri(request.uri());
    let mut response = if pass.is_ok_and(|pass| pass.token.as_bytes().ct_eq(site.token.as_bytes()).into()) {
        next.run(request).await
    } else {
        (StatusCode::UNAUTHORIZED, "Open the link that flowfleet printed when it started, token included.\n")
            .into_response()
    };
    response.headers_mut().extend([
        (header::CONTENT_SECURITY_POLICY, site.policy.clone()),
        (header::CACHE_CONTROL, HeaderValue::from_static("no-store")),
        (header::REFERRER_POLICY, HeaderValue::from_static("no-referrer")),
        (header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff")),
    ]);
    response
}

/// An error as a plain-text response.
struct Refusal(Error);

type Answer<T> = Result<Json<T>, Refusal>;

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let is_theirs = self.0.is_bad_input() || matches!(self.0, Error::QueryTooCostly(_));
        let status = if is_theirs { StatusCode::BAD_REQUEST } else { StatusCode::INTERNAL_SERVER_ERROR };
        (status, self.0.to_string()).into_response()
    }
}

impl Site {
    /// Reads on a thread that may block.
    async fn answer<T: Send + 'static>(
        &self,
        read: impl FnOnce(&Reader) -> Result<T> + Send + 'static,
    ) -> Answer<T> {
        let reader = self.reader.clone();
        blocking::call(move || read(&reader)).await.map(Json).map_err(Refusal)
    }
}

async fn status(State(site): State<Arc<Site>>) -> Answer<Status> {
    site.answer(|reader| reader.status(None)).await
}
