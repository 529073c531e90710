import type { Command } from "commander";
import { planTool } from "../../workflows/strategy/plan.ts";
import { isToolName, loadTool } from "../../workflows/tools.ts";
import { addInputFlags, addSearchFlags, type SearchFlags } from "../flags.ts";
import { addSchemaFlags } from "../schema-flags.ts";
import { search } from "../search.ts";

/** Serves every tool: the command's name says which, and the tool's schema gives the flags. */
export async function define(command: Command): Promise<void> {
  const name = command.name();
  if (!isToolName(name)) throw new RangeError(`${name} is not a tool.`);
  const tool = await loadTool(name);
  addInputFlags(command);
  const settings = addSchemaFlags(command.optionsGroup("Search:"), tool.options);
  addSearchFlags(command);
  command.action((flags: SearchFlags) =>
    search(flags, async (model, warn) => ({
      plan: planTool(tool, settings(), model, warn),
      model,
      files: [],
    })),
  );
}
