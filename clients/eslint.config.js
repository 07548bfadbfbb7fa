// For clients/lint. Paths are relative to the top of the project.

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: { ...globals.browser, messenger: "readonly" } },
    rules: {
      curly: "error",
      eqeqeq: "error",
      "max-len": ["error", 100],
      "no-eval": "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      // Text from mail must stay text.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({ property })),
      ],
    },
  },
  {
    files: ["clients/thunderbird/{banner,view}.js", "clients/roundcube/*.js", "tests/**/*.js"],
    languageOptions: { sourceType: "script" },
  },
  { files: ["**/*.mjs"], languageOptions: { globals: globals.node } },
];
