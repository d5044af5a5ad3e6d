import js from "@eslint/js";
import svelte from "eslint-plugin-svelte";
import globals from "globals";
import ts from "typescript-eslint";

export default ts.config(
  { ignores: ["dist", "src/generated.ts"] },
  js.configs.recommended,
  ts.configs.strict,
  svelte.configs.recommended,
  { languageOptions: { globals: globals.browser } },
  {
    files: ["**/*.svelte", "**/*.svelte.ts"],
    languageOptions: { parserOptions: { parser: ts.parser } },
  },
  {
    files: ["src/**"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    // The booth's screens also run in a browser, so neither they nor their parts may reach the app.
    files: ["src/{booth,components,lib,page}/**"],
    ignores: ["src/components/{Audition,Confirm,PathPicker}.svelte", "src/lib/{api,desk,drops}.*"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "@tauri-apps|/(api|desk|drops|Audition|Confirm|PathPicker)\\b" }] },
      ],
    },
  },
);
