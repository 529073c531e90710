/** NM-TRAN reads no further along a line. */
export const lineLimit = 160;

const comfortableWidth = 100;

/** Fills lines with pieces, each of which carries its own trailing blank if it needs one. */
export function fill(pieces: readonly string[], indent: string, width = comfortableWidth): string[] {
  const lines: string[] = [];
  let line = "";
  for (const piece of pieces) {
    if (line.trim() !== "" && (line + piece).trimEnd().length > width) {
      lines.push(line.trimEnd());
      line = indent;
    }
    line += piece;
  }
  return [...lines, line.trimEnd()];
}

/** A record of options, which may go on over several lines without a continuation mark. */
export function recordLines(name: string, options: readonly string[]): string[] {
  const pieces = options.map((option) => `${oneLine(option).replace(/^\$+/, "")} `);
  return fill([`$${name} ${pieces[0] ?? ""}`, ...pieces.slice(1)], "  ");
}

/** Text that can neither end its line nor, with a final ampersand, pull in the next. */
export function oneLine(text: string): string {
  return text
    .replace(/[\p{Cc}\u2028\u2029]+/gu, " ")
    .replace(/[\s&]+$/, "")
    .trim();
}

/** Breaks prose at blanks, and inside a word only when that is longer than a line. */
export function wrapText(text: string, width: number): string[] {
  const pieces = oneLine(text).match(new RegExp(`\\S{1,${width}}\\s*`, "gu")) ?? [];
  return fill(pieces, "", width).map(oneLine);
}

export function commentLines(comment: string, indent = ""): string[] {
  const mark = (line: string): string => (/^[;=*-]{1}(?:[;=*-]|$)|^;/.test(line) ? ";" : "; ");
  return wrapText(comment, lineLimit - indent.length - 2).map((line) =>
    `${indent}${mark(line)}${line}`.trimEnd(),
  );
}

/** Puts a comment after a line. What does not fit follows on lines of its own. */
export function withComment(line: string, comment: string | undefined): string[] {
  const room = lineLimit - line.length - 3;
  if (room < 1) return [line, ...(oneLine(comment ?? "") ? commentLines(comment ?? "") : [])];
  const [first, ...rest] = wrapText(comment ?? "", room);
  if (!first) return [line];
  const opened = first.startsWith(";") ? `${line} ;${first}` : `${line} ; ${first}`;
  return [opened, ...(rest.length > 0 ? commentLines(rest.join(" ")) : [])];
}
