import { afterAll, expect, it } from "vitest";
import { convolve, transform } from "../../../src/core/math/fft.js";
import { allowWebAssembly } from "../../../src/core/math/workspace.js";

afterAll(() => allowWebAssembly(true));

const wave = (length, speed) => Float64Array.from({ length }, (_, at) => Math.sin(speed * (at + 1) ** 2));

it.each([true, false])("convolves as the direct sum does, with WebAssembly %s", (isCompiled) => {
  allowWebAssembly(isCompiled);
  for (const length of [1, 2, 4, 256, 8]) {
    const [aRe, aIm, bRe, bIm] = [1, 2, 3, 4].map((speed) => wave(length, speed));
    const [re, im, byRe, byIm] = [aRe, aIm, bRe, bIm].map((part) => part.slice());
    transform(byRe, byIm);
    convolve(re, im, byRe, byIm);
    const sum = (a, b, at) => a.reduce((total, value, n) => total + value * b[(at - n + length) % length], 0);
    for (let at = 0; at < length; at++) {
      expect(re[at]).toBeCloseTo(sum(aRe, bRe, at) - sum(aIm, bIm, at), 11);
      expect(im[at]).toBeCloseTo(sum(aRe, bIm, at) + sum(aIm, bRe, at), 11);
    }
  }
});
