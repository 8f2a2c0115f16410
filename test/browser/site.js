import { afterAll, beforeAll, describe } from "vitest";
import { hasBrowser, launchBrowser, NO_BROWSER } from "../../scripts/chromium.js";
import { serve } from "../../scripts/serve.js";

/**
 * A suite that gets `{ browser, url }`, filled in before its first test, for one of the built bundles.
 * With no browser it fails in CI, and elsewhere is skipped with a warning.
 */
export function describeInBrowser(title, bundle, suite) {
  const skip = !process.env.CI && !hasBrowser();
  if (skip) process.stderr.write(`\nSKIPPED: ${title}. ${NO_BROWSER}\n\n`);

  describe.skipIf(skip)(title, () => {
    const site = {};
    let server;
    beforeAll(async () => {
      server = await serve(bundle);
      Object.assign(site, { url: server.url, browser: await launchBrowser() });
    });
    afterAll(async () => {
      await site.browser?.close();
      server?.close();
    });
    suite(site);
  });
}
