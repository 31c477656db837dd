//! The tables of mean RPD. They are the one part of the page that reads every run, so they are rationed.

use std::{collections::HashMap, sync::Arc, time::Instant};

use axum::{
    Json,
    extract::{Query, State},
};
use rusqlite::OptionalExtension;
use serde::{Deserialize, Serialize};
use tokio::sync::Mutex;

use super::{Answer, Site};

/// While a campaign runs, its tables rest this many times as long as they took, however many pages are open.
const REST: u32 = 100;

#[derive(Default)]
pub(super) struct Cache(Mutex<HashMap<String, Cached>>);

struct Cached {
    html: String,
    due: Instant,
}

#[derive(Deserialize)]
pub(super) struct Wanted {
    campaign: String,
}

#[derive(Serialize)]
pub(super) struct Means {
    html: String,
    /// Whether the page should ask again, even if nothing more happens.
    stale: bool,
}

pub(super) async fn get(
    State(site): State<Arc<Site>>,
    Query(Wanted { campaign }): Query<Wanted>,
) -> Answer<Means> {
    let mut cache = site.means.0.lock().await;
    let resting =
        cache.get(&campaign).filter(|cached| Instant::now() < cached.due).map(|cached| cached.html.clone());
    let (name, start) = (campaign.clone(), Instant::now());
    let Json(means) = site
        .answer(move |reader| {
            reader.read(|database| -> crate::Result<_> {
                let active = "SELECT 1 FROM campaigns WHERE campaign = ? AND state = 'active'";
                let is_active = database.query_row(active, [&name], |_| Ok(())).optional()?.is_some();
                Ok(match resting.filter(|_| is_active) {
                    Some(html) => Means { html, stale: true },
                    None => Means { html: flowfleet_report::embed::means(database, &name)?, stale: false },
                })
            })
        })
        .await?;
    if !means.stale {
        cache.insert(
            campaign,
            Cached { html: means.html.clone(), due: Instant::now() + start.elapsed() * REST },
        );
    }
    Ok(Json(means))
}
