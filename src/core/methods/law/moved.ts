import type { Side } from "../../contracts/contract.js";
import { assign } from "../../math/complex.js";
import type { Process } from "../../models/family.js";

/** The process side·(X + drift·t). */
export function moved(process: Process, drift: number, side: Side = 1): Process {
  const { strip, cumulants, envelope } = process;
  const own = side * drift;
  return {
    exponent(re, im, out) {
      process.exponent(side * re, side * im, out);
      assign(out.re + own * re, out.im + own * im, out);
    },
    slope(re, im, out) {
      process.slope(side * re, side * im, out);
      assign(side * out.re + own, side * out.im, out);
    },
    strip: side === 1 ? strip : [-strip[1], -strip[0]],
    cumulants: [side * cumulants[0] + own, cumulants[1], side * cumulants[2], cumulants[3]],
    sector: process.sector,
    envelope: envelope && ((re, im) => envelope(side * re, side * im) + own * re),
  };
}
