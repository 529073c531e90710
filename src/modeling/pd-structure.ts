import { add, amount, type Expression, multiply, number, subtract, symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import { rewriteSystem } from "../model/traverse.ts";
import { perModel } from "./dataflow.ts";
import { dependentVariables, outputView } from "./dependent-variables.ts";
import { type Curve, recogniseForm } from "./effect-shape.ts";
import { kineticPart } from "./kinetic-part.ts";
import type { PdStructure } from "./pd-model.ts";
import { predictionOf } from "./prediction.ts";
import { near, type Point, probe, scattered } from "./probe.ts";
import { observedCompartments } from "./structure.ts";

/** A response so large that its production is lost beside its degradation. */
const overwhelming = 1e80;

/** The response's structure, known by how the model behaves and never by its names. Undefined for any other. */
export const pdStructureOf: (model: Model) => PdStructure | undefined = perModel((model) => {
  for (const { dvid } of dependentVariables(model).slice(1)) {
    const structure = structureBehind(outputView(model, dvid), kineticPart(model).compartments);
    if (structure) return structure;
  }
  return undefined;
});

function structureBehind(view: Model, kinetic: ReadonlySet<string>): PdStructure | undefined {
  if (!view.system) return undefined;
  const [name, ...others] = observedCompartments(view, view.system);
  if (name === undefined)
    return predictionOf(view).direct.columns.has("TIME") ? undefined : { link: "baseline" };
  if (others.length > 0) return undefined;
  const point = generalPoint(view);
  const effect: Curve = (x) => probe(view, { ...point, amount: x })(symbol("Y"));
  const form = recogniseForm(effect);
  // What is proportional to an amount of drug is a concentration, as of a metabolite.
  if (kinetic.has(name)) return form && effect(0) !== 0 ? { link: "direct", form } : undefined;

  const filling = slopeAt(view, name, 0, point);
  if (filling(0) === 0)
    return form && recogniseForm(filling) === "LINEAR" ? { link: "compartment", form } : undefined;
  const draining = slopeAt(view, name, overwhelming, point);
  const [isProduced, isDegraded] = [filling, draining].map((slope) => !near(slope(1e12), slope(0), 1e-9));
  if (isProduced === isDegraded) return undefined;
  const drive = recogniseForm(isProduced ? filling : draining);
  if (!drive || drive === "STEP" || drive === "LOGLIN") return undefined;
  return { link: isProduced ? "production" : "degradation", form: drive };
}

/** An estimated exponent that stands at 1 is still an exponent. */
function generalPoint({ thetas }: Model): Point {
  const moved = thetas.flatMap(({ name, init, fixed }, at): [string, number][] =>
    fixed ? [] : [[name, (init || 0.1) * (0.98 - scattered(at) / 20)]],
  );
  return { parameters: new Map(moved) };
}

/** dA/dt of a compartment that holds `own`, against the amount in all the others. */
function slopeAt(view: Model, name: string, own: number, point: Point): Curve {
  const hold = (node: Expression): Expression =>
    node.kind === "amount" && node.name === name ? number(own) : node;
  const system = view.system && rewriteSystem(view.system, hold);
  const slope = (system?.flows ?? []).reduce(
    (sum, { from, to, rate }) => {
      const flux = multiply(rate, hold(amount(from)));
      return from === name ? subtract(sum, flux) : to === name ? add(sum, flux) : sum;
    },
    system?.compartments.find((each) => each.name === name)?.gain ?? number(0),
  );
  const held = { ...view, system };
  return (x) => probe(held, { ...point, amount: x })(slope);
}
