//! What the commands share: the open study, the listener in the booth, the player and running work.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use booth::Booth;
use player::Player;
use progress::Progress;
use study::Study;

use crate::failure::{Failure, Result};
use crate::seat::Seat;

pub const REFUSED_IN_BOOTH: &str = "not while a listener is in the booth";

#[derive(Clone)]
pub struct App(Arc<Shared>);

/// Where two locks are needed, `seat` is taken before `player`.
#[derive(Default)]
pub struct Shared {
    folder: Guarded<Option<PathBuf>>,
    seat: Guarded<Option<Seat>>,
    /// Mirrors `seat`, for the window's thread, which must not wait for a lock.
    in_booth: AtomicBool,
    needs_pin: AtomicBool,
    pub skip_familiarisation: bool,
    work: Guarded<Vec<(u64, Progress)>>,
    works_begun: AtomicU64,
    scoring: Guarded<Progress>,
    pub player: Guarded<Player>,
    /// Serves the open study, and ends when that is closed.
    pub server: Guarded<Option<server::Server>>,
    pub shown: Guarded<Shown>,
    /// Why the study or the listener on the command line could not be opened.
    pub start_failure: Guarded<Option<Failure>>,
}

/// What the pages last showed, kept so that its parts can be opened and saved.
#[derive(Default)]
pub struct Shown {
    pub report: Option<Arc<analysis::Report>>,
    pub training: Option<Arc<modelling::Training>>,
    /// The pair in the player, and the title of its picture.
    pub noise: Option<(report::Noise, String)>,
}

/// A mutex that outlives a panic, so that one failed command does not end a listening test.
#[derive(Default)]
pub struct Guarded<T>(Mutex<T>);

impl<T> Guarded<T> {
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl std::ops::Deref for App {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

impl App {
    pub fn new(skip_familiarisation: bool) -> Self {
        Self(Arc::new(Shared { skip_familiarisation, ..Shared::default() }))
    }

    pub fn open_at_start(&self, folder: &Path, listener: Option<&str>) {
        let opened =
            self.open(folder).and_then(|()| listener.map_or(Ok(()), |code| self.enter_booth(code)));
        if let Err(failure) = opened {
            eprintln!("error: {}", failure.0);
            // A listener is at the screen, and must not be left with the experimenter's pages.
            self.close();
            *self.start_failure.lock() = Some(failure);
        }
    }

    pub fn open(&self, folder: &Path) -> Result<()> {
        let folder = std::path::absolute(Study::open(folder)?.folder())?;
        self.close();
        *self.folder.lock() = Some(folder);
        Ok(())
    }

    pub fn close(&self) {
        self.cancel_work();
        *self.folder.lock() = None;
        *self.server.lock() = None;
        *self.shown.lock() = Default::default();
    }

    pub fn folder(&self) -> Option<PathBuf> {
        self.folder.lock().clone()
    }

    /// Each command has a connection of its own, so that long work holds up no other.
    pub fn study(&self) -> Result<Study> {
        Ok(Study::open(&self.folder().ok_or(Failure::new("no study is open"))?)?)
    }

    pub fn in_booth(&self) -> bool {
        self.in_booth.load(Ordering::SeqCst)
    }

    pub fn is_locked_in(&self) -> bool {
        self.in_booth() && self.needs_pin.load(Ordering::SeqCst)
    }

    /// The study and the listener's code, while a PIN keeps them in the booth.
    pub fn locked_in(&self) -> Option<(PathBuf, String)> {
        let briefing = self.seat.lock().as_ref()?.booth.briefing();
        self.folder().filter(|_| briefing.needs_pin).map(|folder| (folder, briefing.listener))
    }

    pub fn enter_booth(&self, code: &str) -> Result<()> {
        let booth = Booth::enter(self.study()?, code, self.skip_familiarisation)?;
        self.cancel_work();
        self.needs_pin.store(booth.briefing().needs_pin, Ordering::SeqCst);
        let mut seat = self.seat.lock();
        *seat = Some(Seat::new(booth, &mut self.player.lock())?);
        self.in_booth.store(true, Ordering::SeqCst);
        Ok(())
    }

    pub fn leave_booth(&self, pin: &str) -> Result<()> {
        let mut seat = self.seat.lock();
        if let Some(seated) = &*seat
            && !seated.booth.accepts_pin(pin)?
        {
            return Err(Failure::new("that is not the PIN"));
        }
        *seat = None;
        *self.player.lock() = Player::default();
        self.in_booth.store(false, Ordering::SeqCst);
        Ok(())
    }

    /// The player, unless it is a listener's: what they hear must be what the booth loaded.
    pub fn with_desk_player<T>(&self, action: impl FnOnce(&mut Player) -> T) -> Option<T> {
        let seat = self.seat.lock();
        seat.is_none().then(|| action(&mut self.player.lock()))
    }

    /// Runs a command off the window's thread.
    pub async fn run<T: Send + 'static>(
        &self,
        command: impl FnOnce(&App) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let app = self.clone();
        tauri::async_runtime::spawn_blocking(move || command(&app)).await?
    }

    /// Runs a listener's command.
    pub async fn in_seat<T: Send + 'static>(
        &self,
        command: impl FnOnce(&mut Seat, &mut Player) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(|app| match &mut *app.seat.lock() {
            Some(seat) => command(seat, &mut app.player.lock()),
            None => Err(Failure::new("nobody is in the booth")),
        })
        .await
    }

    /// Runs an experimenter's command, whose progress can be watched and cancelled. If a listener
    /// has sat down meanwhile, its result is withheld.
    pub async fn at_desk<T: Send + 'static>(
        &self,
        command: impl FnOnce(&App, &Progress) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (id, progress) = (self.works_begun.fetch_add(1, Ordering::SeqCst), Progress::default());
        self.work.lock().push((id, progress.clone()));
        let outcome = self.run(move |app| command(app, &progress)).await;
        self.work.lock().retain(|&(other, _)| other != id);
        if self.in_booth() { Err(progress::Cancelled.into()) } else { outcome }
    }

    /// As [`App::at_desk`], for a command that scores the study. It takes over from the last such
    /// command, whose scores so far are stored.
    pub async fn score<T: Send + 'static>(
        &self,
        command: impl FnOnce(&App, &Progress) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.at_desk(|app, progress| {
            std::mem::replace(&mut *app.scoring.lock(), progress.clone()).cancel();
            command(app, progress)
        })
        .await
    }

    /// Changes the open study in one transaction.
    pub async fn change(
        &self,
        change: impl FnOnce(&study::Writer) -> study::Result<()> + Send + 'static,
    ) -> Result<()> {
        self.at_desk(|app, _| Ok(app.study()?.write(change)?)).await
    }

    /// The latest work that has something to show.
    pub fn work_on_show(&self) -> Option<Progress> {
        let work = self.work.lock();
        work.iter().rev().map(|(_, progress)| progress).find(|it| it.status().total > 0).cloned()
    }

    fn cancel_work(&self) {
        self.work.lock().iter().for_each(|(_, progress)| progress.cancel());
    }
}
