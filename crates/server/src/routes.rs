//! All that can be asked for: a page that knows nothing of the study, and four calls that need a
//! link. Its secret comes in the `Authorization` header, which proxies keep out of their logs.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::{FromRequestParts, Path, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderName, HeaderValue, header};
use axum::middleware::map_response;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use hyper::body::Body as _;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::time::timeout;

use crate::allowance::{Allowance, ByAddress};
use crate::browser;
use crate::connections::Connection;
use crate::hall::{Hall, Queue};
use crate::parcel::Parcel;
use crate::refusal::Refusal;
use crate::shelf::Shelf;

/// Enough for the longest replies to the most questions, in any script.
const BODY_BYTES: usize = 128 * 1024;

const FILES: [(&str, &str, &str); 3] = [
    ("/", "text/html; charset=utf-8", include_str!("page.html")),
    (
        "/page.js",
        "text/javascript; charset=utf-8",
        include_str!(concat!(env!("OUT_DIR"), "/page.js")),
    ),
    ("/page.css", "text/css; charset=utf-8", include_str!(concat!(env!("OUT_DIR"), "/page.css"))),
];

const ON_EVERY_RESPONSE: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; \
         img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("cache-control", "no-store, no-transform"),
    ("referrer-policy", "no-referrer"),
    ("x-content-type-options", "nosniff"),
    ("x-robots-tag", "noindex"),
    ("cross-origin-resource-policy", "same-origin"),
];

struct Site {
    hall: Queue,
    shelf: Arc<Shelf>,
    idle: Duration,
    /// Loading the page and coming in: five requests for each of a lecture hall's listeners.
    arrivals: ByAddress,
    wrong_links: ByAddress,
}

type Outcome = Result<Response, Refusal>;

pub fn router(hall: Queue, shelf: Shelf, idle: Duration) -> Router {
    let arrivals = ByAddress::new(Allowance::new(2000.0, 100.0));
    let wrong_links = ByAddress::new(Allowance::new(60.0, 2.0));
    let mut router = Router::new()
        .route("/api/greeting", get(greet))
        .route("/api/enter", post(enter))
        .route("/api/ask", post(ask))
        .route("/api/sounds/{name}", get(sounds))
        .fallback(|caller: Caller| async move { caller.astray(Refusal::NotFound) });
    for (path, kind, text) in FILES {
        let file = move |caller: Caller| async move {
            caller.arrive().map(|()| ([(header::CONTENT_TYPE, kind)], text))
        };
        router = router.route(path, get(file));
    }
    let site = Site { hall, shelf: Arc::new(shelf), idle, arrivals, wrong_links };
    router.layer(map_response(secure)).with_state(Arc::new(site))
}

async fn secure(mut response: Response) -> Response {
    for (name, value) in ON_EVERY_RESPONSE {
        response
            .headers_mut()
            .insert(HeaderName::from_static(name), HeaderValue::from_static(value));
    }
    response
}

async fn greet(caller: Caller) -> Outcome {
    caller.arrive()?;
    json(&caller.in_hall(|hall, secret| hall.greet(secret)).await?)
}

async fn enter(caller: Caller, request: Request) -> Outcome {
    caller.arrive()?;
    let visitor = caller.read(request).await?;
    json(&caller.in_hall(move |hall, secret| hall.enter(secret, &visitor)).await?)
}

async fn ask(caller: Caller, request: Request) -> Outcome {
    let agent = request.headers().get(header::USER_AGENT).and_then(|agent| agent.to_str().ok());
    let browser = browser::name(agent.unwrap_or_default());
    let asked = caller.read(request).await?;
    json(&caller.in_hall(move |hall, secret| hall.ask(secret, asked, browser)).await?)
}

async fn sounds(
    State(site): State<Arc<Site>>,
    caller: Caller,
    Path(name): Path<String>,
) -> Outcome {
    let (programme, fade) = caller.in_hall(move |hall, secret| hall.sounds(secret, &name)).await?;
    let parcel = Parcel::new(&site.shelf, &programme, fade).await?;
    let headers = [
        (header::CONTENT_TYPE, HeaderValue::from_static("application/octet-stream")),
        (header::CONTENT_LENGTH, parcel.length().into()),
    ];
    Ok((headers, parcel.into_body()).into_response())
}

fn json(value: &impl Serialize) -> Outcome {
    let text = serde_json::to_string(value).map_err(Refusal::fault)?;
    Ok(([(header::CONTENT_TYPE, "application/json")], text).into_response())
}

struct Caller {
    site: Arc<Site>,
    connection: Arc<Connection>,
    /// For the allowances only. It is written nowhere.
    address: IpAddr,
    secret: String,
}

impl FromRequestParts<Arc<Site>> for Caller {
    type Rejection = Refusal;

    async fn from_request_parts(parts: &mut Parts, site: &Arc<Site>) -> Result<Self, Refusal> {
        let connection: Arc<Connection> = parts.extensions.remove().ok_or(Refusal::Fault)?;
        let last = |name| parts.headers.get_all(name).iter().next_back()?.to_str().ok();
        // Only a proxy on this computer is believed, and only for the address that it added.
        let forwarded = last("x-forwarded-for")
            .filter(|_| connection.peer.to_canonical().is_loopback())
            .and_then(|list| list.rsplit(',').next()?.trim().parse().ok());
        let secret = last("authorization").and_then(|value| value.strip_prefix("Bearer "));
        Ok(Self {
            site: Arc::clone(site),
            address: forwarded.unwrap_or(connection.peer),
            secret: secret.unwrap_or_default().to_owned(),
            connection,
        })
    }
}

impl Caller {
    fn arrive(&self) -> Result<(), Refusal> {
        self.site.arrivals.spend(self.address)
    }

    /// Counts against the address, but never against the links that are used from it.
    fn astray(&self, refusal: Refusal) -> Refusal {
        self.site.wrong_links.spend(self.address).err().unwrap_or(refusal)
    }

    async fn read<T: DeserializeOwned>(&self, request: Request) -> Result<T, Refusal> {
        let read = async {
            if request.body().size_hint().lower() > BODY_BYTES as u64 {
                return Err(Refusal::TooLarge);
            }
            let body =
                timeout(self.site.idle, axum::body::to_bytes(request.into_body(), BODY_BYTES));
            let body = body.await.map_err(|_| Refusal::TooSlow)?.map_err(|_| Refusal::TooLarge)?;
            serde_json::from_slice(&body).map_err(|_| Refusal::Malformed)
        };
        read.await.map_err(|refusal| self.astray(refusal))
    }

    async fn in_hall<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut Hall, &str) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let secret = self.secret.clone();
        match self.site.hall.run(move |hall| job(hall, &secret)).await {
            Err(Refusal::UnknownLink) => Err(self.astray(Refusal::UnknownLink)),
            outcome => outcome.inspect(|_| self.connection.has_shown_a_link()),
        }
    }
}
