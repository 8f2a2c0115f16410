import type { ReactNode } from "react";
import { useXAxisScale, useYAxisScale, ZIndexLayer } from "recharts";

/** Above the grid and the reference lines, and below the tooltip's cursor. */
const LAYER = 450;

export type Stroke = readonly (readonly [x: number, y: number])[];

interface Props {
  /** Each is drawn through its points. One of a single point is a dot. */
  readonly strokes: readonly Stroke[];
  readonly colour: string;
  /** In pixels. */
  readonly width: number;
  readonly opacity?: number;
  /** For bars, whose length a round end would overstate. */
  readonly isSquare?: boolean;
}

/** Many marks of a chart as one path. A chain has thousands, and recharts would make a component of each. */
export function Marks({ strokes, colour, width, opacity, isSquare }: Props): ReactNode {
  const [x, y] = [useXAxisScale(), useYAxisScale()];
  if (!x || !y) return null;
  const path = (stroke: Stroke): string =>
    `M${stroke.map(([a, b]) => `${x(a)?.toFixed(1)},${y(b)?.toFixed(1)}`).join("L")}h0`;
  return (
    <ZIndexLayer zIndex={LAYER}>
      <path
        d={strokes.map(path).join("")}
        fill="none"
        stroke={colour}
        strokeWidth={width}
        strokeOpacity={opacity}
        strokeLinecap={isSquare ? "butt" : "round"}
        strokeLinejoin="round"
      />
    </ZIndexLayer>
  );
}
