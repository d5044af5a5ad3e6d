/** The listener's page in a browser: the booth's screens, with `fetch` and Web Audio behind them. */
import { mount } from "svelte";
import "../app.css";
import { speak } from "../lib/words.svelte";
import "./page.css";
import Page from "./Page.svelte";

// The study's language is known only once the link has proved good.
speak({ tag: navigator.language, words: {} });
// Another link in the same tab differs only in its fragment, which loads no page by itself.
addEventListener("hashchange", () => location.reload());
mount(Page, { target: document.body });
