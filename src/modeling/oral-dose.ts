import { findColumn } from "../data/dataset.ts";
import { isDose } from "../data/events.ts";
import type { Compartment, DoseRoute, System } from "../model/compartments.ts";
import { add, type Expression, multiply, number, subtract, symbol } from "../model/expression.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { perModel } from "./dataflow.ts";
import { freeName, renameIfFree } from "./names.ts";
import { prune } from "./prune.ts";
import { routeFlag } from "./route-flag.ts";
import { structureOf, unsearchable } from "./structure.ts";

const neutral = { lag: 0, bioavailability: 1, duration: 0, rate: 0 } as const;
const doseAttributes = ["lag", "bioavailability", "duration", "rate"] as const;

export type DoseAttributes = { readonly [K in (typeof doseAttributes)[number]]?: Expression | undefined };
type Input = "bolus" | "infusion" | "duration" | "rate";

/** The doses that absorption features act on: those outside the central compartment, or else all. */
export interface OralDose {
  readonly routes: readonly DoseRoute[];
  /** How their records enter the compartment. */
  readonly inputs: ReadonlySet<Input>;
  readonly attributes: DoseAttributes;
  /** Those of the other doses, which go into the central compartment. */
  readonly intravenous: DoseAttributes;
}

/** What the RATE column says on a route's records. */
export function recordedInputs(model: Model, route: DoseRoute): Set<Input> {
  const [cmt, rate] = [findColumn(model.dataset, "CMT"), findColumn(model.dataset, "RATE")];
  const inputs = new Set<Input>();
  for (const [record, evid] of eventsOf(model).evid.entries()) {
    if (!isDose(evid) || (cmt?.[record] ?? 0) !== route.cmt) continue;
    const value = rate?.[record] ?? 0;
    inputs.add(value > 0 ? "infusion" : value === -1 ? "rate" : value === -2 ? "duration" : "bolus");
  }
  return inputs;
}

function inputsOf(model: Model, routes: readonly DoseRoute[]): Set<Input> {
  return new Set(
    routes.flatMap((route) =>
      route.input === "recorded" ? [...recordedInputs(model, route)] : [route.input],
    ),
  );
}

export const oralDose: (model: Model) => OralDose = perModel((model) => {
  const { system, central, chain, gammaInput } = structureOf(model);
  const outside = system.doses.filter(({ compartment }) => compartment !== central.name);
  // Oral doses that were moved into the central compartment are known by an input of their own.
  const moved = system.doses.filter(({ input }) => input !== "recorded");
  const routes = [outside, moved].find(({ length }) => length > 0) ?? system.doses;
  const entry = system.compartments.find(({ name }) => name === chain[0]?.from) ?? central;
  const others = system.doses.filter((route) => !routes.includes(route));
  const shared = entry === central && others.length > 0;

  const attributes: Record<string, Expression | undefined> = {};
  const intravenous: Record<string, Expression | undefined> = {};
  for (const key of doseAttributes) {
    const [oral, other] = shared ? unblend(model, key, central[key], others) : [entry[key], central[key]];
    attributes[key] = oral;
    if (others.length > 0) intravenous[key] = other;
  }
  if (gammaInput) attributes.bioavailability = gammaInput.bioavailability;
  return { routes, inputs: inputsOf(model, routes), attributes, intravenous };
});

/** One attribute for two routes into a compartment. `unblend` reads this very shape. */
function blend(flag: Expression, oral: Expression, other: Expression): Expression {
  return add(multiply(flag, oral), multiply(subtract(number(1), flag), other));
}

function unblend(
  model: Model,
  key: keyof DoseAttributes,
  value: Expression | undefined,
  others: readonly DoseRoute[],
): (Expression | undefined)[] {
  if (value?.kind === "binary" && value.left.kind === "binary" && value.right.kind === "binary") {
    const parts = [value.left.right, value.right.right] as const;
    if (JSON.stringify(value) === JSON.stringify(blend(value.left.left, ...parts))) {
      return parts.map((part) => (part.kind === "number" && part.value === neutral[key] ? undefined : part));
    }
  }
  const unused = (key === "duration" || key === "rate") && !inputsOf(model, others).has(key);
  return [value, unused ? undefined : value];
}

function withAttributes(compartment: Compartment, attributes: DoseAttributes): Compartment {
  const changed = { ...compartment };
  for (const key of doseAttributes) {
    const value = attributes[key];
    if (value) changed[key] = value;
    else delete changed[key];
  }
  return changed;
}

export interface Placement {
  readonly compartment: string;
  readonly attributes: DoseAttributes;
  /** Absent: as before. */
  readonly input?: "bolus" | "duration" | undefined;
}

/** Sends the model's oral doses into a compartment of `system`, which replaces its own, and prunes the rest. */
export function placeOralDose(
  model: Model,
  system: System,
  { compartment, attributes, input }: Placement,
): Model {
  const { routes, intravenous } = oralDose(model);
  const { central } = structureOf(model);
  const others = system.doses.filter((route) => !routes.includes(route));
  const shared = compartment === central.name && others.length > 0;

  const doses = system.doses.map((route): DoseRoute => {
    if (!routes.includes(route)) return route;
    const recorded = recordedInputs(model, route);
    const wanted = input ?? route.input;
    const [only] = recorded.size === 1 ? recorded : [];
    if (!shared) return { ...route, compartment, input: wanted === only ? "recorded" : wanted };
    const explicit = wanted === "recorded" && (only === "bolus" || only === "duration") ? only : wanted;
    return { ...route, compartment, input: explicit };
  });

  const flag = freeName(model, "ORAL");
  const both: Record<string, Expression | undefined> = {};
  let needsFlag = false;
  for (const key of shared ? doseAttributes : []) {
    const [oral, other] = [attributes[key], intravenous[key]];
    const onlyIfAsked = key === "duration" || key === "rate";
    const differ = onlyIfAsked ? oral && other : oral || other;
    both[key] = differ
      ? blend(symbol(flag), oral ?? number(neutral[key]), other ?? number(neutral[key]))
      : (oral ?? other);
    needsFlag ||= differ !== undefined;
  }
  const compartments = system.compartments.map((each) => {
    if (each.name === compartment) return withAttributes(each, shared ? both : attributes);
    return each.name === central.name ? withAttributes(each, intravenous) : each;
  });
  const placed = { ...model, system: { ...system, compartments, doses } };
  if (!needsFlag) return prune(model, placed);
  if (model.pkCalls === "once") {
    throw unsearchable(
      model,
      "with CALLFL=1 its $PK cannot tell oral from intravenous doses in one compartment",
    );
  }

  const lagged = { oral: attributes.lag !== undefined, intravenous: intravenous.lag !== undefined };
  const { code, pkCalls, obstacle } = routeFlag(model, flag, routes, lagged);
  if (obstacle) throw unsearchable(model, `${obstacle}, so the two cannot share a compartment`);
  const flagged = prune(model, { ...placed, pk: [...model.pk, ...code], pkCalls });
  return renameIfFree(flagged, symbol(flag), "ORAL");
}
