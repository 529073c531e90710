import { assign, setup } from "xstate";
import type { Fit } from "../../src/model/fit-result.ts";
import { type Allometry, addAllometry, dependsOn } from "../../src/modeling/allometry.ts";
import { hasEffectTarget } from "../../src/modeling/covariate-effects.ts";
import { formatDifference } from "../../src/search/ranking.ts";
import { fitAttempts, only, type Tried } from "../rounds/attempts.ts";
import { type FittedModel, isFitted, type ToolInput, type ToolOutput } from "../tool.ts";
import { type AllometryOptions, allometryOf } from "./options.ts";

interface Scaling extends ToolInput<AllometryOptions> {
  readonly allometry: Required<Allometry>;
  readonly selected: FittedModel<Fit>;
}

/** Leaves out what cannot or need not be scaled, and says so. */
function narrow({ allometry, input: { model }, services: { log } }: Scaling): Required<Allometry> {
  const { variable, reference, fixed } = allometry;
  const exponents = allometry.exponents.filter(({ parameter, init }) => {
    if (!hasEffectTarget(model, parameter)) log("warning", `The model has no ${parameter} to scale.`);
    else if (Number.isNaN(init)) log("warning", `${parameter} has no usual exponent; initials gives it one.`);
    else if (dependsOn(model, parameter, variable))
      log("info", `${parameter} depends on ${variable} already.`);
    else return true;
    return false;
  });
  const listed = exponents.map(({ parameter, init }) => `${parameter} ${init}`).join(", ");
  const how = fixed ? "fixed exponents" : "exponents that start at";
  if (listed) log("info", `Scaling by ${variable}/${reference}, with ${how}: ${listed}.`);
  else log("warning", "No clearance or volume is left to scale, so the step is skipped.");
  return { ...allometry, exponents };
}

/** Scaling is prior knowledge, not a hypothesis: any fit of it is taken, whatever its OFV. */
function select({ input, services }: Scaling, tried: Tried): FittedModel<Fit> {
  const before = { name: input.model.name, value: input.result.ofv };
  const { name } = tried.model;
  const models = isFitted(tried)
    ? [
        { name, value: tried.result.ofv, rank: 1, reason: "allometry is taken without a test" },
        { ...before, rank: 2, reason: "not scaled" },
      ]
    : [
        { ...before, rank: 1, reason: "has no valid rival" },
        { name, value: null, rank: null, reason: "no fit" },
      ];
  services.rank({ title: "Allometry", criterion: "OFV", models });
  if (!isFitted(tried)) {
    services.log("warning", "The scaled model could not be fitted, so the input model stays.");
    return input;
  }
  const drop = input.result.ofv - tried.result.ofv;
  const change = `Scaling ${drop < 0 ? "raises" : "lowers"} the OFV by ${formatDifference(drop)}`;
  services.log(drop < -10 ? "warning" : "info", `${change}. It is taken without a test.`);
  return tried;
}

export const allometryMachine = setup({
  types: { input: {} as ToolInput<AllometryOptions>, context: {} as Scaling, output: {} as ToolOutput },
  actors: { fitAttempts },
  guards: { nothingToScale: ({ context }) => context.allometry.exponents.length === 0 },
  actions: {
    chooseParameters: assign(({ context }) => ({ allometry: narrow(context) })),
    select: assign(({ context }, tried: Tried) => ({ selected: select(context, tried) })),
  },
}).createMachine({
  id: "allometry",
  context: ({ input }) => ({
    ...input,
    allometry: allometryOf(input.options, input.input.model),
    selected: input.input,
  }),
  initial: "opening",
  states: {
    opening: {
      entry: "chooseParameters",
      always: [{ guard: "nothingToScale", target: "done" }, { target: "fittingScaled" }],
    },
    fittingScaled: {
      invoke: {
        src: "fitAttempts",
        input: ({ context: { services, input, allometry } }) => ({
          services,
          attempts: [
            {
              name: "scaled_model",
              description: "Allometry model",
              parent: input,
              build: (start) => addAllometry(start, allometry),
            },
          ],
        }),
        onDone: { actions: { type: "select", params: ({ event }) => only(event.output) }, target: "done" },
      },
    },
    done: { type: "final" },
  },
  output: ({ context }) => ({ selected: context.selected }),
});
