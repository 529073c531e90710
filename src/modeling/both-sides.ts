import { recordPlace } from "../data/check-records.ts";
import { findColumn, setColumn } from "../data/dataset.ts";
import { InputError } from "../data/input-error.ts";
import {
  add,
  call,
  compare,
  divide,
  type Expression,
  epsilon,
  multiply,
  number,
  power,
  subtract,
  symbol,
  theta,
} from "../model/expression.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { assign, type Statement, when } from "../model/statement.ts";
import { changeOutput } from "./change-output.ts";
import { dataflow, dependencies, liveCode } from "./dataflow.ts";
import { filterAssignments } from "./edit-code.ts";
import { isTransformedBothSides, transformedObservation } from "./error-factors.ts";
import { hasLikelihood } from "./likelihood-code.ts";
import { freeName } from "./names.ts";
import { tidyValue } from "./new-parameter.ts";
import { isLogTransformed, lowestConcentration } from "./observation-scale.ts";
import { prune } from "./prune.ts";
import { checkReplaceable, spliceCode } from "./replace-error.ts";
import { noiseTerms, product } from "./residual-deviation.ts";
import { rewriteWeighted } from "./weighted-error.ts";

const [zero, one] = [number(0), number(1)];

/** Fits the logarithm of DV with the same error to first order: each epsilon's factor is divided by the prediction. */
export function transformToLogScale(model: Model): Model {
  return changeOutput(model, undefined, (view) => {
    if (isLogTransformed(view)) return view;
    checkTransformable(view);
    const [output, ...others] = dataflow(view).final.get("Y") ?? [];
    if (!output || others.length > 0)
      throw new InputError(`Model ${view.name} assigns Y more than once.`, {
        remedy: "Assign it once for each dependent variable.",
      });
    const { mean, slopes } = noiseTerms(view, output);
    const { code, positive } = positivePrediction(view, mean);
    const logarithm = symbol(freeName(view, "LNIPRED"));
    const noise = [...slopes].map(([name, slope]) =>
      product(JSON.stringify(slope) === JSON.stringify(mean) ? one : divide(slope, positive), epsilon(name)),
    );
    const statements = [
      ...code,
      assign(logarithm.name, call("LOG", positive)),
      assign("Y", noise.reduce(add, logarithm)),
    ];
    const { observed } = eventsOf(view);
    const dv = (findColumn(view.dataset, "DV") ?? new Float64Array()).map((value, at) =>
      observed[at] ? Math.log(value) : value,
    );
    const changed = spliceCode(withoutResiduals(view), statements, undefined);
    return prune(view, { ...changed, dataset: setColumn(view.dataset, "DV", dv) });
  });
}

/**
 * Dynamic transformation of both sides (Dosne 2016): h(DV) = h(f) + f^ζ·W·ε, with h the Box-Cox transformation.
 * Y is DV plus h(f) - h(DV) + f^ζ·W·ε over the slope of h at DV. That slope is the Jacobian, so an ordinary
 * objective function is the likelihood of the untransformed data, and NONMEM needs no CCONTR routine.
 */
export function setDynamicBothSides(
  model: Model,
  { fixToLog = false }: { readonly fixToLog?: boolean } = {},
): Model {
  return changeOutput(model, undefined, (view) => {
    if (isTransformedBothSides(view)) return view;
    checkTransformable(view);
    const [lambda, zeta] = [theta(freeName(view, "tbs_lambda")), theta(freeName(view, "tbs_zeta"))];
    const thetas = [
      { name: lambda.name, init: fixToLog ? 0 : 1, fixed: fixToLog },
      { name: zeta.name, init: fixToLog ? 0 : 0.001, fixed: fixToLog },
    ];
    const [dv, gap] = [symbol(freeName(view, transformedObservation)), symbol(freeName(view, "TBS_GAP"))];
    const extended = prune(view, { ...withoutResiduals(view), thetas: [...view.thetas, ...thetas] });
    return rewriteWeighted(extended, ({ mean, noise }) => {
      const { code, positive } = positivePrediction(view, mean);
      const ratio = divide(positive, dv);
      return [
        ...code,
        assign(dv.name, positive),
        when(compare(symbol("DV"), ">", zero), assign(dv.name, symbol("DV"))),
        assign(gap.name, call("LOG", ratio)),
        when(
          compare(lambda, "!=", zero),
          assign(gap.name, divide(subtract(power(ratio, lambda), one), lambda)),
        ),
        assign(
          "Y",
          add(
            multiply(dv, add(one, gap)),
            product(power(dv, subtract(one, lambda)), power(positive, zeta), noise),
          ),
        ),
      ];
    });
  });
}

function checkTransformable(model: Model): void {
  checkReplaceable(model);
  if (hasLikelihood(model) || isLogTransformed(model)) {
    const reason = hasLikelihood(model) ? "Y is a likelihood on some records" : "DV is a logarithm already";
    throw new InputError(`Both sides of model ${model.name} cannot be transformed: ${reason}.`, {
      remedy: "Start from the model of the concentrations themselves, without M3 or M4.",
    });
  }
  const { observed } = eventsOf(model);
  const low =
    findColumn(model.dataset, "DV")?.findIndex((value, at) => observed[at] === 1 && value <= 0) ?? -1;
  if (low >= 0) {
    throw new InputError("DV is zero or less, and has no logarithm.", {
      ...recordPlace(model.dataset, low),
      remedy: "Set MDV to 1 on such records, or keep an error on the linear scale.",
    });
  }
}

function positivePrediction(model: Model, mean: Expression): { code: Statement[]; positive: Expression } {
  const positive = symbol(freeName(model, "IPREDPOS"));
  const floor = number(tidyValue(0.01 * lowestConcentration(model)));
  return {
    code: [assign(positive.name, mean), when(compare(mean, "<=", zero), assign(positive.name, floor))],
    positive,
  };
}

/** IRES and IWRES as the user wrote them are on the old scale. */
function withoutResiduals(model: Model): Model {
  const observed = findColumn(model.dataset, "DV");
  const stale = dataflow(model).definitions.filter(
    (definition) =>
      !liveCode(model).variables.has(definition.assignment.target) &&
      [...dependencies(model, definition).columns].some(
        (name) => findColumn(model.dataset, name) === observed,
      ),
  );
  const names = new Set(stale.map(({ assignment }) => assignment.target));
  return { ...model, error: filterAssignments(model.error, ({ target }) => !names.has(target)) };
}
