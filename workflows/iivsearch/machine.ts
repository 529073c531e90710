import { assign, setup } from "xstate";
import type { Fit } from "../../src/model/fit-result.ts";
import { isSamePartition, limits } from "../../src/search/eta-structures.ts";
import { freeBlocks, freeEtas } from "../../src/search/iiv-scope.ts";
import { derivativesOf, required } from "../linearize/derivatives.ts";
import {
  type Attempt,
  fitAttempts,
  numberRound,
  only,
  type Proposal,
  type Tried,
} from "../rounds/attempts.ts";
import { decide, noWinner } from "../rounds/decide.ts";
import {
  type FittedModel,
  fitCandidates,
  StepFailure,
  type StepServices,
  type ToolInput,
  type ToolOutput,
} from "../tool.ts";
import { additions, baseProposal, regroupings, removal, removals } from "./candidates.ts";
import { confirmed, delinearized, linearBase, linearServices } from "./linear-search.ts";
import { type IivsearchOptions, searchesBlocks } from "./options.ts";
import { type Scope, scopeOf } from "./scope.ts";
import {
  tellAdditions,
  tellBase,
  tellBlocks,
  tellDelinearized,
  tellLinear,
  tellRemovals,
  tellScope,
  tellSmallest,
  tellTooManyBlocks,
} from "./story.ts";

interface Search extends ToolInput<IivsearchOptions> {
  readonly scope: Scope;
  /** What fits the base and the numbered candidates: `services`, or their linear counterpart. */
  readonly fitting: StepServices;
  /** The fullest model: the input, `base` or `linbase`. */
  readonly base: FittedModel;
  /** The model in hand. It may fail strictness, and then any that passes replaces it. */
  readonly best: FittedModel;
  /** The round under way. */
  readonly round: readonly Proposal[];
  /** How many candidates have a number already. */
  readonly numbered: number;
  /** Whether the last round replaced the model in hand. */
  readonly improved: boolean;
  readonly winner?: FittedModel<Fit>;
}

function numberedRound({ context }: { context: Search }): { services: StepServices; attempts: Attempt[] } {
  const { fitting, round, numbered } = context;
  return { services: fitting, attempts: numberRound("iivsearch", round, numbered) };
}

/** Fits the round under way, ranks it against the model in hand, and goes to `target`. */
const judgedRound = (headingOf: (search: Search) => string, target: string) =>
  ({
    src: "fitAttempts",
    input: numberedRound,
    onDone: {
      actions: {
        type: "judge",
        params: ({ context, event }: { context: Search; event: { output: readonly Tried[] } }) => ({
          heading: headingOf(context),
          tried: event.output,
        }),
      },
      target,
    },
  }) as const;

function built(tried: readonly Tried[]): Tried {
  const start = only(tried);
  if (start.unbuilt)
    throw new StepFailure(`iivsearch could not build ${start.model.name}, which it starts from.`);
  return start;
}

const nextAdditions = ({ base, best, scope, options }: Search): Proposal[] =>
  additions(base, best, scope, options.algorithm === "simultaneous_stepwise");

/** Finds which parameters vary between individuals, then which of them vary together. */
export const iivsearchMachine = setup({
  types: { input: {} as ToolInput<IivsearchOptions>, context: {} as Search, output: {} as ToolOutput },
  actors: { fitAttempts, fitCandidates },
  guards: {
    isLinearized: ({ context }) => context.options.linearize,
    needsBase: ({ context }) => context.scope.needsBase,
    numberIsSettled: ({ context }) =>
      context.options.algorithm === "skip" || context.scope.removable.length === 0,
    isTopDown: ({ context }) => context.options.algorithm === "top_down_exhaustive",
    mayAddAnother: ({ context }) => context.improved && nextAdditions(context).length > 0,
    hasTooManyBlocks: ({ context: { options, best } }) =>
      searchesBlocks(options) && freeEtas(best.model).length > limits.partitions,
    hasBlocksToTry: ({ context: { options, best, scope } }) =>
      searchesBlocks(options) && freeEtas(best.model).length > 1 && regroupings(best, scope).length > 0,
  },
  actions: {
    judge: assign(({ context }, { heading, tried }: { heading: string; tried: readonly Tried[] }) => {
      const { services, best, scope, numbered } = context;
      const winner =
        decide(services, { heading, reference: best, candidates: tried, rule: scope.rule }) ?? best;
      return { best: winner, improved: winner.model !== best.model, numbered: numbered + tried.length };
    }),
    compareWithInput: assign(({ context: { services, input, best, scope } }) => {
      const reference = scope.excludesInput ? best : input;
      const candidates = best.model === reference.model ? [] : [best];
      const winner = decide(services, {
        heading: "Final check",
        reference,
        candidates,
        rule: scope.rule,
      });
      const isOther = !isSamePartition(freeBlocks(best.model), freeBlocks(input.model));
      if (isOther && winner?.model === input.model) {
        services.log("warning", "The best model of the search does not beat the input model, which is kept.");
      }
      return { winner };
    }),
  },
}).createMachine({
  id: "iivsearch",
  context: ({ input }) => {
    const scope = scopeOf(input.options, input.input.model);
    const start = { fitting: input.services, base: input.input, best: input.input };
    return { ...input, ...start, scope, round: [], numbered: 0, improved: false };
  },
  initial: "opening",
  states: {
    opening: {
      entry: ({ context }) => tellScope(context.services, context.input.model, context.scope),
      always: [
        { guard: "isLinearized", target: "linearizing" },
        { guard: "needsBase", target: "fittingBase" },
        { target: "numberOfEtas" },
      ],
    },
    linearizing: {
      entry: ({ context }) => tellLinear(context.services),
      invoke: {
        src: "fitCandidates",
        input: ({ context: { services, input, scope } }) => ({
          services,
          candidates: [{ ...derivativesOf(input, scope.extend), auxiliary: true }],
        }),
        onDone: {
          actions: assign({
            fitting: ({ context, event }) => linearServices(context.services, required(event.output[0])),
          }),
          target: "fittingBase",
        },
      },
    },
    fittingBase: {
      invoke: {
        src: "fitAttempts",
        input: ({ context: { fitting, input, scope, options } }) => ({
          services: fitting,
          attempts: [
            options.linearize ? linearBase(input, scope) : { ...baseProposal(input, scope), name: "base" },
          ],
        }),
        onDone: {
          actions: [
            assign(({ event }) => ({ base: built(event.output), best: built(event.output) })),
            ({ context }) => tellBase(context.services, context.base),
          ],
          target: "numberOfEtas",
        },
      },
    },
    numberOfEtas: {
      initial: "choosing",
      onDone: [
        {
          guard: "hasTooManyBlocks",
          actions: ({ context }) => tellTooManyBlocks(context.services, context.best),
          target: "searched",
        },
        { guard: "hasBlocksToTry", target: "regrouping" },
        { target: "searched" },
      ],
      states: {
        choosing: {
          always: [
            { guard: "numberIsSettled", target: "settled" },
            { guard: "isTopDown", target: "removing" },
            { target: "fittingSmallest" },
          ],
        },
        removing: {
          entry: [
            assign({ round: ({ context }) => removals(context.base, context.scope) }),
            ({ context }) => tellRemovals(context.services, context.scope, context.round.length),
          ],
          invoke: judgedRound(() => "Number of etas", "settled"),
        },
        fittingSmallest: {
          entry: assign({ round: ({ context }) => [removal(context.base, context.scope.removable)] }),
          invoke: {
            src: "fitAttempts",
            input: numberedRound,
            onDone: {
              actions: [
                assign(({ event }) => ({ best: built(event.output), improved: true, numbered: 1 })),
                ({ context }) => tellSmallest(context.services, context.best),
              ],
              target: "grown",
            },
          },
        },
        grown: { always: [{ guard: "mayAddAnother", target: "adding" }, { target: "settled" }] },
        adding: {
          entry: [
            assign({ round: ({ context }) => nextAdditions(context) }),
            ({ context }) => tellAdditions(context.services, context.best, context.round.length),
          ],
          invoke: judgedRound(({ best }) => `Eta number ${freeEtas(best.model).length + 1}`, "grown"),
        },
        settled: { type: "final" },
      },
    },
    regrouping: {
      entry: [
        assign({ round: ({ context }) => regroupings(context.best, context.scope) }),
        ({ context }) => tellBlocks(context.services, context.best, context.round.length),
      ],
      invoke: judgedRound(() => "Blocks", "searched"),
    },
    searched: { always: [{ guard: "isLinearized", target: "delinearizing" }, { target: "finalCheck" }] },
    delinearizing: {
      invoke: {
        src: "fitAttempts",
        input: ({ context: { services, input, best, options } }) => ({
          services,
          attempts: [
            delinearized(input, best, Number(options.algorithm !== "skip") + Number(searchesBlocks(options))),
          ],
        }),
        onDone: {
          actions: [
            ({ context, event }) => tellDelinearized(context.services, context.best, only(event.output)),
            assign({ best: ({ context, event }) => confirmed(only(event.output), context.scope.rule) }),
          ],
          target: "finalCheck",
        },
      },
    },
    finalCheck: { entry: "compareWithInput", always: "done" },
    done: { type: "final" },
  },
  output: ({ context }) => ({ selected: context.winner ?? noWinner("iivsearch") }),
});
