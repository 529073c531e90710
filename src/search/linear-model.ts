import { type Column, createDataset, findColumn } from "../data/dataset.ts";
import { fittedModel } from "../engine/diagnostics/fitted-model.ts";
import { type Linearisation, lineariser } from "../engine/diagnostics/linearisation.ts";
import { hasLikelihoodRecords } from "../engine/program/response.ts";
import {
  add,
  type Expression,
  epsilon,
  eta,
  multiply,
  negate,
  subtract,
  symbol,
} from "../model/expression.ts";
import type { Fit } from "../model/fit-result.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { type ParameterSet, randomVariables } from "../model/parameters.ts";
import { assign, type Statement } from "../model/statement.ts";
import type { EstimationStep } from "../model/steps.ts";
import { covariateColumns } from "../modeling/covariate-values.ts";

/** Makes the linear model with the given variances. An eta that they lack is zero. */
export type LinearForm = (variances: Pick<ParameterSet, "omega" | "sigma">) => Model;

/** Also true of one that another program wrote with the same columns. */
export function isLinearForm({ system, dataset }: Model): boolean {
  const has = (pattern: RegExp): boolean => dataset.columns.some(({ name }) => pattern.test(name));
  return system === null && has(/^OPRED$/) && has(/^D_ETA\d+$/);
}

/** Why a model has no linear form, as a clause. */
export function linearisationObstacle(model: Model): string | undefined {
  if (hasLikelihoodRecords(model)) return "its Y can be a likelihood, which has no residual error to expand";
  if (model.mixture) return "it is a mixture ($MIX)";
  if (model.prior) return "it has a $PRIOR";
  return undefined;
}

/** The step that finds the point of expansion. It keeps what decides where the model's own method expands. */
export function expansionStep({ estimation }: Model): EstimationStep {
  const { method, interaction = false, etaStarts } = estimation.at(-1) ?? {};
  return {
    method: method === "FO" ? "FO" : "FOCE",
    interaction,
    maxEvaluations: 0,
    ...(etaStarts && { etaStarts }),
    otherOptions: [],
  };
}

/** An observation, or the one record that keeps an individual without any in the data. */
interface Row {
  readonly record: number;
  readonly centre: Float64Array;
  readonly terms?: Linearisation;
}

/**
 * Y = f + Σi ∂Y/∂ηi·(ηi - ei) + Σj εj·[∂Y/∂εj + Σi ∂²Y/∂εj∂ηi·(ηi - ei)], with e the fit's etas.
 * After FO e is 0, and without interaction the residual error is that at η = 0, so that
 * the linear model has the fit's own OFV.
 */
export function linearise(source: Model, fit: Fit): LinearForm {
  const { method, interaction } = expansionStep(source);
  const fitted = fittedModel(source, fit);
  const expand = lineariser(fitted, "observations");
  const rows = eventsOf(source).individuals.flatMap(({ start }, individual): Row[] => {
    const centre = (method !== "FO" && fitted.modes[individual]) || new Float64Array(fitted.etaCount);
    const own = expand(individual, method === "FO" ? "zero" : "mode");
    const errors = interaction ? own : expand(individual, "zero");
    if (own.length === 0) return [{ record: start, centre }];
    return own.map((terms, at) => ({
      record: terms.record,
      centre,
      terms: { ...terms, h: (errors[at] ?? terms).h },
    }));
  });

  const column = (name: string, value: (row: Row) => number | undefined): Column => ({
    name,
    values: Float64Array.from(rows, (row) => value(row) || 0),
  });
  const etas = randomVariables(source.omega)
    .map((name, index) => ({ name, number: index + 1, place: fitted.places[index] ?? -1 }))
    .filter(({ place }) => place >= 0);
  const epsilons = randomVariables(source.sigma).map((name, index) => ({ name, number: index + 1 }));
  const derived = [
    column("OPRED", ({ terms }) => terms?.f),
    ...etas.map(({ number, place }) => column(`D_ETA${number}`, ({ terms }) => terms?.g[place])),
    ...etas.map(({ number, place }) => column(`OETA${number}`, ({ centre }) => centre[place])),
    ...epsilons.map(({ number }, m) => column(`D_EPS${number}`, ({ terms }) => terms?.h[m])),
    ...(interaction ? epsilons : []).flatMap(({ number: j }, m) =>
      etas
        .map(({ number, place }) => column(`D_EPSETA${j}_${number}`, ({ terms }) => terms?.dh[m]?.[place]))
        .filter(({ values }) => values.some((value) => value !== 0)),
    ),
  ];
  const has = (name: string): boolean => derived.some((each) => each.name === name);
  const copied = (name: string): Column[] => {
    const values = findColumn(source.dataset, name);
    return values ? [column(name, ({ record }) => values[record])] : [];
  };
  // The covariates come along for whoever extends the linear model.
  const covariates = covariateColumns(source).filter((name) => !has(name) && !ownVariable.test(name));
  const columns = [
    ...["ID", "L2", "TIME", "DV"].flatMap(copied),
    column("MDV", ({ terms }) => Number(!terms)),
    ...derived,
    ...covariates.flatMap(copied),
  ];
  const dataset = createDataset(columns);

  const slopes = (prefix: string): Expression[] =>
    etas
      .filter(({ number }) => has(`${prefix}${number}`))
      .map(({ number }) => multiply(symbol(`${prefix}${number}`), symbol(`SHIFT${number}`)));
  const expansion: Statement[] = [
    assign("IPRED", slopes("D_ETA").reduce(add, symbol("OPRED"))),
    ...epsilons.map(({ number: j }) =>
      assign(`W${j}`, slopes(`D_EPSETA${j}_`).reduce(add, symbol(`D_EPS${j}`))),
    ),
    assign(
      "Y",
      epsilons
        .map(({ name, number }) => multiply(symbol(`W${number}`), epsilon(name)))
        .reduce(add, symbol("IPRED")),
    ),
  ];

  return ({ omega, sigma }) => {
    const present = etas.filter(({ name }) => randomVariables(omega).includes(name));
    const shifts = etas.map((each) => {
      const centre = symbol(`OETA${each.number}`);
      return assign(
        `SHIFT${each.number}`,
        present.includes(each) ? subtract(eta(each.name), centre) : negate(centre),
      );
    });
    const starts = fitted.modes.map((mode) =>
      Object.fromEntries(present.map(({ name, place }) => [name, mode[place] ?? 0])),
    );
    return {
      name: "linbase",
      description: "Linearized model",
      notes: [],
      dataset,
      layout: {
        path: "linbase.csv",
        items: columns.map(({ name }) => ({ name, drop: false })),
        commentCharacter: "@",
        ignore: [],
        accept: [],
        otherOptions: [],
      },
      thetas: [],
      omega,
      sigma,
      pk: [],
      pkCalls: "every-record",
      system: null,
      error: [...shifts, ...expansion],
      errorCalls: "every-record",
      // Far from e a proportional error passes through zero, and a search from η = 0 may stop on its far side.
      ...(interaction && present.length > 0 && { initialEtas: { individuals: starts } }),
      estimation: [
        {
          method: "FOCE",
          interaction,
          maxEvaluations: 9999,
          ...(interaction && { etaStarts: 1 }),
          otherOptions: [],
        },
      ],
      covariance: null,
      tables: [],
      passiveRecords: [],
    };
  };
}

const ownVariable = /^(Y|IPRED|(SHIFT|W)\d+)$/;
