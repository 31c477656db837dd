//! The gRPC calls. What writes goes to the engine's thread; what reads has a connection of its own.

mod work;

use std::{
    io::Read,
    path::PathBuf,
    pin::Pin,
    sync::{Arc, PoisonError, RwLock, mpsc::Sender},
};

use flowfleet_proto::{
    Chunk, Empty, FromWorker, Json, Matrix, MatrixRequest, QueryRequest, ReportRequest, Rows, StatusRequest,
    SteerRequest, Steered, SubmitPart, Submitted, coordinator_server::Coordinator,
};
use flowfleet_shared::{submission::Decoder, wire};
use tokio::sync::{Semaphore, oneshot};
use tokio_stream::{Stream, StreamExt};
use tonic::{Request, Response, Status, Streaming, metadata::MetadataMap};
use tracing::info;

use crate::{
    Error, Reader, Result,
    blocking::{self, Emit},
    credentials::Credentials,
    engine::Event,
};

const CHUNK_BYTES: u64 = 1 << 20;
/// Queries, reports and backups that run at once; more wait their turn.
const HEAVY_READS: usize = 4;
/// Instances read at once, when a thousand workers ask in the same moment.
const MATRIX_READS: usize = 4;

type Reply<T> = Result<Response<T>, Status>;
type Replies<T> = Pin<Box<dyn Stream<Item = Result<T, Status>> + Send>>;

/// Lets in only calls that carry the token.
#[derive(Clone)]
pub struct Gate(Arc<RwLock<Credentials>>);

impl Gate {
    pub fn new(credentials: Credentials) -> Self {
        Self(Arc::new(RwLock::new(credentials)))
    }

    pub fn check(&self, metadata: &MetadataMap) -> Result<(), Status> {
        let header = metadata.get("authorization").map_or(&[][..], |header| header.as_bytes());
        if self.0.read().unwrap_or_else(PoisonError::into_inner).admit(header) {
            return Ok(());
        }
        Err(Status::unauthenticated("the coordinator refused the token; use its current access file"))
    }
}

pub struct Service {
    database: PathBuf,
    events: Sender<Event>,
    reader: Reader,
    gate: Gate,
    heavy_reads: Arc<Semaphore>,
    matrix_reads: Semaphore,
}

impl Service {
    pub fn new(database: PathBuf, events: Sender<Event>, reader: Reader, gate: Gate) -> Self {
        let (heavy_reads, matrix_reads) =
            (Arc::new(Semaphore::new(HEAVY_READS)), Semaphore::new(MATRIX_READS));
        Self { database, events, reader, gate, heavy_reads, matrix_reads }
    }

    async fn ask<T>(&self, event: impl FnOnce(oneshot::Sender<Result<T>>) -> Event) -> Reply<T> {
        let (reply, answer) = oneshot::channel();
        self.events.send(event(reply)).map_err(|_| Error::Stopping)?;
        Ok(Response::new(answer.await.map_err(|_| Error::Stopping)??))
    }

    async fn read_heavily<T: Send + 'static>(
        &self,
        read: impl FnOnce(&Reader, Emit<T>) -> Result<()> + Send + 'static,
    ) -> Reply<Replies<T>> {
        let (turn, reader) = (self.heavy_reads.clone().acquire_owned().await, self.reader.clone());
        let items = blocking::stream(move |emit| {
            let _turn = turn;
            read(&reader, emit)
        });
        Ok(Response::new(Box::pin(items.map(|item| item.map_err(Status::from)))))
    }
}

fn emit_chunks(mut source: impl Read, emit: Emit<Chunk>) -> Result<()> {
    loop {
        let mut data = Vec::new();
        source.by_ref().take(CHUNK_BYTES).read_to_end(&mut data).map_err(Error::file("read", "the copy"))?;
        if data.is_empty() {
            return Ok(());
        }
        emit(Chunk { data })?;
    }
}

fn to_json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("statuses and reports are JSON")
}

#[tonic::async_trait]
impl Coordinator for Service {
    type WorkStream = work::Orders;
    type QueryStream = Replies<Rows>;
    type ReportStream = Replies<Chunk>;
    type BackupStream = Replies<Chunk>;

    async fn ping(&self, _: Request<Empty>) -> Reply<Empty> {
        Ok(Response::new(Empty {}))
    }

    async fn work(&self, request: Request<Streaming<FromWorker>>) -> Reply<Self::WorkStream> {
        let (metadata, _, upstream) = request.into_parts();
        work::open(upstream, self.events.clone(), || self.gate.check(&metadata)).await.map(Response::new)
    }

    async fn get_matrix(&self, request: Request<MatrixRequest>) -> Reply<Matrix> {
        let hash = wire::decode_hash(&request.get_ref().hash).map_err(Error::from)?;
        let (_turn, reader) = (self.matrix_reads.acquire().await, self.reader.clone());
        let instance = blocking::call(move || reader.matrix(hash)).await?;
        Ok(Response::new(wire::encode_matrix(&instance)))
    }

    async fn submit(&self, request: Request<Streaming<SubmitPart>>) -> Reply<Submitted> {
        let (mut parts, mut decoder) = (request.into_inner(), Decoder::default());
        while let Some(part) = parts.message().await? {
            decoder.push(part).map_err(Error::from)?;
        }
        let campaign = decoder.finish().map_err(Error::from)?;
        self.ask(|reply| Event::Submit(Box::new(campaign), reply)).await
    }

    async fn steer(&self, request: Request<SteerRequest>) -> Reply<Steered> {
        self.ask(|reply| Event::Steer(request.into_inner(), reply)).await
    }

    async fn get_status(&self, request: Request<StatusRequest>) -> Reply<Json> {
        let reader = self.reader.clone();
        let status = blocking::call(move || reader.status(request.get_ref().campaign.as_deref())).await?;
        Ok(Response::new(Json { text: to_json(&status) }))
    }

    async fn query(&self, request: Request<QueryRequest>) -> Reply<Self::QueryStream> {
        self.read_heavily(move |reader, emit| reader.query(&request.get_ref().sql, emit)).await
    }

    async fn report(&self, request: Request<ReportRequest>) -> Reply<Self::ReportStream> {
        let ReportRequest { campaign, options } = request.into_inner();
        let options = serde_json::from_str(&options).map_err(|error| {
            Error::BadRequest(format!("this coordinator does not understand the report's options: {error}"))
        })?;
        self.read_heavily(move |reader, emit| {
            emit_chunks(to_json(&reader.report(&campaign, &options)?).as_bytes(), emit)
        })
        .await
    }

    async fn backup(&self, _: Request<Empty>) -> Reply<Self::BackupStream> {
        let database = self.database.clone();
        // Once it has no name, the copy cannot outlive this call.
        self.read_heavily(move |reader, emit| emit_chunks(reader.copy_beside(&database)?.into_file(), emit))
            .await
    }

    async fn rotate_token(&self, _: Request<Empty>) -> Reply<Empty> {
        self.gate.0.write().unwrap_or_else(PoisonError::into_inner).rotate(&self.database)?;
        info!("the token has been replaced");
        self.events.send(Event::TokenChanged).map_err(|_| Error::Stopping)?;
        Ok(Response::new(Empty {}))
    }
}
