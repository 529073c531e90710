import { assign, setup } from "xstate";
import type { ToolInput, ToolOutput } from "../tool.ts";
import type { StructsearchOptions } from "./options.ts";
import { searches } from "./searches.ts";

interface Handover {
  readonly input: ToolInput<StructsearchOptions>;
  readonly output?: ToolOutput;
}

const handover = setup({
  types: { input: {} as Handover["input"], context: {} as Handover, output: {} as ToolOutput },
  actors: Object.fromEntries(Object.entries(searches).map(([type, { machine }]) => [type, machine])),
  guards: { typeIs: ({ context }, type: string) => context.input.options.type === type },
});

const searching = (type: string) =>
  handover.createStateConfig({
    invoke: {
      src: type,
      input: ({ context }: { readonly context: Handover }) => context.input,
      onDone: { actions: assign({ output: ({ event }) => event.output as ToolOutput }), target: "done" },
    },
  });

/** Hands over to the search for the type of model. */
export const structsearchMachine = handover.createMachine({
  id: "structsearch",
  context: ({ input }) => ({ input }),
  initial: "choosing",
  states: {
    choosing: {
      always: Object.keys(searches).map((type) => ({
        guard: { type: "typeIs" as const, params: type },
        target: type,
      })),
    },
    ...Object.fromEntries(Object.keys(searches).map((type) => [type, searching(type)])),
    done: { type: "final" },
  },
  output: ({ context: { output } }) => {
    if (!output) throw new RangeError("The search has not ended.");
    return output;
  },
});
