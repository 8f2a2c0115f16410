/** Two complex numbers at once, as a pair of real parts and a pair of imaginary parts. */
import { add, firsts, mul, seconds, sub, swapped } from "./pairs";

/** The sign bit of the second number. */
const SECOND_SIGN = memory.data<f64>([0, -0.0], 16);

export function productRe(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return sub(mul(aRe, bRe), mul(aIm, bIm));
}

export function productIm(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return add(mul(aRe, bIm), mul(aIm, bRe));
}

/** The real part of a·b̄, which over |b|² is that of a/b. */
export function quotientRe(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return add(mul(aRe, bRe), mul(aIm, bIm));
}

export function quotientIm(aRe: v128, aIm: v128, bRe: v128, bIm: v128): v128 {
  return sub(mul(aIm, bRe), mul(aRe, bIm));
}

export function squareSize(re: v128, im: v128): v128 {
  return add(mul(re, re), mul(im, im));
}

/** Negates the second number: the conjugate of one complex number, or the imaginary parts of it and its conjugate. */
export function flipped(a: v128): v128 {
  return v128.xor(a, v128.load(SECOND_SIGN));
}

/** The real part of the complex number at an address, twice. */
export function realOf(at: usize): v128 {
  return v128.load64_splat(at);
}

export function imaginaryOf(at: usize): v128 {
  return v128.load64_splat(at, 8);
}

/** The imaginary parts of the complex number at an address and of its conjugate. */
export function bothImaginary(at: usize): v128 {
  return flipped(imaginaryOf(at));
}

/** The real parts of the two complex numbers at an address. */
export function realsAt(at: usize): v128 {
  return firsts(v128.load(at), v128.load(at, 16));
}

export function imaginariesAt(at: usize): v128 {
  return seconds(v128.load(at), v128.load(at, 16));
}

/** Stores the two numbers one after the other. */
export function storeBoth(out: usize, re: v128, im: v128): void {
  v128.store(out, firsts(re, im));
  v128.store(out, seconds(re, im), 16);
}

/** For the two numbers a and b, the coefficients of Re x and Im x in Re(a·x + b·x̄). */
export function realRow(re: v128, im: v128): v128 {
  return add(flipped(firsts(re, im)), seconds(re, im));
}

/** The same in Im(a·x + b·x̄). */
export function imaginaryRow(re: v128, im: v128): v128 {
  return swapped(sub(firsts(re, im), flipped(seconds(re, im))));
}
