/** The XML parts of an xlsx workbook: unpacked within a limit, and walked element by element. */
import { strFromU8, Unzip, UnzipInflate, ZipPassThrough } from "fflate";
import { Parser } from "saxen";
import { InputError } from "../../core/errors.js";
import { decode } from "./encoding.js";
import { MOST_UNPACKED_BYTES } from "./limits.js";

/** Deflate expands by 1,032 times at most, so one step passes the limit by no more than 17 MB. */
const STEP_BYTES = 16_384;

const WANTED = /(?:workbook\.xml(?:\.rels)?|sharedstrings\.xml|styles\.xml|worksheets\/[^/]+\.xml)$/;

/** In place of a size that is held elsewhere, in a Zip64 record. */
const UNSTATED = 0xffffffff;

interface Directory {
  readonly checksums: Set<number>;
  /** How many bytes the wanted parts are said to unpack to. */
  readonly size: number;
}

const pathOf = (name: string): string => name.toLowerCase().replaceAll("\\", "/");

/** The archive's directory, whose entries start "PK", 1, 2. One that is cut short has none. */
function directoryOf(bytes: Uint8Array): Directory {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const checksums = new Set<number>();
  let size = 0;
  for (let at = bytes.indexOf(0x50); at >= 0 && at + 46 <= bytes.length; at = bytes.indexOf(0x50, at + 1)) {
    if (view.getUint32(at) !== 0x504b0102) continue;
    checksums.add(view.getInt32(at + 16, true));
    const [stated, nameLength] = [view.getUint32(at + 24, true), Math.min(255, view.getUint16(at + 28, true))];
    const name = strFromU8(bytes.subarray(at + 46, at + 46 + nameLength), true);
    if (WANTED.test(pathOf(name))) size += stated === UNSTATED ? NaN : stated;
  }
  if (checksums.size === 0) throw new Error("the archive has no directory");
  return { checksums, size };
}

/** fflate checks no checksum as it reads, but works one out for what it writes. */
function checksumOf(part: Uint8Array): number {
  const file = new ZipPassThrough("");
  file.ondata = () => undefined;
  file.push(part, true);
  return file.crc;
}

/** Each part's text by its file name in lower case. It may unpack to no more than the archive says. */
export function unpack(bytes: Uint8Array, name: string): (file: string) => string | undefined {
  const checkSize = (size: number): void => {
    if (!(size > MOST_UNPACKED_BYTES)) return;
    throw new InputError(`${name} unpacks to over the limit of 250 MB. Save only the sheet that is needed.`);
  };
  const { checksums, size } = directoryOf(bytes);
  checkSize(size);
  const parts = new Map<string, Uint8Array[]>();
  let total = 0;
  const archive = new Unzip((file) => {
    const path = pathOf(file.name);
    if (!WANTED.test(path)) return;
    const chunks: Uint8Array[] = [];
    file.ondata = (error, chunk, isLast) => {
      if (error) throw error;
      total += chunk.length;
      chunks.push(chunk);
      if (isLast) parts.set(path.split("/").at(-1)!, chunks);
    };
    file.start();
  });
  archive.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += STEP_BYTES) {
    archive.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
    if (total > size) throw new Error("a part is larger than the directory says");
    checkSize(total);
  }
  return (file) => {
    const chunks = parts.get(file);
    if (!chunks) return undefined;
    const whole = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
    let filled = 0;
    for (const chunk of chunks) {
      whole.set(chunk, filled);
      filled += chunk.length;
    }
    if (!checksums.has(checksumOf(whole))) throw new Error("a part has changed since it was saved");
    return decode(whole, name);
  };
}

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Calls `open` at each element's start, and `close` at its end with the text just before. Names are without a prefix. */
export function walk(
  xml: string | undefined,
  open: (name: string, attributes: () => Attributes) => void,
  close?: (name: string, text: string) => void,
): void {
  if (xml === undefined) return;
  const local = (name: string): string => name.slice(name.indexOf(":") + 1);
  let text = "";
  const parser = new Parser();
  parser.on("openTag", (name, attributes, unescape) => {
    text = "";
    open(local(name), () => {
      const plain: Record<string, string> = {};
      for (const [key, value] of Object.entries(attributes())) plain[local(key)] = unescape(value);
      return plain;
    });
  });
  parser.on("text", (part, unescape) => (text += unescape(part)));
  parser.on("cdata", (part) => (text += part));
  parser.on("closeTag", (name) => close?.(local(name), text));
  parser.on("error", (error) => {
    throw error;
  });
  parser.parse(xml);
}
