//! Reading and steering from outside: through the coordinator if there is one, and else on the file.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    pin::Pin,
    time::{Duration, Instant},
};

use flowfleet_proto::{
    Chunk, Empty, MatrixRequest, QueryRequest, ReportRequest, Rows, StatusRequest, SteerRequest, Steered,
    Submitted, steer_request::Action,
};
use flowfleet_report::{Options, Output};
use flowfleet_shared::{Client, campaign::Campaign, connect, submission, wire};
use serde::de::DeserializeOwned;
use tokio::time::{sleep, timeout};
use tokio_stream::{Stream, StreamExt};
use tonic::{Response, Streaming};

use crate::{
    Error, Reader, Result, Status, StoredRun, blocking,
    credentials::Credentials,
    database::{Database, Holder, is_held},
    reader::temporary_beside,
    server::access_files,
    store::Store,
};

/// How long the holder of a database is given to answer. It may be starting.
const PATIENCE: Duration = Duration::from_secs(3);

/// A query's rows in batches, the first of which names the columns.
pub type RowStream = Pin<Box<dyn Stream<Item = Result<Rows>> + Send>>;

/// A way to a database's campaigns.
#[derive(Clone, Debug)]
pub struct Control(Route);

#[derive(Clone, Debug)]
enum Route {
    Coordinator(Client),
    File(PathBuf),
}

impl Control {
    /// Through the coordinator that an access file names.
    pub async fn connect(access_file: &Path) -> Result<Self> {
        let mut client = connect(access_file).await?;
        client.ping(Empty {}).await?;
        Ok(Self(Route::Coordinator(client)))
    }

    /// Through the coordinator that holds the database, or directly if none does or it does not answer.
    pub async fn open(database: &Path) -> Self {
        // The access file lies beside the name that the coordinator was given, which may not be a link.
        let names = [database.to_owned(), database.canonicalize().unwrap_or_default()];
        let start = Instant::now();
        while is_held(database) && start.elapsed() < PATIENCE {
            for access_file in names.iter().flat_map(|name| access_files(name)) {
                if let Ok(Ok(control)) = timeout(PATIENCE, Self::connect(&access_file)).await {
                    return control;
                }
            }
            sleep(Duration::from_millis(20)).await;
        }
        Self(Route::File(database.to_owned()))
    }

    /// Whether a coordinator is at the other end.
    pub fn is_live(&self) -> bool {
        matches!(self.0, Route::Coordinator(_))
    }

    /// Adds a campaign, or makes the stored one of that name match it.
    pub async fn submit(&self, campaign: &Campaign) -> Result<Submitted> {
        let plan = campaign.clone();
        let directly =
            move |path: &Path| Ok(Store::open(&Database::at(path, false), Holder::Command)?.submit(&plan)?.1);
        let parts = tokio_stream::iter(submission::encode(campaign));
        self.write(directly, async |mut client| client.submit(parts).await).await
    }

    /// Pauses, resumes, cancels, retries or reruns a campaign.
    pub async fn steer(&self, campaign: &str, action: Action) -> Result<Steered> {
        let request = SteerRequest { campaign: campaign.to_owned(), action: Some(action) };
        let order = request.clone();
        let directly = move |path: &Path| Ok(existing_store(path)?.steer(&order)?.1);
        self.write(directly, async |mut client| client.steer(request).await).await
    }

    /// Replaces the token in the access file; copies of that file stop working.
    pub async fn rotate_token(&self) -> Result<()> {
        let directly = |path: &Path| {
            let _held = existing_store(path)?;
            Credentials::load(path)?.rotate(path).map(|()| Empty {})
        };
        self.write(directly, async |mut client| client.rotate_token(Empty {}).await).await.map(drop)
    }

    async fn write<T: Send + 'static>(
        &self,
        directly: impl FnOnce(&Path) -> Result<T> + Send + 'static,
        remotely: impl AsyncFnOnce(Client) -> Result<Response<T>, tonic::Status>,
    ) -> Result<T> {
        let client = match self.0.clone() {
            Route::Coordinator(client) => client,
            Route::File(path) => match blocking::call(move || directly(&path)).await {
                // One has started meanwhile, as in `flowfleet serve & flowfleet submit`.
                Err(Error::Held(path)) => match Self::open(&path).await.0 {
                    Route::Coordinator(client) => client,
                    Route::File(path) => return Err(Error::Unanswered(path)),
                },
                written => return written,
            },
        };
        Ok(remotely(client).await?.into_inner())
    }

    /// See [`Reader::status`].
    pub async fn status(&self, campaign: Option<&str>) -> Result<Status> {
        let campaign = campaign.map(str::to_owned);
        match self.0.clone() {
            Route::Coordinator(mut client) => {
                from_json(client.get_status(StatusRequest { campaign }).await?.get_ref().text.as_bytes())
            }
            Route::File(path) => {
                blocking::call(move || Reader::unchecked(&path).status(campaign.as_deref())).await
            }
        }
    }

    /// See [`Reader::query`]. Its limits apply only through a coordinator.
    pub async fn query(&self, sql: &str) -> Result<RowStream> {
        let sql = sql.to_owned();
        Ok(match self.0.clone() {
            Route::Coordinator(mut client) => {
                Box::pin(client.query(QueryRequest { sql }).await?.into_inner().map(|rows| Ok(rows?)))
            }
            Route::File(path) => {
                Box::pin(blocking::stream(move |emit| Reader::unchecked(&path).query_at_leisure(&sql, emit)))
            }
        })
    }

    /// See [`Reader::report`].
    pub async fn report(&self, campaign: &str, options: &Options) -> Result<Output> {
        let campaign = campaign.to_owned();
        match self.0.clone() {
            Route::Coordinator(mut client) => {
                let options =
                    serde_json::to_string(options).map_err(|error| Error::BadRequest(error.to_string()))?;
                let mut json = Vec::new();
                let chunks = client.report(ReportRequest { campaign, options }).await?.into_inner();
                receive(chunks, &mut json, Path::new("the report")).await?;
                from_json(&json)
            }
            Route::File(path) => {
                let options = options.clone();
                blocking::call(move || Reader::unchecked(&path).report(&campaign, &options)).await
            }
        }
    }

    /// See [`Reader::run`].
    pub async fn run(&self, run_id: i64) -> Result<StoredRun> {
        match self.0.clone() {
            Route::Coordinator(mut client) => {
                let batches: Vec<_> =
                    self.query(&StoredRun::sql(run_id)).await?.collect::<Result<_>>().await?;
                let cells: Vec<_> =
                    batches.into_iter().flat_map(|batch| batch.rows).flat_map(|row| row.cells).collect();
                let record = StoredRun::record(run_id, &cells)?;
                let matrix = client.get_matrix(MatrixRequest { hash: record.matrix()?.0.to_vec() }).await?;
                record.with(&wire::decode_matrix(matrix.into_inner())?)
            }
            Route::File(path) => blocking::call(move || Reader::unchecked(&path).run(run_id)).await,
        }
    }

    /// Writes a consistent copy of the database to a new file, which appears only once it is complete.
    pub async fn backup(&self, target: &Path) -> Result<()> {
        if target.symlink_metadata().is_ok() {
            return Err(Error::file("write", target)(io::Error::new(
                io::ErrorKind::AlreadyExists,
                "it exists already",
            )));
        }
        let copy = match self.0.clone() {
            Route::Coordinator(mut client) => {
                let mut copy = temporary_beside(target)?;
                receive(client.backup(Empty {}).await?.into_inner(), &mut copy, target).await?;
                copy
            }
            Route::File(path) => {
                let target = target.to_owned();
                blocking::call(move || Reader::unchecked(&path).copy_beside(&target)).await?
            }
        };
        let stored = copy.as_file().sync_all().and_then(|()| Ok(copy.persist_noclobber(target)?));
        stored.map(drop).map_err(Error::file("write", target))
    }
}

/// Steering creates no database.
fn existing_store(path: &Path) -> Result<Store> {
    if !path.exists() {
        return Err(Error::Missing(path.to_owned()));
    }
    Store::open(&Database::at(path, false), Holder::Command)
}

async fn receive(mut chunks: Streaming<Chunk>, sink: &mut impl Write, name: &Path) -> Result<()> {
    while let Some(Chunk { data }) = chunks.message().await? {
        sink.write_all(&data).map_err(Error::file("write", name))?;
    }
    Ok(())
}

fn from_json<T: DeserializeOwned>(json: &[u8]) -> Result<T> {
    let unreadable = |error| format!("this version cannot read the coordinator's answer: {error}");
    Ok(serde_json::from_slice(json).map_err(|error| tonic::Status::internal(unreadable(error)))?)
}
