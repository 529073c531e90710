const hasOddQuotes = (line: string): boolean => line.includes('"') && line.split('"').length % 2 === 0;

/**
 * Joins the lines over which a quoted cell runs, as a spreadsheet writes a remark with a line break.
 * Empty lines take their places, so that every row keeps its number. A quote that nothing closes is left as text.
 */
export function joinQuotedLines(
  lines: readonly string[],
  onJoin: (first: number, last: number) => void,
): string[] {
  const joined = [...lines];
  const unpaired = lines.flatMap((line, index) => (hasOddQuotes(line) ? index : []));
  for (let at = 0; at + 1 < unpaired.length; at++) {
    const [first = 0, last = 0] = unpaired.slice(at, at + 2);
    const opens = /(?:^|[,;\t])"[^"]*$/.test(lines[first]?.replaceAll('""', "") ?? "");
    const closes = /^[^"]*"(?:[,;\t]|\s*$)/.test(lines[last]?.replaceAll('""', "") ?? "");
    if (!opens || !closes) continue;
    joined.fill("", first, last + 1)[first] = lines.slice(first, last + 1).join(" ");
    onJoin(first + 1, last + 1);
    at++;
  }
  return joined;
}
