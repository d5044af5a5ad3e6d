//! Accepting connections, and ending those that are too many or too slow.

use std::collections::BTreeMap;
use std::io;
use std::net::IpAddr;
use std::pin::{Pin, pin};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use axum::Router;
use futures_util::future::select;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Notify;
use tokio::time::{Sleep, sleep, timeout};

use crate::refusal::Refusal;

/// Bounds a request's head, and what waits in memory for a slow line.
const BUFFER_BYTES: usize = 32 * 1024;
/// Time for a new connection to show a link, before it can lose its place to another.
const GRACE: Duration = Duration::from_secs(2);
const MOMENT: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Register {
    open: usize,
    ever: u64,
    /// The connections that have shown no link, the oldest first, each with the bell that ends it.
    strangers: BTreeMap<u64, (Instant, Arc<Notify>)>,
}

/// Goes with each request as an extension.
pub struct Connection {
    pub peer: IpAddr,
    number: u64,
    register: Arc<Mutex<Register>>,
    bell: Arc<Notify>,
}

fn lock(register: &Mutex<Register>) -> MutexGuard<'_, Register> {
    register.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Connection {
    /// In a full house the oldest stranger makes room, so idle strangers cannot keep listeners out.
    fn admit(shared: &Arc<Mutex<Register>>, peer: IpAddr, most: usize) -> Option<Self> {
        let mut register = lock(shared);
        if register.open >= most {
            let oldest = register.strangers.first_entry();
            let (_, bell) = oldest.filter(|oldest| oldest.get().0.elapsed() > GRACE)?.remove();
            bell.notify_one();
        }
        register.open += 1;
        register.ever += 1;
        let (number, bell) = (register.ever, Arc::<Notify>::default());
        register.strangers.insert(number, (Instant::now(), Arc::clone(&bell)));
        Some(Self { peer, number, register: Arc::clone(shared), bell })
    }

    pub fn has_shown_a_link(&self) {
        lock(&self.register).strangers.remove(&self.number);
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let mut register = lock(&self.register);
        register.open -= 1;
        register.strangers.remove(&self.number);
    }
}

pub async fn serve(listener: TcpListener, router: Router, most: usize, idle: Duration) {
    let register = Arc::default();
    loop {
        let Ok((stream, peer)) = listener.accept().await else {
            // Most likely there are too many open files, which will pass.
            sleep(MOMENT).await;
            continue;
        };
        match Connection::admit(&register, peer.ip(), most) {
            Some(connection) => tokio::spawn(converse(stream, connection, router.clone(), idle)),
            None => tokio::spawn(turn_away(stream)),
        };
    }
}

async fn converse(stream: TcpStream, connection: Connection, router: Router, idle: Duration) {
    let _ = stream.set_nodelay(true);
    let (connection, router) = (Arc::new(connection), TowerToHyperService::new(router));
    let service = service_fn(|mut request: hyper::Request<hyper::body::Incoming>| {
        request.extensions_mut().insert(Arc::clone(&connection));
        router.call(request)
    });
    // A slow line takes its data in bursts, so it gets longer than a request does.
    let stream = TokioIo::new(Impatient { stream, patience: 4 * idle, stalled: None });
    let conversation = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(idle)
        .max_buf_size(BUFFER_BYTES)
        .serve_connection(stream, service);
    select(pin!(conversation), pin!(connection.bell.notified())).await;
}

async fn turn_away(mut stream: TcpStream) {
    let (status, words) = Refusal::Busy.status_and_words();
    let response = format!(
        "HTTP/1.1 {status}\r\nconnection: close\r\nretry-after: 1\r\n\
         content-type: text/plain; charset=utf-8\r\ncontent-length: {}\r\n\r\n{words}",
        words.len()
    );
    let refuse = async {
        stream.write_all(response.as_bytes()).await?;
        stream.shutdown().await?;
        // Closing with the request unread would reset the connection, and lose the refusal.
        tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
    };
    let _ = timeout(MOMENT, refuse).await;
}

/// A stream that gives up on a peer who stops taking what is sent.
struct Impatient {
    stream: TcpStream,
    patience: Duration,
    stalled: Option<Pin<Box<Sleep>>>,
}

impl AsyncRead for Impatient {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for Impatient {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let Self { stream, patience, stalled } = &mut *self;
        if let Poll::Ready(written) = Pin::new(stream).poll_write(context, bytes) {
            *stalled = None;
            return Poll::Ready(written);
        }
        ready!(stalled.get_or_insert_with(|| Box::pin(sleep(*patience))).as_mut().poll(context));
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
