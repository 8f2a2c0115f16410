import fc from "fast-check";

/** Even over the range, where fc.double crowds towards 0. */
export const between = (low, high) =>
  fc.noBias(fc.integer({ min: 0, max: 10_000 })).map((n) => low + ((high - low) * n) / 10_000);

const FAMILIES = {
  BS: { sigma: between(0.05, 0.6) },
  VG: { sigma: between(0.1, 0.3), mu: between(-0.3, 0.1), kappa: between(0.02, 2) },
  NIG: { sigma: between(0.1, 0.3), mu: between(-0.3, 0.1), kappa: between(0.02, 2) },
  CGMY: { C: between(0.05, 0.6), G: between(3, 20), M: between(8, 40), Y: between(0, 1.5) },
  MEIXNER: { alpha: between(0.1, 0.5), beta: between(-2, 0.5), delta: between(0.3, 2) },
  MERTON: {
    sigma: between(0.08, 0.3),
    lambda: between(0, 3),
    jumpMean: between(-0.2, 0.05),
    jumpVol: between(0.05, 0.2),
  },
  KOU: {
    sigma: between(0.08, 0.3),
    lambda: between(0, 5),
    p: between(0, 1),
    eta1: between(8, 40),
    eta2: between(4, 25),
  },
};

/** Model text of the given families, or of any, with its rates. */
export function models(families = Object.keys(FAMILIES)) {
  const rates = { r: between(-0.02, 0.08), q: between(0, 0.05) };
  return fc.oneof(
    ...families.map((family) =>
      fc.record({ ...FAMILIES[family], ...rates }).map((parameters) => {
        const list = Object.entries(parameters).map(([name, value]) => `${name}=${value}`);
        return { model: `${family}(${list.join(", ")})`, r: parameters.r, q: parameters.q };
      }),
    ),
  );
}

/** A model and the terms of a trade on a spot of 100. */
export function trades(families?) {
  const terms = fc.record({
    K: between(75, 130),
    up: between(100.2, 140),
    down: between(65, 99.8),
    T: between(0.02, 3),
  });
  return fc.tuple(models(families), terms).map(([model, rest]) => ({ ...model, ...rest }));
}

/** Seeded, and without shrinking, which for prices is slow and tells little. */
export function forAll(arbitrary, check, numRuns = 25) {
  return fc.assert(fc.asyncProperty(arbitrary, check), { seed: 20261221, numRuns, endOnFailure: true });
}
