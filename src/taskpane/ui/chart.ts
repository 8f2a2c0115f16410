// The look that the pane's charts share.
import { tokens } from "@fluentui/react-components";

export const COLOURS = [
  tokens.colorBrandForeground1,
  tokens.colorPaletteMarigoldBorderActive,
  tokens.colorPaletteBerryBorderActive,
  tokens.colorPaletteGreenBorderActive,
  tokens.colorPaletteDarkOrangeBorderActive,
  tokens.colorPaletteLightTealBorderActive,
  tokens.colorPaletteLavenderBorderActive,
  tokens.colorPaletteBrownBorderActive,
];

export const AXIS = { tick: { fill: tokens.colorNeutralForeground3, fontSize: 11 }, tickLine: false, axisLine: false };

/** A horizontal axis of numbers. */
export const X_AXIS = { ...AXIS, type: "number", height: 20 } as const;

export const TOOLTIP_STYLE = {
  backgroundColor: tokens.colorNeutralBackground1,
  borderColor: tokens.colorNeutralStroke1,
  borderRadius: tokens.borderRadiusMedium,
  fontSize: tokens.fontSizeBase200,
  padding: "4px 8px",
};

export const TOOLTIP = {
  isAnimationActive: false,
  contentStyle: TOOLTIP_STYLE,
  itemStyle: { padding: 0, color: tokens.colorNeutralForeground1 },
};
