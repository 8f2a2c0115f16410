import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "microsoft-edge"];
const MAC_APPLICATIONS = ["Google Chrome", "Microsoft Edge", "Chromium"];
const WINDOWS_PROGRAMS = ["Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe"];

export const NO_BROWSER = "No Chrome, Edge or Chromium was found. Install one, or set LEVY_BROWSER to its path.";

function installedBrowser() {
  const { PATH = "", PROGRAMFILES, LOCALAPPDATA, "PROGRAMFILES(X86)": programFiles32 } = process.env;
  const windowsFolders = [PROGRAMFILES, programFiles32, LOCALAPPDATA].filter(Boolean);
  return [
    ...COMMANDS.flatMap((command) => PATH.split(delimiter).map((folder) => join(folder, command))),
    ...MAC_APPLICATIONS.map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`),
    ...WINDOWS_PROGRAMS.flatMap((program) => windowsFolders.map((folder) => join(folder, program))),
  ].find((path) => existsSync(path));
}

const browserPath = () => process.env.LEVY_BROWSER || installedBrowser();

export function hasBrowser() {
  return Boolean(browserPath());
}

/** Starts, headless, the browser at LEVY_BROWSER, or else an installed one. */
export async function launchBrowser() {
  if (!hasBrowser()) throw new Error(NO_BROWSER);
  return chromium.launch({ executablePath: browserPath(), args: ["--disable-gpu", "--disable-quic"] });
}
