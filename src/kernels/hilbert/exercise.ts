/** The usual dates of a Bermudan, at which Newton's method finds the one boundary from where it is expected. */
import { Curve, cut, read } from "./curve";

/** A date that needs more steps than this is left to the search that brackets. */
const MOST_STEPS = 5;

const SUMS = memory.data(48, 16);

/** Exercise pays side·(eˣ − 1). */
@unmanaged
class Terms {
  side: f64;
  rate: f64;
  dividend: f64;
  drift: f64;
  /** The range searched. */
  from: f64;
  to: f64;
  /** Newton's method ends with a step under this share of the scale, which is a quarter of a date's deviation. */
  lastStep: f64;
  volatility: f64;
  /** A gain under this share of the amounts that it is the difference of is rounding. */
  noise: f64;
  /** The last boundary, its date and how fast it was moving, which are kept up to date. */
  boundary: f64;
  left: f64;
  speed: f64;
}

/** NaN unless the gain crosses 0 near x, and towards the money. All is carried to expiry. */
function boundaryNear(curve: Curve, terms: Terms, x: f64, left: f64, cash: f64, stock: f64): f64 {
  const lastStep = terms.lastStep * min(0.01, max(1e-5, (terms.volatility * sqrt(left - terms.left)) / 4));
  for (let steps = 0; steps < MOST_STEPS && x > terms.from && x < terms.to; steps++) {
    read(curve, x + terms.drift * left, left, SUMS);
    const forward = Math.exp(x + (terms.rate - terms.dividend) * left);
    const heldStock = load<f64>(SUMS, 40) * forward;
    const held = load<f64>(SUMS, 32) + heldStock + load<f64>(SUMS);
    const gain = cash + stock * forward - terms.noise * (abs(cash) + abs(stock * forward)) - held;
    const slope = stock * forward - heldStock - load<f64>(SUMS, 8);
    if (!(held >= 0 && terms.side * slope > 0)) break;
    x -= gain / slope;
    if (abs(gain / slope) < lastStep && x > terms.from && x < terms.to) return x;
  }
  return NaN;
}

/** Exercises at dates `from` onwards of `count`, given as years left, and returns the first that it could not do. */
export function followBoundary(curve: Curve, terms: Terms, lefts: usize, from: i32, count: i32): i32 {
  for (let date = from; date < count; date++) {
    const left = load<f64>(lefts + 8 * date);
    const gap = left - terms.left;
    const cash = -terms.side * Math.exp(terms.rate * left);
    const stock = terms.side * Math.exp(terms.dividend * left);
    const x = boundaryNear(curve, terms, terms.boundary + terms.speed * gap, left, cash, stock);
    if (isNaN(x)) return date;
    const forward = Math.exp(x + (terms.rate - terms.dividend) * left);
    cut(curve, i32(terms.side), x + terms.drift * left, left, cash, stock, forward);
    terms.speed = (x - terms.boundary) / gap;
    terms.boundary = x;
    terms.left = left;
  }
  return count;
}
