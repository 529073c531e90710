import { assign, setup } from "xstate";
import type { Fit } from "../../src/model/fit-result.ts";
import {
  type Attempt,
  fitAttempts,
  numberRound,
  only,
  type Proposal,
  type Tried,
} from "../rounds/attempts.ts";
import { decide, noWinner } from "../rounds/decide.ts";
import type { FittedModel, StepServices, ToolInput, ToolOutput } from "../tool.ts";
import { fullest, iivRemovals, iovRemovals } from "./candidates.ts";
import type { IovsearchOptions } from "./options.ts";
import { type Scope, scopeOf } from "./scope.ts";
import { tellIivRemovals, tellScope } from "./story.ts";

interface Search extends ToolInput<IovsearchOptions> {
  readonly scope: Scope;
  /** The candidates about to be fitted. */
  readonly round: readonly Proposal[];
  /** All so far, in the order of their numbers. The first has every IOV. */
  readonly tried: readonly Tried[];
  /** Undefined once it is known that no model passes strictness. */
  readonly best: FittedModel<Fit> | undefined;
}

function numberedRound({ context }: { context: Search }): { services: StepServices; attempts: Attempt[] } {
  const { services, round, tried } = context;
  return { services, attempts: numberRound("iovsearch", round, tried.length) };
}

/** Finds which parameters vary between occasions, then whether these still vary between individuals. */
export const iovsearchMachine = setup({
  types: { input: {} as ToolInput<IovsearchOptions>, context: {} as Search, output: {} as ToolOutput },
  actors: { fitAttempts },
  guards: {
    nothingToTry: ({ context: { scope } }) => !scope.isIdentifiable || scope.targets.length === 0,
    roundIsEmpty: ({ context }) => context.round.length === 0,
  },
  actions: {
    record: assign(({ context }, tried: readonly Tried[]) => ({ tried: [...context.tried, ...tried] })),
    judgeIov: assign(({ context: { services, input, tried, scope } }) => {
      const best = decide(services, {
        heading: "IOV",
        reference: input,
        candidates: tried,
        rule: scope.rule,
      });
      return { best, round: best ? iivRemovals(best, scope) : [] };
    }),
    judgeIiv: assign(
      ({ context: { services, input, best = input, scope } }, candidates: readonly Tried[]) => ({
        best: decide(services, { heading: "IIV beside IOV", reference: best, candidates, rule: scope.rule }),
      }),
    ),
  },
}).createMachine({
  id: "iovsearch",
  context: ({ input }) => {
    const scope = scopeOf(input.options, input.input.model);
    return { ...input, scope, round: [], tried: [], best: input.input };
  },
  initial: "opening",
  states: {
    opening: {
      entry: ({ context }) => tellScope(context.services, context.scope),
      always: [{ guard: "nothingToTry", target: "done" }, { target: "fittingFullest" }],
    },
    fittingFullest: {
      entry: assign({ round: ({ context }) => [fullest(context.input, context.scope)] }),
      invoke: {
        src: "fitAttempts",
        input: numberedRound,
        onDone: { actions: { type: "record", params: ({ event }) => event.output }, target: "removingIov" },
      },
    },
    removingIov: {
      entry: assign({
        round: ({ context }) => iovRemovals(context.input, only(context.tried), context.scope),
      }),
      invoke: {
        src: "fitAttempts",
        input: numberedRound,
        onDone: { actions: { type: "record", params: ({ event }) => event.output }, target: "judgingIov" },
      },
    },
    judgingIov: {
      entry: "judgeIov",
      always: [{ guard: "roundIsEmpty", target: "done" }, { target: "removingIiv" }],
    },
    removingIiv: {
      entry: ({ context: { services, input, best = input, round } }) =>
        tellIivRemovals(services, best, round.length),
      invoke: {
        src: "fitAttempts",
        input: numberedRound,
        onDone: { actions: { type: "judgeIiv", params: ({ event }) => event.output }, target: "done" },
      },
    },
    done: { type: "final" },
  },
  output: ({ context }) => ({ selected: context.best ?? noWinner("iovsearch") }),
});
