import { existsSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "microsoft-edge"];
const MAC_APPLICATIONS = ["Google Chrome", "Microsoft Edge", "Chromium"];
const WINDOWS_PROGRAMS = ["Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe"];

/** The Chromium that comes as an npm package is built for this platform alone. */
const packagedFits = process.platform === "linux" && process.arch === "x64";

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

/** Unpacks the npm package's Chromium, with the shared libraries and fonts that a bare Linux lacks. */
async function packagedBrowser() {
  const entry = import.meta.resolve("@sparticuz/chromium");
  const { default: packaged } = await import(entry);
  // The package unpacks the libraries itself only on AWS Lambda. Its version is pinned for the sake of these paths.
  const { inflate } = await import(new URL("lambdafs.js", entry).href);
  const libraries = await inflate(fileURLToPath(new URL("../../bin/al2023.tar.br", entry)));
  const executablePath = await packaged.executablePath();
  // Its own settings find the fonts only if the temporary folder is /tmp.
  const fontSettings = join(tmpdir(), "fonts", "levy.conf");
  writeFileSync(fontSettings, '<fontconfig><dir prefix="relative">.</dir></fontconfig>');
  return {
    executablePath,
    env: { ...process.env, LD_LIBRARY_PATH: join(libraries, "lib"), FONTCONFIG_FILE: fontSettings },
  };
}

export function hasBrowser() {
  return Boolean(process.env.LEVY_BROWSER || installedBrowser() || packagedFits);
}

/** Starts, headless, the browser at LEVY_BROWSER, or else an installed one, or else the packaged one. */
export async function launchBrowser() {
  if (!hasBrowser()) throw new Error(NO_BROWSER);
  const executablePath = process.env.LEVY_BROWSER || installedBrowser();
  return chromium.launch({
    ...(executablePath ? { executablePath } : await packagedBrowser()),
    args: ["--disable-gpu", "--disable-quic"],
  });
}
