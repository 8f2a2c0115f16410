import { InputError } from "../core/errors.js";

/** The result, or the error if the input was at fault. */
export function attempt<T>(read: () => T): T | InputError {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}
