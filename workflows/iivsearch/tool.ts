import { InputError } from "../../src/data/input-error.ts";
import { choices } from "../../src/mfl/token-reader.ts";
import { iivEtas } from "../../src/modeling/etas.ts";
import { individualParameters } from "../../src/modeling/individual-parameters.ts";
import { nonEmptySubsets } from "../../src/search/eta-structures.ts";
import { checkEstimates, checkExpectations } from "../rounds/ranking-options.ts";
import { defineTool, type StartModel } from "../tool.ts";
import { iivsearchMachine } from "./machine.ts";
import { type IivsearchOptions, iivsearchOptions } from "./options.ts";
import { type Scope, scopeOf } from "./scope.ts";

export const iivsearch = defineTool({
  name: "iivsearch",
  options: iivsearchOptions,
  machine: iivsearchMachine,
  check(options, start) {
    checkCombination(options);
    checkExpectations(options, { "e-p": options["e-p"], "e-q": options["e-q"] });
    checkEstimates(start.model, "iivsearch");
    // Earlier steps may add parameters, so a count of expected ones can be judged only for the input itself.
    const lenient = (expected?: string): string | undefined => (Number(expected) > 0 ? "100%" : expected);
    const judged = start.isInput
      ? options
      : { ...options, "e-p": lenient(options["e-p"]), "e-q": lenient(options["e-q"]) };
    const scope = scopeOf(judged, start.model);
    checkNames(scope, start);
    if (options.algorithm !== "top_down_exhaustive") return;
    if (start.isInput) nonEmptySubsets(scope.removable);
    if (options["rank-type"] === "lrt") {
      start.warn(
        "lrt ranks by OFV, so a top-down iivsearch will hardly remove an eta. Use bottom_up_stepwise.",
      );
    }
  },
});

function checkCombination(options: IivsearchOptions): void {
  const { algorithm, "correlation-algorithm": correlation, "iiv-strategy": strategy } = options;
  if (options.linearize) {
    throw new InputError("The option linearize is not supported.", {
      remedy: "Leave it out: the real model is fitted.",
    });
  }
  if (strategy.startsWith("pd_")) {
    throw new InputError(`The IIV strategy ${strategy} is not supported.`, {
      remedy: "Use no_add, add_diagonal or fullblock.",
    });
  }
  if (algorithm === "skip" && correlation !== "top_down_exhaustive") {
    throw new InputError("With the algorithm skip, only the blocks are left to search.", {
      remedy: "Set correlation-algorithm to top_down_exhaustive, or leave iivsearch out.",
    });
  }
  if (algorithm === "simultaneous_stepwise" && correlation === "top_down_exhaustive") {
    throw new InputError("simultaneous_stepwise finds the blocks itself.", {
      remedy: "Leave correlation-algorithm out.",
    });
  }
  if (options.keep && options["search-space"] !== undefined) {
    throw new InputError("keep and a search space cannot both say which etas stay.", {
      remedy: "Leave keep out, and write IIV(CL,EXP) for an eta that must stay.",
    });
  }
}

/** The parameters that a structural search may yet add. */
const structuralName = /^(MAT|MDT|[QV]P\d+|KCP\d+|KPC\d+)\d*$/;

function checkNames({ absent, space }: Scope, { model, isInput }: StartModel): void {
  const known = [
    ...new Set([...individualParameters(model), ...iivEtas(model).map(({ parameter }) => parameter)]),
  ];
  const correlated = space?.statements.flatMap(({ parameters }) =>
    typeof parameters === "string" ? [] : parameters,
  );
  for (const name of [...absent, ...(correlated ?? [])]) {
    if (known.includes(name) || (!isInput && structuralName.test(name))) continue;
    throw new InputError(`iivsearch is told about the eta of ${name}, but the model has no such parameter.`, {
      remedy: choices(name, known),
    });
  }
}
