/** A text file's bytes as text. */
import { InputError } from "../../core/errors.js";

/** Enough bytes to tell an encoding by where its zeros fall. */
const SAMPLE_BYTES = 4096;

export function startsWith(bytes: Uint8Array, ...start: number[]): boolean {
  return start.every((byte, at) => bytes[at] === byte);
}

/** TextDecoder has no UTF-32. */
function fromUtf32(bytes: Uint8Array, isLittle: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const units = new Uint16Array(bytes.length >> 2).map((_, at) => {
    const point = view.getUint32(4 * at, isLittle);
    return point > 0xffff ? 0xfffd : point;
  });
  return new TextDecoder("utf-16le").decode(units);
}

/** By its byte-order mark, or else by the zero that goes with each digit and Latin letter. */
function utf16Of(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, 0xff, 0xfe)) return "utf-16le";
  if (startsWith(bytes, 0xfe, 0xff)) return "utf-16be";
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const [even, odd] = [0, 1].map((parity) => sample.filter((byte, at) => byte === 0 && at % 2 === parity).length);
  if (4 * Math.abs(even - odd) <= sample.length) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decoded(bytes: Uint8Array): string {
  if (startsWith(bytes, 0xff, 0xfe, 0, 0)) return fromUtf32(bytes, true);
  if (startsWith(bytes, 0, 0, 0xfe, 0xff)) return fromUtf32(bytes, false);
  try {
    return new TextDecoder(utf16Of(bytes) ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Code pages agree on digits and separators, so a wrong one can spoil a name but not a number.
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export function decode(bytes: Uint8Array, name: string): string {
  let end = bytes.length;
  const isWide = utf16Of(bytes) !== undefined || startsWith(bytes, 0, 0, 0xfe, 0xff);
  // Old programs pad a file with zeros, or end it with Ctrl-Z.
  while (!isWide && end > 0 && (bytes[end - 1] === 0 || bytes[end - 1] === 0x1a)) end--;
  const text = decoded(bytes.subarray(0, end));
  if (text.includes("\0")) throw new InputError(`${name} is not text or an xlsx workbook. Save it as CSV or xlsx.`);
  return text;
}
