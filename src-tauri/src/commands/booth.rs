//! What a listener may do. Nothing returned from here may depend on a draw, or name a system.

use player::Device;
use serde::Serialize;
use study::booth::{Response, Step};
use tauri::{State, Window};
use ts_rs::TS;

use crate::failure::{Failure, Result};
use crate::seat::{BoothView, CheckSignal, Readiness};
use crate::state::App;

#[derive(Serialize, TS)]
pub struct Sound {
    devices: Vec<Device>,
    device: Option<String>,
    gain_db: f64,
}

/// `None` when nobody is in the booth.
#[tauri::command]
pub async fn booth_view(app: State<'_, App>, window: Window) -> Result<Option<BoothView>> {
    if !app.in_booth() {
        return Ok(None);
    }
    window.set_fullscreen(true)?;
    app.in_seat(|seat, player| seat.view(player).map(Some)).await
}

#[tauri::command]
pub async fn booth_go_on(app: State<'_, App>) -> Result<BoothView> {
    app.in_seat(|seat, player| {
        seat.booth.go_on()?;
        seat.view(player)
    })
    .await
}

#[tauri::command]
pub async fn booth_skip_familiarisation(app: State<'_, App>) -> Result<BoothView> {
    app.in_seat(|seat, player| {
        seat.booth.skip_familiarisation()?;
        seat.view(player)
    })
    .await
}

#[tauri::command]
pub async fn booth_readiness(app: State<'_, App>, response: Response) -> Result<Readiness> {
    app.in_seat(move |seat, player| Ok(seat.readiness(player, &response))).await
}

#[tauri::command]
pub async fn booth_answer(
    app: State<'_, App>,
    number: usize,
    response: Response,
    comment: String,
) -> Result<BoothView> {
    app.in_seat(move |seat, player| {
        seat.answer(player, number, &response, &comment)?;
        seat.view(player)
    })
    .await
}

#[tauri::command]
pub async fn booth_sound(app: State<'_, App>) -> Result<Sound> {
    let (device, gain_db) = app.in_seat(|seat, _| Ok(seat.booth.sound()?)).await?;
    app.run(move |_| Ok(Sound { devices: player::devices(), device, gain_db })).await
}

#[tauri::command]
pub async fn booth_choose_device(app: State<'_, App>, device: Option<String>) -> Result<()> {
    app.in_seat(|seat, player| {
        seat.booth.set_sound(device.as_deref(), seat.booth.sound()?.1)?;
        Ok(player.choose_device(device)?)
    })
    .await
}

#[tauri::command]
pub async fn booth_set_gain(app: State<'_, App>, gain: f64) -> Result<()> {
    app.in_seat(move |seat, player| {
        if !matches!(seat.booth.step()?, Step::SoundCheck { .. }) {
            return Err(Failure::new("the level is set in the sound check"));
        }
        player.set_gain(gain)?;
        Ok(seat.booth.set_sound(seat.booth.sound()?.0.as_deref(), gain)?)
    })
    .await
}

#[tauri::command]
pub async fn booth_play_check(app: State<'_, App>, signal: Option<CheckSignal>) -> Result<()> {
    app.in_seat(|seat, player| seat.play_check(player, signal)).await
}

#[tauri::command]
pub async fn booth_leave(app: State<'_, App>, window: Window, pin: String) -> Result<()> {
    app.run(move |app| app.leave_booth(&pin)).await?;
    Ok(window.set_fullscreen(false)?)
}
