import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import reactHooks from "eslint-plugin-react-hooks";
import globals from "globals";
import typescript from "typescript-eslint";

const STAGES = ["watch", "judge", "attest", "submit"];
const forbid = (regex, message) => ({ "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] });

export default defineConfig(
  { ignores: ["dist", "src/generated", ".cache", "test/fixtures"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ["test/**"], languageOptions: { globals: globals.jest } },
  { files: ["web/**", "test/browser/**"], languageOptions: { globals: globals.browser } },
  {
    files: ["**/*.ts", "**/*.tsx"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
  },
  {
    files: ["web/**/*.{ts,tsx}"],
    plugins: { "react-hooks": reactHooks },
    rules: {
      "react-hooks/rules-of-hooks": "error",
      "react-hooks/exhaustive-deps": "error",
      "no-restricted-syntax": [
        "error",
        { selector: "[name=/^(dangerouslySetInnerHTML|innerHTML)$/]", message: "Users' text stays text." },
      ],
    },
  },
  STAGES.map((stage) => ({
    files: [`src/${stage}/**`],
    rules: forbid(
      `^(\\.\\./)+(${[...STAGES.filter((other) => other !== stage), "api", "cli", "service"].join("|")})/`,
      "A stage reaches the others only through the store.",
    ),
  })),
  {
    files: ["validators/**"],
    rules: forbid(
      "(^|/)src/(?!sdk/)|^#src/|^\\.\\./(?!\\.\\./)|^(node:)?(net|tls|https?|http2|dgram|child_process)$|^(undici|ws|pg|kysely|better-sqlite3)$",
      "A validator imports only the sdk, and reaches the network through its context.",
    ),
  },
);
