import { builtinModules } from "node:module";
import js from "@eslint/js";
import officeAddins from "eslint-plugin-office-addins";
import globals from "globals";
import tseslint from "typescript-eslint";

/** The folders of src that each folder may import, besides itself. */
const MAY_IMPORT = {
  core: [],
  sheet: ["core", "runtime"],
  runtime: ["core", "sheet"],
  node: ["core", "sheet", "runtime"],
  cli: ["core", "sheet", "runtime", "node"],
  taskpane: ["core", "sheet", "runtime"],
  functions: ["core", "sheet", "runtime", "taskpane"],
  workbench: ["core", "sheet", "runtime", "taskpane"],
};

/** Each platform's modules and globals, and the folders of src that may use it. */
const PLATFORMS = [
  {
    name: "Node",
    layers: ["runtime", "node", "cli"],
    modules: `^(node:|(${builtinModules.join("|")})$)`,
    globals: ["process", "Buffer", "global", "require", "setImmediate", "__dirname"],
  },
  {
    name: "Office",
    layers: ["functions", "taskpane"],
    modules: "^(@microsoft/office-js|office-addin-)",
    globals: ["Office", "OfficeRuntime", "OfficeExtension", "Excel", "CustomFunctions"],
  },
  {
    name: "The DOM",
    layers: ["runtime", "functions", "taskpane", "workbench"],
    globals: [...Object.keys(globals.browser).filter((name) => !(name in globals.node)), "navigator", "localStorage"],
  },
  { name: "React", layers: ["taskpane", "workbench"], modules: "^(react(-dom)?($|/)|@fluentui/)" },
  { name: "Univer", layers: ["workbench"], modules: "^@univerjs/" },
];

function boundariesOf(layer) {
  const closed = Object.keys(MAY_IMPORT).filter((other) => other !== layer && !MAY_IMPORT[layer].includes(other));
  const foreign = PLATFORMS.filter(({ layers }) => !layers.includes(layer)).map((platform) => ({
    ...platform,
    message: `${platform.name} is not available in src/${layer}.`,
  }));
  const patterns = [
    { regex: `^(\\.\\./)+(${closed.join("|")})/`, message: `src/${layer} may not import from that folder.` },
    ...foreign.flatMap(({ modules, message }) => (modules ? [{ regex: modules, message }] : [])),
  ];
  return {
    files: [`src/${layer}/**`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-globals": [
        "error",
        ...foreign.flatMap(({ globals = [], message }) => globals.map((name) => ({ name, message }))),
      ],
    },
  };
}

export default tseslint.config(
  { ignores: ["dist/", "src/core/compiled/"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { eqeqeq: ["error", "smart"] } },
  { files: ["**/*.{js,mjs}"], languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.{ts,tsx}"],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/await-thenable": "error",
    },
  },
  {
    files: ["src/functions/**", "src/taskpane/**"],
    plugins: { "office-addins": officeAddins },
    rules: Object.fromEntries(Object.keys(officeAddins.rules).map((rule) => [`office-addins/${rule}`, "error"])),
  },
  Object.keys(MAY_IMPORT).map(boundariesOf),
);
