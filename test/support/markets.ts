/** One model of each family, with yields on both sides of the rate so that calls and puts are both exercised early. */
export const MODELS = {
  BS: "BS(sigma=0.25, r=0.05, q=0.02)",
  VG: "VG(sigma=0.2, mu=-0.15, kappa=0.4, r=0.05, q=0.03)",
  NIG: "NIG(sigma=0.2, mu=-0.18, kappa=0.3, r=0.03, q=0.05)",
  CGMY: "CGMY(C=0.6, G=6, M=12, Y=0.5, r=0.06, q=0.04)",
  MEIXNER: "MEIXNER(alpha=0.3, beta=-1, delta=0.8, r=0.03, q=0.04)",
  MERTON: "MERTON(sigma=0.15, lambda=1, jumpMean=-0.1, jumpVol=0.15, r=0.04, q=0.06)",
  KOU: "KOU(sigma=0.12, lambda=3, p=0.3, eta1=20, eta2=9, r=0.05, q=0.03)",
};

/** Dates in a trade of a year. Exercise shares one date with UNEVEN and none with EARLY, which ends before expiry. */
export const UNEVEN = [0.1, 0.2, 0.45, 1];
export const EARLY = [0.15, 0.3, 0.62];
export const EXERCISE = [0.25, 0.45, 0.8];

/** The options that give a trade these dates. */
export const datesOf = ({ watched, exercisable }) => [
  ...(watched ? ["schedule", watched.join(";")] : []),
  ...(exercisable ? ["exerciseSchedule", exercisable.join(";")] : []),
];
