/** The commands of `src-tauri/src/commands`. The types are generated from the Rust ones. */
import { invoke, type InvokeArgs } from "@tauri-apps/api/core";
import type { Door } from "../booth/door";
import type * as T from "../generated";

let lastInOrder: Promise<unknown> = Promise.resolve();

/** Commands run on a pool of threads. These wait for each other, so that keys act in their order. */
function inOrder<Result>(command: string, args?: InvokeArgs): Promise<Result> {
  const result = lastInOrder.then(() => invoke<Result>(command, args));
  lastInOrder = result.catch(() => undefined);
  return result;
}

export const player = {
  command: (command: T.PlayerCommand): Promise<void> => inOrder("player_command", { command }),
  status: (): Promise<T.PlayerStatus> => inOrder("player_status"),
  audition: (what: T.Audition): Promise<T.Auditioned> => inOrder("audition", { what }),
  endAudition: (): Promise<void> => inOrder("end_audition"),
  playMoment: (seconds: number): Promise<void> => inOrder("play_moment", { seconds }),
  saveNoisePicture: (file: string): Promise<void> => invoke("save_noise_picture", { file }),
};

export const compare = {
  sortDropped: (paths: string[]): Promise<T.Dropped> => invoke("sort_dropped", { paths }),
  score: (reference: string, test: string): Promise<T.Comparison> =>
    invoke("compare", { reference, test }),
  createAbx: (
    reference: string,
    test: string,
    trials: number,
    matchLoudness: boolean,
  ): Promise<string> => invoke("create_abx", { reference, test, trials, matchLoudness }),
};

export const booth = {
  enter: (code: string): Promise<void> => inOrder("enter_booth", { code }),
  isTaken: (): Promise<boolean> => inOrder("booth_is_taken"),
};

export const door: Door = {
  requests: {
    ask: (request) => inOrder("booth_ask", { request }),
    readiness: (response) => inOrder("booth_ask", { request: { ask: "readiness", response } }),
    leave: (pin) => inOrder("booth_leave", { pin }),
  },
  sound: {
    command: player.command,
    status: player.status,
    load: () => inOrder("booth_load"),
    playCheck: (signal) => inOrder("booth_play_check", { signal }),
    devices: {
      reconnect: () => invoke("player_reconnect"),
      outputs: () => invoke("booth_outputs"),
      chooseOutput: (device) => inOrder("booth_choose_device", { device }),
    },
  },
};

export const work = {
  status: (): Promise<T.WorkStatus | null> => invoke("work_status"),
  cancel: (): Promise<void> => invoke("cancel_work"),
};

export const shell = {
  welcome: (): Promise<T.Welcome> => invoke("welcome"),
  overview: (): Promise<T.Overview | null> => invoke("overview"),
  open: (folder: string): Promise<void> => invoke("open_study", { folder }),
  backUp: (folder: string): Promise<string[]> => invoke("back_up", { folder }),
  close: (): Promise<void> => invoke("close_study"),
  create: (parent: string, title: string, method: T.Method): Promise<string> =>
    invoke("create_study", { parent, title, method }),
  createDemo: (method: T.Method, simulated: number): Promise<[folder: string, notes: string[]]> =>
    invoke("create_demo", { method, simulated }),
  choosePaths: (title: string, choice: T.PathChoice): Promise<string[]> =>
    invoke("choose_paths", { title, choice }),
};

export const material = {
  guessLayout: (paths: string[], hints: T.LayoutHints): Promise<T.Layout> =>
    invoke("guess_layout", { paths, hints }),
  add: (rows: T.MaterialRow[], choices: T.AddChoices): Promise<T.MaterialOutcome> =>
    invoke("add_material", { rows, choices }),
  encoders: (): Promise<T.Codec[]> => invoke("encoders"),
  encode: (ladder: T.Ladder, matchLoudness: boolean): Promise<T.MaterialOutcome> =>
    invoke("encode", { ladder, matchLoudness }),
  findPassages: (search: T.Search): Promise<T.Findings> => invoke("find_passages", { search }),
  addPassages: (passages: T.Passage[]): Promise<T.MaterialOutcome> =>
    invoke("add_passages", { passages }),
  matchLoudness: (excerpts: T.ExcerptId[]): Promise<T.MaterialOutcome> =>
    invoke("match_loudness", { excerpts }),
  setSpan: (excerpt: T.ExcerptId, span: T.Span): Promise<T.MaterialOutcome> =>
    invoke("set_span", { excerpt, span }),
  removeExcerpt: (excerpt: T.ExcerptId): Promise<void> => invoke("remove_excerpt", { excerpt }),
  removeSystem: (system: T.SystemId): Promise<void> => invoke("remove_system", { system }),
};

export const design = {
  set: (design: T.Design): Promise<void> => inOrder("set_design", { design }),
  setMethod: (method: T.Method): Promise<void> => inOrder("set_method", { method }),
  setPin: (pin: string): Promise<void> => inOrder("set_pin", { pin }),
  saveWords: (file: string, text: string): Promise<void> => invoke("save_words", { file, text }),
  workload: (): Promise<T.Workload> => invoke("workload"),
  methodHint: (): Promise<T.MethodHint | null> => invoke("method_hint"),
};

export const panel = {
  add: (codes: string[], profile: T.Profile): Promise<void> =>
    invoke("add_listeners", { codes, profile }),
  update: (listener: T.ListenerId, profile: T.Profile, exclusion: string | null): Promise<void> =>
    invoke("update_listener", { listener, profile, exclusion }),
  checks: (): Promise<T.Checked[]> => invoke("checks"),
  erase: (listener: T.ListenerId): Promise<void> => invoke("erase_listener", { listener }),
  merge: (folders: string[], keepBoth: boolean): Promise<T.Merged[]> =>
    invoke("merge", { folders, keepBoth }),
};

export const remote = {
  status: (): Promise<T.Remote> => invoke("remote"),
  serve: (listen: string | null): Promise<void> => invoke("set_serving", { listen }),
  invite: (codes: string[]): Promise<void> => invoke("invite", { codes }),
  openLink: (terms: T.Terms): Promise<void> => invoke("open_link", { terms }),
  withdraw: (path: string): Promise<void> => invoke("withdraw_link", { path }),
  qrCode: (text: string): Promise<[size: number, path: string]> => invoke("qr_code", { text }),
};

export const results = {
  report: (choices: T.ReportChoices): Promise<T.HtmlSection[]> => invoke("report", { choices }),
  itemDetail: (item: T.ItemId): Promise<T.ItemDetail> => invoke("item_detail", { item }),
  saveReport: (file: string): Promise<void> => invoke("save_report", { file }),
  savePlot: (plot: string, file: string): Promise<void> => invoke("save_plot", { plot, file }),
  export: (folder: string, choices: T.ReportChoices): Promise<void> =>
    invoke("export", { folder, choices }),
  importSheet: (files: string[], options: T.ImportOptions): Promise<T.ImportSheet | null> =>
    invoke("import_sheet", { files, options }),
  previewImport: (files: string[], options: T.ImportOptions): Promise<T.ImportSummary> =>
    invoke("preview_import", { files, options }),
  import: (files: string[], options: T.ImportOptions): Promise<T.ImportSummary> =>
    invoke("import", { files, options }),
};

export const model = {
  train: (studies: string[], options: T.TrainingOptions): Promise<T.TrainingPage> =>
    invoke("train", { studies, options }),
  rulePlot: (item: number): Promise<T.HtmlSection> => invoke("rule_plot", { item }),
  savePlot: (plot: string, item: number, file: string): Promise<void> =>
    invoke("save_model_plot", { plot, item, file }),
  save: (file: string): Promise<void> => invoke("save_model", { file }),
};
