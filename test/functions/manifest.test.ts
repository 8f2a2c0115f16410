import { existsSync, readFileSync } from "node:fs";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { OfficeAddinManifest } from "office-addin-manifest";
import { describe, expect, it } from "vitest";
import { DEVELOPMENT_URL, MANIFEST_PATH } from "../../scripts/manifest.js";
import { movedManifest, siteUrl } from "../../src/cli/site/address.js";

const xml = readFileSync(MANIFEST_PATH, "utf8");
const { OfficeApp: app } = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "",
  removeNSPrefix: true,
}).parse(xml);
const { Hosts, Resources } = app.VersionOverrides;
const resources = [
  Resources.Images.Image,
  Resources.Urls.Url,
  Resources.ShortStrings.String,
  Resources.LongStrings.String,
].flat();
const resource = ({ resid }) => resources.find(({ id }) => id === resid).DefaultValue;
const addresses = (text) => [...text.matchAll(/DefaultValue="(\w+:\/\/[^"]*)"/g)].map(([, address]) => address);
const built = (address) => new URL(`../../dist/addin/${address.slice(DEVELOPMENT_URL.href.length)}`, import.meta.url);

/** A PNG's width and height follow its signature and the start of its first chunk. */
function pngSize(address) {
  const bytes = readFileSync(built(address));
  return [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
}

describe("manifest.xml", () => {
  const functions = Hosts.Host.AllFormFactors.ExtensionPoint;
  const desktop = Hosts.Host.DesktopFormFactor;
  const group = desktop.ExtensionPoint.OfficeTab.Group;

  it("is read by the sideloading tools as an Excel task pane add-in", async () => {
    expect(XMLValidator.validate(xml)).toBe(true);
    expect(await OfficeAddinManifest.readManifestFile(MANIFEST_PATH)).toMatchObject({
      id: expect.stringMatching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/),
      version: expect.stringMatching(/^[1-9]\d*(\.\d+){3}$/),
      officeAppType: "TaskPaneApp",
      hosts: ["Workbook"],
      permissions: "ReadWriteDocument",
    });
  });

  it("runs the functions, the commands and the pane in one long-lived page", () => {
    expect(app.Requirements.Sets.Set).toContainEqual({ Name: "SharedRuntime", MinVersion: "1.1" });
    expect(Object.keys(Hosts.Host)[0]).toBe("Runtimes");
    const { resid, lifetime } = Hosts.Host.Runtimes.Runtime;
    expect(lifetime).toBe("long");
    const pages = [functions.Page.SourceLocation, desktop.FunctionFile, group.Control.Action.SourceLocation];
    expect(pages).toEqual([{ resid }, { resid }, { resid }]);
    expect(app.DefaultSettings.SourceLocation.DefaultValue).toBe(resource({ resid }));
    expect(xml).not.toContain("TaskpaneId");
  });

  it("puts the functions under LEVY, and has a button that opens the pane", () => {
    expect(resource(functions.Namespace)).toBe("LEVY");
    expect(group.Control).toMatchObject({ type: "Button", Action: { type: "ShowTaskpane" } });
  });

  it("defines exactly the resources that it uses, within Office's lengths", () => {
    const used = new Set([...xml.matchAll(/resid="([^"]*)"/g)].map(([, id]) => id));
    expect(resources.map(({ id }) => id).sort()).toEqual([...used].sort());
    const longest = (items, key) => Math.max(...items.map((item) => item[key].length));
    expect(longest(resources, "id")).toBeLessThanOrEqual(32);
    expect(longest(Resources.ShortStrings.String, "DefaultValue")).toBeLessThanOrEqual(125);
    expect(longest([...Resources.LongStrings.String, app.Description], "DefaultValue")).toBeLessThanOrEqual(250);
  });

  it("names only files that the build makes", () => {
    const missing = (address) => !address.startsWith(DEVELOPMENT_URL.href) || !existsSync(built(address));
    expect(addresses(xml).length).toBeGreaterThan(0);
    expect(addresses(xml).filter(missing)).toEqual([]);
  });

  it("has icons of the sizes that Office asks for", () => {
    expect(pngSize(app.IconUrl.DefaultValue)).toEqual([32, 32]);
    expect(pngSize(app.HighResolutionIconUrl.DefaultValue)).toEqual([64, 64]);
    for (const { Icon } of [group, group.Control]) {
      const sizes = Icon.Image.map((image) => [Number(image.size), ...pngSize(resource(image))]);
      expect(sizes).toEqual([16, 32, 80].map((size) => [size, size, size]));
    }
  });
});

describe("a deployed manifest", () => {
  it("has every address under the new site", () => {
    const deployed = movedManifest(
      movedManifest(xml, new URL("https://a.test/b&c/")),
      siteUrl("https://example.com/r&d/$&", "It"),
    );
    expect(XMLValidator.validate(deployed)).toBe(true);
    expect(addresses(deployed)).toEqual(
      addresses(xml).map(
        (address) => `https://example.com/r&amp;d/$&amp;/${address.slice(DEVELOPMENT_URL.href.length)}`,
      ),
    );
  });

  it.each(["http://example.com/", "example.com", "https://example.com/?a=1"])("refuses %s", (text) => {
    expect(() => siteUrl(text, "LEVY_URL")).toThrow("LEVY_URL must be");
  });
});
