import { expect, it } from "vitest";
import { isDark } from "../../src/functions/theme.js";

it.each([
  [{ isDarkTheme: true, bodyBackgroundColor: "#FFFFFF" }, true],
  [{ isDarkTheme: false }, false],
  [{ bodyBackgroundColor: "#262626" }, true],
  [{ bodyBackgroundColor: "#e6e6e6" }, false],
  [{ bodyBackgroundColor: "" }, undefined],
  [undefined, undefined],
])("reads the theme %j as dark: %s", (theme, dark) => {
  expect(isDark(theme)).toBe(dark);
});
