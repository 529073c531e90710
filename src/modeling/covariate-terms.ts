import { call, divide, type Expression, multiply, negate, number, symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { type Definition, type Dependencies, dataflow, trace } from "./dataflow.ts";
import { individualParameters } from "./individual-parameters.ts";
import { isEffectVariable } from "./residual-covariates.ts";

/** A part of a parameter's definition that reads data columns, and cannot be split further. */
export interface Term {
  readonly node: Expression;
  /** Where the node is written. Absent when it is a variable that stands for itself. */
  readonly definition?: Definition;
  /** "log" for a summand inside EXP, as in `MU_1 = THETA(1) + THETA(4)*LOG(WT/70)`. */
  readonly role: "factor" | "log" | "addend";
  /** What the parameter is multiplied by, or what is added to it. */
  readonly value: Expression;
  readonly needs: Dependencies;
}

interface Place {
  readonly definition?: Definition;
  readonly role: Term["role"];
  /** In a denominator, or subtracted. */
  readonly inverse: boolean;
  readonly path: readonly Definition[];
}

/** Splits a parameter into factors and summands, through typical values and MU variables but not other parameters. */
export function termsOf(model: Model, parameter: string): Term[] {
  const needsAt = (node: Expression, { definition }: Place): Dependencies =>
    trace([node], definition?.sources ?? dataflow(model).final);
  const isOwnEffect = (node: Expression): boolean =>
    node.kind === "symbol" && isEffectVariable(model, node.name, parameter);
  const isOtherParameter = (node: Expression): boolean =>
    node.kind === "symbol" &&
    node.name !== parameter &&
    individualParameters(model).includes(node.name) &&
    !isOwnEffect(node);

  function whole(node: Expression, place: Place): Term[] {
    const { definition, role, inverse } = place;
    const signed = inverse ? negate(node) : node;
    const values = {
      factor: inverse ? divide(number(1), node) : node,
      log: call("EXP", signed),
      addend: signed,
    };
    return [{ node, definition, role, value: values[role], needs: needsAt(node, place) }];
  }

  /** `P + E` has an additive effect, whereas `1 + θ·(WT - 70)` and `θ1 + θ2·WT` are one factor. */
  function isAddedTo(left: Expression, right: Expression, place: Place): boolean {
    const [base, added] = [needsAt(left, place), needsAt(right, place)];
    return isOwnEffect(right) || isOtherParameter(left) || base.eta.size + added.eta.size > 0;
  }

  /** A covariate on both sides, as in `AGE**H/(AGE**H + A50**H)`, has one effect. */
  function quotient(node: Expression, above: Term[], below: Term[], place: Place): Term[] {
    const reads = (terms: readonly Term[], { needs }: Term): boolean =>
      terms.some((term) => [...needs.columns].some((name) => term.needs.columns.has(name)));
    const shared = [
      ...above.filter((term) => reads(below, term)),
      ...below.filter((term) => reads(above, term)),
    ];
    const apart = [...above, ...below].filter((term) => !shared.includes(term));
    if (shared.length === 0) return apart;
    const value = shared.map((term) => term.value).reduce(multiply);
    return [...apart, ...whole(node, place).map((term) => ({ ...term, value }))];
  }

  function split(node: Expression, place: Place): Term[] {
    if (isOtherParameter(node) || needsAt(node, place).columns.size === 0) return [];
    const flipped = { ...place, inverse: !place.inverse };
    const [argument] = node.kind === "call" ? node.args : [];
    if (node.kind === "symbol") {
      const [only, ...others] = (place.definition?.sources ?? dataflow(model).final).get(node.name) ?? [];
      if (!only || others.length > 0 || only.guards.length > 0 || place.path.includes(only))
        return whole(node, place);
      const inner = split(only.assignment.value, { ...place, definition: only, path: [...place.path, only] });
      // A variable that is one term stays one, so that removing it here leaves its other readers alone.
      const isOneTerm = isOwnEffect(node) || inner[0]?.node === only.assignment.value;
      return isOneTerm && place.definition ? whole(node, place) : inner;
    }
    if (node.kind === "binary" && place.role !== "addend") {
      const { operator, left, right } = node;
      const [joins, parts] = place.role === "log" ? ["+", "-"] : ["*", "/"];
      if (operator === joins) return [...split(left, place), ...split(right, place)];
      if (operator === parts) return quotient(node, split(left, place), split(right, flipped), place);
      if (operator === "+" && isAddedTo(left, right, place))
        return [...split(left, place), ...split(right, { ...place, role: "addend" })];
    }
    if (node.kind === "call" && argument) {
      if (place.role === "log" && /^P?LOG$/.test(node.name))
        return split(argument, { ...place, role: "factor" });
      if (place.role === "factor" && /^P?EXP$/.test(node.name)) {
        const inner = split(argument, { ...place, role: "log" });
        if (inner[0]?.node !== argument) return inner;
      }
    }
    return whole(node, place);
  }

  return split(symbol(parameter), { role: "factor", inverse: false, path: [] });
}
