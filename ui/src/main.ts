import { mount } from "svelte";
import App from "./App.svelte";
import "./app.css";
import { work as shownWork } from "./components/WorkBar.svelte";
import { work } from "./lib/api";

Object.assign(shownWork, work);
mount(App, { target: document.body });
