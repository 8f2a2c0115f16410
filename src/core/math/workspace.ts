/**
 * The way in to the WebAssembly kernels of src/kernels. Arrays are copied into a module's memory and results are copied
 * out, so nothing there outlives a call and nothing has to be freed. Addresses count bytes.
 */

/** Below this are a module's constants. */
const RESIDENT_START = 2 ** 16;

/** Holds the matrices of a few expiries. */
const RESIDENT_END = RESIDENT_START + 4 * 2 ** 20;

const PAGE_BYTES = 2 ** 16;

/** Whole pairs of numbers, so that every array is aligned. */
function roomFor(length: number): number {
  return 8 * (length + (length & 1));
}

interface Guest {
  readonly owner: object;
  readonly length: number;
}

export class Workspace<Kernels> {
  /** The module's memory. It is replaced when it grows, so read it after taking addresses. */
  numbers: Float64Array;
  private top = RESIDENT_END;
  private residents = new WeakMap<object, number>();
  private residentTop = RESIDENT_START;
  private isCrowded = false;
  /** Numbers too many to be resident stay at the foot of the passing room, while each call in a row asks for them first. */
  private guest: Guest | undefined;
  private lastGuest: Guest | undefined;

  constructor(
    readonly kernels: Kernels,
    private readonly memory: WebAssembly.Memory,
  ) {
    this.numbers = new Float64Array(memory.buffer);
    this.reserve(0);
  }

  /** Ends the life of every address given so far. */
  clear(): void {
    if (this.top > RESIDENT_END) this.lastGuest = this.guest;
    this.guest = undefined;
    this.top = RESIDENT_END;
    if (!this.isCrowded) return;
    this.residents = new WeakMap();
    this.residentTop = RESIDENT_START;
    this.isCrowded = false;
  }

  /** Room for some numbers, which holds whatever was there before. */
  reserve(length: number): number {
    const address = this.top;
    this.top += roomFor(length);
    const lacking = this.top - 8 * this.numbers.length;
    if (lacking > 0) {
      this.memory.grow(Math.ceil(lacking / PAGE_BYTES) + 4);
      this.numbers = new Float64Array(this.memory.buffer);
    }
    return address;
  }

  /** A copy of an array. */
  put(array: Float64Array): number {
    const address = this.reserve(array.length);
    this.numbers.set(array, address / 8);
    return address;
  }

  /** As `put`, for an array that never changes again. Its copy is kept for later calls while there is room. */
  resident(array: Float64Array): number {
    let address = this.addressOf(array);
    if (address === undefined) {
      address = this.house(array, array.length);
      this.numbers.set(array, address / 8);
    }
    return address;
  }

  /** Where the numbers that `house` made room for still are, if they are. */
  addressOf(owner: object): number | undefined {
    if (this.lastGuest?.owner !== owner || this.top > RESIDENT_END) return this.residents.get(owner);
    this.guest = this.lastGuest;
    return this.reserve(this.guest.length);
  }

  /** As `reserve`, for numbers that are kept for later calls while there is room. */
  house(owner: object, length: number): number {
    const address = this.residentTop;
    const end = address + roomFor(length);
    if (end > RESIDENT_END) {
      this.isCrowded ||= address > RESIDENT_START;
      if (this.top === RESIDENT_END) this.guest = { owner, length };
      return this.reserve(length);
    }
    this.residents.set(owner, address);
    this.residentTop = end;
    return address;
  }

  /** Fills an array from an address. */
  take(address: number, out: Float64Array): Float64Array {
    out.set(new Float64Array(this.numbers.buffer, address, out.length));
    return out;
  }
}

let isAllowed = true;

/** For comparing the two forms of the kernels on this thread. */
export function allowWebAssembly(allowed: boolean): void {
  isAllowed = allowed;
}

/** Undefined on a host that has no WebAssembly or no SIMD, or forbids compiling. */
function load<Kernels>(base64: string): Workspace<Kernels> | undefined {
  try {
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes));
    return new Workspace(exports as Kernels, exports.memory as WebAssembly.Memory);
  } catch {
    return undefined;
  }
}

/**
 * The function that opens a module's workspace, cleared, or gives undefined where the TypeScript form must be used.
 * The module is compiled when first opened. Addresses last until the next opening, so never across a `yield`.
 */
export function workspaceFor<Kernels>(base64: string): () => Workspace<Kernels> | undefined {
  let workspace: Workspace<Kernels> | undefined;
  let isLoaded = false;
  return () => {
    if (!isAllowed) return undefined;
    if (!isLoaded) [workspace, isLoaded] = [load<Kernels>(base64), true];
    workspace?.clear();
    return workspace;
  };
}
