/**
 * The content security policies. A page may load LEVY's own files, and the add-in office.js too. It may open no
 * connection, frame or form, not even to its own server, so it has no way to post what it holds.
 */

/** Office.js, and the one other script that it may load. */
const OFFICE_SCRIPTS = ["https://appsforoffice.microsoft.com", "https://ajax.aspnetcdn.com/ajax/3.5/MicrosoftAjax.js"];

function policyWith(...scripts: string[]): string {
  return [
    "default-src 'none'",
    ["script-src 'self' 'wasm-unsafe-eval'", ...scripts].join(" "),
    "worker-src 'self'",
    // Fluent and Univer write their styles into the page.
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    "font-src 'self' data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

/** For the workbench and the reference page. */
export const OWN_POLICY = policyWith();

export const ADDIN_POLICY = policyWith(...OFFICE_SCRIPTS);
