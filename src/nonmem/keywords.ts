/**
 * The full name that a word stands for. Each entry is a name followed by its aliases, apart by blanks.
 * An exact match goes first; then three letters or more stand for the first entry that starts with them.
 */
export function expandKeyword(word: string, entries: readonly string[]): string | undefined {
  const typed = word.toUpperCase();
  const spellings = entries.map((entry) => entry.split(" "));
  const found =
    spellings.find((names) => names.includes(typed)) ??
    spellings.find((names) => typed.length >= 3 && names.some((name) => name.startsWith(typed)));
  return found?.[0];
}

/** A list of names written apart by blanks or line ends. */
export function words(text: string): string[] {
  return text.trim().split(/\s+/);
}
