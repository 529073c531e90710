import type { Condition } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { type Assignment, assignments, type Statement } from "../model/statement.ts";
import { conditionReferences } from "../model/traverse.ts";
import { type Definition, dataflow, dependencies, perModel, systemInputs } from "./dataflow.ts";
import { filterAssignments } from "./edit-code.ts";
import { nodesOf } from "./inline.ts";

/** Whether Y is a likelihood on some records, or on all. */
export function hasLikelihood(model: Model): boolean {
  const flags = dataflow(model).final.get("F_FLAG") ?? [];
  return (
    model.estimation.some(({ response }) => response) ||
    flags.some(({ assignment: { value } }) => value.kind !== "number" || value.value !== 0)
  );
}

export function callsPhi(model: Model, ...definitions: readonly Definition[]): boolean {
  return [...dependencies(model, ...definitions).definitions].some(({ assignment }) =>
    nodesOf(assignment.value).some((node) => node.kind === "call" && node.name === "PHI"),
  );
}

/**
 * The assignments that make Y the probability of a censored observation: those with PHI and no epsilon, in a
 * model whose other records have a residual error. A parameter of their own marks another kind of response.
 */
export const censoredLikelihoods: (model: Model) => readonly Definition[] = perModel((model) => {
  if (!hasLikelihood(model)) return [];
  const outputs = dataflow(model).final.get("Y") ?? [];
  const measured = outputs.filter((output) => dependencies(model, output).epsilon.size > 0);
  const others = outputs.filter((output) => !measured.includes(output));
  const shared = dependencies(model, ...measured, ...systemInputs(model.system));
  const { theta, eta } = dependencies(model, ...others);
  const isCensoring =
    measured.length > 0 &&
    others.every((output) => callsPhi(model, output)) &&
    [...theta].every((name) => shared.theta.has(name)) &&
    [...eta].every((name) => shared.eta.has(name));
  return isCensoring ? others : [];
});

/** The model in which every record is measured. What served the censored ones is still there, unread. */
export const uncensoredCode: (model: Model) => Model = perModel((model) => {
  const likelihoods = censoredLikelihoods(model);
  if (likelihoods.length === 0) return model;
  const censoring = columnsTested(
    model,
    likelihoods.flatMap(({ guards }) => guards),
  );
  const isCensoring = (condition: Condition): boolean =>
    columnsTested(model, [condition]).some((name) => censoring.includes(name));
  const measured = (dataflow(model).final.get("Y") ?? []).filter((output) => !likelihoods.includes(output));
  const needed = new Set([...dependencies(model, ...measured).definitions].map((each) => each.assignment));
  const gone = new Set(
    dataflow(model)
      .definitions.filter((definition) => {
        const { target } = definition.assignment;
        const isAlongside = likelihoods.some(({ guards }) => sameGuards(guards, definition.guards));
        return (
          likelihoods.includes(definition) || target === "F_FLAG" || (target === "MDVRES" && isAlongside)
        );
      })
      .map(({ assignment }) => assignment),
  );

  // A branch that holds every measured Y runs on every measured record, so its condition can go.
  const unwrap = (statement: Statement): Statement[] => {
    if (statement.kind !== "if" || !statement.branches.some(({ condition }) => isCensoring(condition)))
      return [statement];
    const body = [...statement.branches.map((branch) => branch.body), statement.otherwise].find((code) =>
      measured.every(({ assignment }) => assignments(code).includes(assignment)),
    );
    if (!body) return [statement];
    const isMoved = (each: Assignment): boolean => needed.has(each) && assignments(body).includes(each);
    return [
      ...filterAssignments(body, isMoved).filter(({ kind }) => kind !== "comment"),
      ...filterAssignments([statement], (each) => !isMoved(each)),
    ];
  };
  return { ...model, error: filterAssignments(model.error.flatMap(unwrap), (each) => !gone.has(each)) };
});

export function columnsTested(model: Model, conditions: readonly Condition[]): string[] {
  return [...dependencies(model, ...conditions.flatMap(conditionReferences)).columns];
}

export function sameGuards(first: readonly Condition[], second: readonly Condition[]): boolean {
  return JSON.stringify(first) === JSON.stringify(second);
}
