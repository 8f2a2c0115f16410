/** Whether Office's theme is dark, or `undefined` if this Excel does not say. Older ones give only the colours. */
export function isDark(theme: Partial<Office.OfficeTheme> | undefined): boolean | undefined {
  if (typeof theme?.isDarkTheme === "boolean") return theme.isDarkTheme;
  const channels = /^#(\w\w)(\w\w)(\w\w)$/.exec(theme?.bodyBackgroundColor ?? "");
  if (!channels) return undefined;
  const [red, green, blue] = channels.slice(1).map((hex) => parseInt(hex, 16));
  return (red + green + blue) / 3 < 128;
}
