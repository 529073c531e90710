import { type LogEntry, runPath, stepOf } from "../../contexts/log-store.ts";
import { printable, styleFor, wrap } from "./text.ts";

/** Tells log entries as they come, under a heading for each step. */
export class Story {
  readonly #stream: NodeJS.WriteStream;
  readonly #withTimes: boolean;
  #step: string | undefined;

  constructor(stream: NodeJS.WriteStream, { withTimes }: { readonly withTimes: boolean }) {
    this.#stream = stream;
    this.#withTimes = withTimes;
  }

  tell(entry: LogEntry): void {
    const { bold, dim, red, yellow } = styleFor(this.#stream);
    const step = stepOf(entry);
    const lines: string[] = [];
    if (step !== this.#step) {
      if (this.#step !== undefined) lines.push("");
      if (step !== runPath) lines.push(bold(printable(step)));
      this.#step = step;
    }

    const stamp = this.#withTimes ? `${localTime(entry.time, step === runPath)}  ` : "";
    const margin = step === runPath ? stamp : `  ${stamp}`;
    const paint = { debug: dim, info: String, warning: yellow, error: red }[entry.level];
    const label = entry.level === "warning" || entry.level === "error" ? `${entry.level}: ` : "";
    // A file keeps each message on one line, for grep.
    const width = this.#stream.isTTY ? Math.max(30, this.#stream.columns - margin.length - 2) : Infinity;
    const [first = "", ...rest] = wrap(label + printable(entry.message), width);
    lines.push(
      dim(margin) + paint(first),
      ...rest.map((line) => " ".repeat(margin.length + 2) + paint(line)),
    );
    this.#stream.write(`${lines.join("\n")}\n`);
  }
}

function localTime(iso: string, withDate: boolean): string {
  const time = new Date(iso);
  const local = new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString();
  return local.slice(withDate ? 0 : 11, 19).replace("T", " ");
}
