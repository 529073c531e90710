import type { Command } from "commander";
import { addRunFlags, type RunFlags } from "../run-flags.ts";
import { search } from "../search.ts";

export function define(command: Command): void {
  const prepare = addRunFlags(command);
  command.action((flags: RunFlags) => search(flags, () => prepare(flags)));
}
