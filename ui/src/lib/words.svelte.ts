/** Every word that a listener sees, in their language. A language is one file in `languages/`. */
import english from "../../languages/en.json";
import type { Language, Phrase } from "../generated";

/** A text that the languages have. */
export type Words = keyof typeof english;
type Values = Partial<Record<string, string | number>>;
type Translations = Partial<Record<string, string>>;

const FILES = import.meta.glob<Translations>("../../languages/*.json", {
  eager: true,
  import: "default",
});
export const LANGUAGES = Object.entries(FILES).map(([file, words]) => ({
  tag: file.replace(/.*\/|\.json$/g, ""),
  name: words["(language)"] ?? file,
}));
export const ENGLISH: Record<string, string> = english;

let translations = $state.raw<Translations>(Object.create(null));

/** Without a language, the screens are in English again. */
export function speak({ tag, words }: Language = { tag: "en", words: {} }): void {
  const shipped = FILES[`../../languages/${tag.toLowerCase().replace(/-.*/, "")}.json`];
  translations = Object.assign(Object.create(null), shipped, words);
  document.documentElement.lang = shipped || Object.keys(words).length > 0 ? tag : "en";
}

/** For a text from the study or from Rust. A paragraph that has no translation stays as it is. */
export function translate(text: string): string {
  const paragraphs = text.split("\n\n");
  return paragraphs.map((paragraph) => translations[paragraph] || paragraph).join("\n\n");
}

function fill(text: string, values: Values): string {
  return text.replace(/\{(\w+)\}/g, (mark, name: string) => String(values[name] ?? mark));
}

export function t(words: Words, values: Values = {}): string {
  return fill(translate(words), values);
}

/** A phrase's values are numbers or lists of labels, and a label may be a word. */
export function say({ text, values }: Phrase): string {
  const translated = Object.entries(values).map(([name, list = ""]) => [
    name,
    list.split(", ").map(translate).join(", "),
  ]);
  return fill(translate(text), Object.fromEntries(translated));
}
