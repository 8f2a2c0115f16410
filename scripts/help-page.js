import { OWN_POLICY } from "../dist/lib/cli/site/policy.js";
import { OPTION_HELP } from "../dist/lib/sheet/option-help.js";
import { formulaText } from "./formula-text.js";

const STYLE = `
  :root { color-scheme: light dark; --rule: #8886; --shade: #8882; }
  body { max-width: 52rem; margin: 0 auto; padding: 1rem; font: 15px/1.5 "Segoe UI", system-ui, sans-serif; }
  h1 img { vertical-align: middle; }
  nav { display: flex; flex-wrap: wrap; gap: 0.25rem 1rem; }
  section { margin-top: 1.5rem; border-top: 1px solid var(--rule); }
  section:target h2 { text-decoration: underline; }
  pre { padding: 0.5rem; background: var(--shade); white-space: pre-wrap; overflow-wrap: anywhere; }
  dl { display: grid; grid-template-columns: 9rem 1fr; gap: 0.25rem 1rem; }
  dd { margin: 0; }
`;

function escaped(text) {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function parameterLabel({ name, optional, repeating }) {
  if (repeating) return `[${name}, …]`;
  return optional ? `[${name}]` : name;
}

function parameterEntry(parameter) {
  return `<dt><code>${escaped(parameterLabel(parameter))}</code></dt><dd>${escaped(parameter.description)}</dd>`;
}

function optionEntry([name, { description, omitted, choices = [] }]) {
  const words = choices.length > 0 ? ` Words: ${choices.join(", ")}.` : "";
  const text = `${description}.${words} If omitted: ${omitted}.`;
  return `<dt id="option-${name}"><code>${name}</code></dt><dd>${escaped(text)}</dd>`;
}

const optionLink = (name) => `<a href="#option-${name}">${name}</a>`;

function section({ name, description, parameters, options, example }) {
  return `
<section id="${name}">
  <h2>LEVY.${name}</h2>
  <p>${escaped(description)}</p>
  <pre>LEVY.${name}(${escaped(parameters.map(parameterLabel).join(", "))})</pre>
  <dl>${parameters.map(parameterEntry).join("")}</dl>
  ${options ? `<p>All its options: ${options.map(optionLink).join(", ")}.</p>` : ""}
  <p>Example:</p>
  <pre>${escaped(formulaText(name, example))}</pre>
</section>`;
}

/** The page that Excel's help links open. Each function's name is the anchor of its section. */
export function helpPage(catalogue) {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${OWN_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>LEVY functions</title>
<link rel="icon" href="assets/icon-32.png">
<style>${STYLE}</style>
<h1><img src="assets/icon-32.png" alt=""> LEVY functions</h1>
<p>
  Times are in years, and rates are continuously compounded. An argument in brackets may be left out. A number may be
  a range: a column against a row spills as a grid, and a bad element spoils only its own cell.
</p>
<p>
  Options follow a contract's terms as name, value pairs, or as one two-column range of them. "monitoring" and
  "exercise" take a number of evenly spaced dates, or "daily", "weekly" or "monthly"; "exercise" also takes "american".
  "schedule" and "exerciseSchedule" take the times themselves, as a row, a column or text such as "0.25;0.5". Without
  these, monitoring is continuous and exercise is European.
</p>
<p>
  Bad input gives #VALUE!. A method that does not apply, or a tolerance that cannot be met, gives #N/A. Select the
  cell for the reason: Excel shows it under the warning sign, and the workbench in its bottom line.
</p>
<nav aria-label="Functions">${catalogue.map(({ name }) => `<a href="#${name}">${name}</a>`).join("")}</nav>
${catalogue.map(section).join("")}
<section>
  <h2>Options</h2>
  <dl>${Object.entries(OPTION_HELP).map(optionEntry).join("")}</dl>
</section>
<p><a href="licences.txt">Licences of the libraries in these pages</a></p>
</html>
`;
}
