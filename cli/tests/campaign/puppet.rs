//! A worker that says whatever a test tells it to.

use std::time::Duration;

use flowfleet_flowshop::{Objective, Schedule, evaluate};
use flowfleet_proto::{
    FromWorker, Hello, MatrixRequest, PROTOCOL, Results, Solution, Task, TaskResult, Ticket, ToWorker,
    from_worker::Message as Up, task_result::Outcome, to_worker::Message as Down,
};
use flowfleet_shared::{Client, connect, wire};
use tokio::{sync::mpsc, time::timeout};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Status, Streaming};

use crate::support::{ACCESS, Lab};

pub struct Puppet {
    client: Client,
    up: mpsc::UnboundedSender<FromWorker>,
    down: Streaming<ToWorker>,
    leased: Vec<Task>,
}

pub fn hello(name: &str) -> Hello {
    Hello {
        protocol: PROTOCOL,
        version: "0.0.1-elsewhere+abc".into(),
        session: name.into(),
        name: name.into(),
        slots: 1,
        cpu_model: "Abacus".into(),
        algorithms: ["neh2", "bsig"].map(|name| (name.to_owned(), "1".to_owned())).into(),
        ..Hello::default()
    }
}

impl Puppet {
    pub async fn join(lab: &Lab, hello: Hello) -> Result<Self, Status> {
        let mut client = connect(&lab.path(ACCESS)).await.unwrap();
        let (up, outgoing) = mpsc::unbounded_channel();
        up.send(FromWorker { message: Some(Up::Hello(hello)) }).unwrap();
        let down = client.work(UnboundedReceiverStream::new(outgoing)).await?.into_inner();
        Ok(Self { client, up, down, leased: Vec::new() })
    }

    async fn listen(&mut self) -> Down {
        let next = timeout(Duration::from_secs(120), self.down.message()).await;
        let message = next.unwrap().unwrap().unwrap().message.unwrap();
        if let Down::Tasks(batch) = &message {
            self.leased.extend(batch.tasks.clone());
        }
        message
    }

    pub async fn next_task(&mut self) -> Task {
        while self.leased.is_empty() {
            self.listen().await;
        }
        self.leased.remove(0)
    }

    /// A valid solution: all jobs in order, in the first factory.
    pub async fn solve(&mut self, task: &Task) -> Solution {
        let matrix = self.client.get_matrix(MatrixRequest { hash: task.matrix_hash.clone() }).await.unwrap();
        let instance = wire::decode_matrix(matrix.into_inner()).unwrap();
        let schedule = Schedule::new(vec![(0..instance.jobs()).collect()]);
        let value = evaluate(&instance, &schedule).unwrap().of(Objective::Makespan);
        Solution {
            schedule: wire::encode_schedule(&schedule),
            value,
            revision: "1".into(),
            ..Solution::default()
        }
    }

    /// Sends a result, and waits until it is acknowledged.
    pub async fn report(&mut self, ticket: Option<Ticket>, outcome: Outcome) {
        let results = vec![TaskResult { ticket, outcome: Some(outcome) }];
        self.up.send(FromWorker { message: Some(Up::Results(Results { results })) }).unwrap();
        while !matches!(self.listen().await, Down::Acknowledged(it) if it.tickets.contains(&ticket.unwrap()))
        {
        }
    }
}
