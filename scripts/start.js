// npm start: Excel where there can be one, and the workbench elsewhere.
import { logErrorMessage } from "office-addin-cli";
import { DEVELOPMENT_URL, MANIFEST_PATH } from "./manifest.js";

async function sideload() {
  const { AppType, startDebugging } = await import("office-addin-debugging");
  const { ensureCertificatesAreInstalled } = await import("office-addin-dev-certs");
  // Here, where the user can answer its questions. The server starts detached, and has little time to come up.
  await ensureCertificatesAreInstalled();
  await startDebugging(MANIFEST_PATH, {
    appType: AppType.Desktop,
    app: "excel",
    devServerCommandLine: "npm run dev-server",
    devServerPort: Number(DEVELOPMENT_URL.port),
    enableDebugging: false,
  });
  console.log("In Excel, choose LEVY on the Home tab. npm run stop ends the server and removes the add-in.");
}

if (process.platform === "win32" || process.platform === "darwin") {
  await sideload().catch((error) => {
    logErrorMessage(error);
    console.error("To use LEVY without Excel: npm run workbench");
    process.exitCode = 1;
  });
} else {
  console.log("Desktop Excel does not run on this system, so LEVY starts in its browser workbench.");
  await import("./workbench.js");
}
