import { svelte } from "@sveltejs/vite-plugin-svelte";
import { defineConfig } from "vite";

/** The listener's page, as the two files that `crates/server` embeds. */
const page = {
  cssCodeSplit: false,
  emptyOutDir: false,
  rollupOptions: {
    input: "src/page/main.ts",
    output: { entryFileNames: "page.js", assetFileNames: "page[extname]" },
  },
};

export default defineConfig(({ mode }) => ({
  plugins: [svelte()],
  build: { target: "safari16", modulePreload: false, ...(mode === "page" && page) },
}));
