//! The commands that the webview can call, one module for each page.

pub mod audition;
pub mod booth;
pub mod compare;
pub mod design;
pub mod material;
pub mod model;
pub mod panel;
pub mod playback;
pub mod remote;
pub mod results;
pub mod shell;

use tauri::Manager;
use tauri::ipc::Invoke;

use crate::state::{App, REFUSED_IN_BOOTH};

/// While a listener is in the booth, only the `booth_` and `player_` commands run. So a new
/// command is refused there unless it is named for it.
pub fn handler() -> impl Fn(Invoke) -> bool + Send + Sync + 'static {
    let dispatch: fn(Invoke) -> bool = tauri::generate_handler![
        audition::audition,
        audition::end_audition,
        audition::play_moment,
        audition::save_noise_picture,
        booth::booth_ask,
        booth::booth_choose_device,
        booth::booth_is_taken,
        booth::booth_leave,
        booth::booth_load,
        booth::booth_outputs,
        booth::booth_play_check,
        compare::compare,
        compare::create_abx,
        compare::sort_dropped,
        design::method_hint,
        design::save_words,
        design::set_design,
        design::set_method,
        design::set_pin,
        design::workload,
        material::add_material,
        material::add_passages,
        material::encode,
        material::encoders,
        material::find_passages,
        material::guess_layout,
        material::match_loudness,
        material::remove_excerpt,
        material::remove_system,
        material::set_span,
        model::rule_plot,
        model::save_model,
        model::save_model_plot,
        model::train,
        panel::add_listeners,
        panel::checks,
        panel::enter_booth,
        panel::erase_listener,
        panel::merge,
        panel::update_listener,
        playback::player_command,
        playback::player_reconnect,
        playback::player_status,
        remote::invite,
        remote::open_link,
        remote::qr_code,
        remote::remote,
        remote::set_serving,
        remote::withdraw_link,
        results::export,
        results::import,
        results::import_sheet,
        results::item_detail,
        results::preview_import,
        results::report,
        results::save_plot,
        results::save_report,
        shell::back_up,
        shell::cancel_work,
        shell::choose_paths,
        shell::close_study,
        shell::create_demo,
        shell::create_study,
        shell::open_study,
        shell::overview,
        shell::welcome,
        shell::work_status,
    ];
    move |invoke| {
        let command = invoke.message.command();
        let is_for_listeners = command.starts_with("booth_") || command.starts_with("player_");
        if !is_for_listeners && invoke.message.webview_ref().state::<App>().in_booth() {
            invoke.resolver.reject(REFUSED_IN_BOOTH);
            return true;
        }
        dispatch(invoke)
    }
}
