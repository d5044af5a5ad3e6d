import type { ImportOptions, ImportSheet, ImportSheetColumn } from "../../generated";

/** What a column can hold, by its name in the options. */
export const ROLES: Record<string, string> = {
  listener: "Listener",
  excerpt: "Excerpt",
  system: "System",
  grade: "Grade",
  codec: "Codec",
  bitrate: "Bitrate",
  reference: "Reference file",
  test: "Test file",
  group: "Group",
  repeat: "Repeat",
  test_grade: "Item's grade",
  reference_grade: "Reference's grade",
  trials: "ABX trials",
  system_a: "System A",
  system_b: "System B",
  preferred: "Preferred of the two",
  winner: "Winner",
  loser: "Loser",
  ci95: "95 % interval",
  n: "Number of listeners",
  simulated: "Simulated",
  exclusion_reason: "Reason for exclusion",
};

export function noChoices(): ImportOptions {
  return {
    method: null,
    columns: null,
    listener: null,
    systems: {},
    without_audio: false,
    sheet: null,
    map: {},
    only: {},
    except: {},
    scale: null,
    heading_pattern: null,
    pattern: null,
    reference: null,
    anchors: [],
  };
}

/** Gives `column` the `role`, or with "" none. Its heading then no longer decides. */
export function assign(options: ImportOptions, column: ImportSheetColumn, role: string): void {
  if (column.role) options.map[column.role] = "";
  if (role) options.map[role] = column.address;
}

export function systemsOf(sheet: ImportSheet | null): string[] {
  return sheet?.columns.find((column) => column.role === "system")?.values ?? [];
}

/** A value as a shell takes it: plain, or in single quotes. */
const VALUE = String.raw`(?:'([^']*)'|(\S*[^\s.,;)]))`;

/** A message of the importer, with the dialog's controls in place of the command line's flags. */
export function withoutFlags(message: string): string {
  const controls: Record<string, (value: string) => string> = {
    scale: (value) => `${value.replace("..", " to ")} under Scale`,
    sheet: (value) => `"${value}" under Sheet`,
    where: (value) => `"${value.replace("=", " is ")}" under Rows`,
    map: (value) => {
      const [role = "", heading = ""] = value.split("=");
      const column = heading === "HEADING" ? "its column" : `"${heading}"`;
      return `${ROLES[role] ?? role} over ${column}`;
    },
  };
  return message
    .replace(/\. Its headings are .*--map.*/s, ". Choose what each column holds, above its heading")
    .replace(/ \(--[a-z-]+\)/g, "")
    .replace(
      new RegExp(`--([a-z-]+) ${VALUE}`, "g"),
      (_, flag: string, quoted: string | undefined, plain: string) =>
        controls[flag]?.(quoted ?? plain) ?? `"${quoted ?? plain}" under More choices`,
    );
}
