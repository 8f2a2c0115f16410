import { distance } from "fastest-levenshtein";

const LONGEST_QUOTE = 40;

/** A user's text in quotes, cut short so that the rest of a message still fits in Excel's tooltip. */
export function quote(text: string): string {
  return `"${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}"`;
}

/** "a, b or c" */
export function either(words: readonly string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} or ${words.at(-1)}`;
}

/** The sentence that follows an unknown word: the known word it resembles, or else all of them. */
export function suggest(word: string, known: readonly string[]): string {
  const typed = word.slice(0, LONGEST_QUOTE).toLowerCase();
  const edits = known.map((candidate) => distance(typed, candidate.toLowerCase()));
  const fewest = Math.min(...edits);
  // Two edits make another word of a short one: Heston is no slip for Merton.
  const slip = typed.length > 6 ? 2 : typed.length > 2 ? 1 : 0;
  return fewest <= slip ? `Did you mean "${known[edits.indexOf(fewest)]}"?` : `Use ${either(known)}.`;
}
