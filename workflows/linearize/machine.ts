import { assign, setup } from "xstate";
import type { Fit } from "../../src/model/fit-result.ts";
import { linearise } from "../../src/search/linear-model.ts";
import { formatDifference } from "../../src/search/ranking.ts";
import { type Candidate, type FittedModel, fitCandidates, type ToolInput, type ToolOutput } from "../tool.ts";
import { derivativesOf, required } from "./derivatives.ts";

/** The step's `details`. */
export type LinearizeDetails = {
  readonly ofv: { readonly base: number; readonly linEvaluated: number; readonly linEstimated: number };
  readonly iofv: readonly {
    readonly id: number;
    readonly base: number;
    readonly linear: number;
    readonly delta: number;
  }[];
};

type Input = ToolInput<Readonly<Record<string, never>>>;

interface Linearizing extends Input {
  readonly round: readonly Candidate[];
  readonly output: ToolOutput;
}

function linearRound({ model, result }: FittedModel<Fit>): Candidate[] {
  const linear = linearise(model, result)(model);
  const parent = model.name;
  return [
    {
      model: { ...linear, name: "linbase_evaluated" },
      parent,
      settings: { evaluate: true },
      auxiliary: true,
    },
    { model: linear, parent },
  ];
}

/** A quarter of what one parameter must gain to be significant at 0.05. */
const tolerableGap = 1;

function conclude({ input, services }: Linearizing, fitted: readonly FittedModel[]): ToolOutput {
  const [evaluated, linear] = [required(fitted[0]), required(fitted[1])];
  const ofv = { base: input.result.ofv, linEvaluated: evaluated.result.ofv, linEstimated: linear.result.ofv };
  const iofv = linear.result.individuals.map(({ id, ofv: own }, index) => {
    const base = input.result.individuals[index]?.ofv ?? 0;
    return { id, base, linear: own, delta: own - base };
  });
  services.rank({
    title: "Linearization",
    criterion: "OFV",
    models: [
      { name: linear.model.name, value: ofv.linEstimated, rank: 1, reason: "the linear model" },
      { name: input.model.name, value: ofv.base, rank: null, reason: "the model that it stands in for" },
    ],
  });
  services.log(
    "info",
    `The linear model has OFV ${ofv.linEvaluated.toFixed(2)} at the input's estimates, and ${ofv.linEstimated.toFixed(2)} with its omegas and sigmas estimated.`,
  );
  const gap = Math.max(...[ofv.linEvaluated, ofv.linEstimated].map((value) => Math.abs(value - ofv.base)));
  if (gap > tolerableGap) {
    const worst = iofv.reduce((a, b) => (Math.abs(b.delta) > Math.abs(a.delta) ? b : a));
    services.log(
      "warning",
      `The linear model's OFV is ${formatDifference(gap)} from the input's, most of all for ID ${worst.id} (${formatDifference(worst.delta)}). Confirm on the real model what you find with it.`,
    );
  }
  return { selected: linear, details: { ofv, iofv } satisfies LinearizeDetails };
}

/** Expands the model about each individual's etas, and estimates the variances of what results. */
export const linearizeMachine = setup({
  types: { input: {} as Input, context: {} as Linearizing, output: {} as ToolOutput },
  actors: { fitCandidates },
}).createMachine({
  id: "linearize",
  context: ({ input }) => ({
    ...input,
    round: [derivativesOf(input.input)],
    output: { selected: input.input },
  }),
  initial: "differentiating",
  states: {
    differentiating: {
      entry: ({ context }) =>
        context.services.log("info", "Taking the derivatives of Y at the final estimates."),
      invoke: {
        src: "fitCandidates",
        input: ({ context: { services, round } }) => ({ services, candidates: round }),
        onDone: {
          actions: assign({ round: ({ event }) => linearRound(required(event.output[0])) }),
          target: "fittingLinear",
        },
      },
    },
    fittingLinear: {
      invoke: {
        src: "fitCandidates",
        input: ({ context: { services, round } }) => ({ services, candidates: round }),
        onDone: {
          actions: assign({ output: ({ context, event }) => conclude(context, event.output) }),
          target: "done",
        },
      },
    },
    done: { type: "final" },
  },
  output: ({ context }) => context.output,
});
