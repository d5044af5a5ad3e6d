//! The booth's second door: listeners' browsers.
//!
//! A request passes `connections` and `routes`, which hold the limits, to the `hall`, where every
//! listener's [`booth::Booth`] lives on one thread. Sounds go from `packing` to the `shelf`, and
//! leave as a `parcel` whose size and making do not depend on the draw.

mod allowance;
mod browser;
mod connections;
mod hall;
mod messages;
mod packing;
mod parcel;
mod refusal;
mod routes;
mod shelf;

use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::path::Path;
use std::time::Duration;

use study::Study;
use tokio::net::TcpSocket;
use tokio::runtime::{Builder, Runtime};

pub use messages::{Asked, Entered, Greeting, Told, Visitor};

/// A classroom's browsers all connect at once.
const BACKLOG: u32 = 1024;

#[derive(Debug, Clone)]
pub struct Options {
    pub listen: SocketAddr,
    pub skip_familiarisation: bool,
    pub max_connections: usize,
    /// How long a browser may take over a request, or leave its connection unused.
    pub idle: Duration,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            listen: ([127, 0, 0, 1], 8116).into(),
            skip_familiarisation: false,
            // Below the 1024 open files that most systems allow a program.
            max_connections: 900,
            idle: Duration::from_secs(15),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Study(#[from] study::Error),
    #[error("cannot listen on {address}: {}", explain(cause))]
    Listen { address: SocketAddr, cause: io::Error },
}

fn explain(cause: &io::Error) -> String {
    match cause.kind() {
        ErrorKind::AddrInUse => "another program has that port. Stop it, or choose another".into(),
        ErrorKind::AddrNotAvailable => "this computer has no such address".into(),
        ErrorKind::PermissionDenied if cfg!(windows) => {
            "Windows or another program has reserved that port. Choose another".into()
        }
        ErrorKind::PermissionDenied => "that port is for root. Choose one above 1023".into(),
        _ => cause.to_string(),
    }
}

/// Serves until it is dropped.
pub struct Server {
    address: SocketAddr,
    runtime: Option<Runtime>,
}

impl Server {
    /// Refuses a study that the booth cannot run or cannot write.
    pub fn start(folder: &Path, options: &Options) -> Result<Self, Error> {
        let mut study = Study::open(folder)?;
        study.change(|_| Ok(()))?;
        study.workload()?;
        let shelf = shelf::Shelf::new(&study)?;
        let failed = |cause| Error::Listen { address: options.listen, cause };
        // Only packing and reading sounds block, and more threads would only take more memory.
        let runtime = Builder::new_multi_thread()
            .max_blocking_threads(4)
            .enable_all()
            .build()
            .map_err(failed)?;
        let listen = || {
            let _inside = runtime.enter();
            let socket = match options.listen {
                SocketAddr::V4(_) => TcpSocket::new_v4()?,
                SocketAddr::V6(_) => TcpSocket::new_v6()?,
            };
            // Lets a restarted server have its port at once. On Windows it would let others take it.
            socket.set_reuseaddr(cfg!(unix))?;
            socket.bind(options.listen)?;
            socket.listen(BACKLOG)
        };
        let listener = listen().map_err(failed)?;
        let address = listener.local_addr().map_err(failed)?;
        let hall = hall::Hall::open(study, options.skip_familiarisation);
        let router = routes::router(hall, shelf, options.idle);
        runtime.spawn(connections::serve(listener, router, options.max_connections, options.idle));
        Ok(Self { address, runtime: Some(runtime) })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // Unlike dropping the runtime, this is allowed inside another one, such as the app's.
        if let Some(runtime) = self.runtime.take() {
            runtime.shutdown_background();
        }
    }
}
