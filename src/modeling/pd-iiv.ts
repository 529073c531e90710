import { add, call, divide, multiply, number, subtract, symbol } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import type { Theta } from "../model/parameters.ts";
import { dependencies } from "./dataflow.ts";
import { redefine } from "./edit-code.ts";
import { addEta, addIiv } from "./iiv.ts";
import { individualParameters, parametersWithIiv } from "./individual-parameters.ts";
import { kineticVariables } from "./kinetic-part.ts";
import { typicalValue } from "./probe.ts";

/** The individual parameters that only a response depends on. */
export function pdParameters(model: Model): string[] {
  const kinetic = kineticVariables(model);
  return kinetic ? individualParameters(model).filter((name) => !kinetic.has(name)) : [];
}

/** Puts an eta on each PD parameter without one, but for those that are held at zero. */
export function addPdIiv(model: Model, init = 0.09): Model {
  const varying = parametersWithIiv(model);
  return pdParameters(model)
    .filter((name) => !varying.includes(name) && typicalValue(model, symbol(name)) !== 0)
    .reduce((extended, name) => addEffectIiv(extended, name, init), model);
}

/**
 * An eta under which every individual has the typical direction of effect, and no inhibition exceeds 100%.
 * A theta bounded at -1, as that of E_MAX, is therefore kept on its side of zero.
 */
export function addEffectIiv(model: Model, parameter: string, init: number): Model {
  const typical = typicalValue(model, symbol(parameter));
  const needed = dependencies(model, symbol(parameter)).theta;
  const share = model.thetas.find(({ name, lower }) => needed.has(name) && lower === -1);
  if (!share || needed.size > 1 || !(typical > -1) || Math.sign(share.init) !== Math.sign(typical))
    return addIiv(model, parameter, { init });
  const side: Theta =
    typical > 0 ? { ...share, lower: 0 } : { ...share, upper: Math.min(share.upper ?? 0, 0) };
  const bounded = { ...model, thetas: model.thetas.map((theta) => (theta === share ? side : theta)) };
  if (typical > 0) return addIiv(bounded, parameter, { form: "exp", init });
  const [extended, effect] = addEta(bounded, `ETA_${parameter}`, `IIV_${parameter}`, init);
  // The share inhibited is logit-normal.
  const [one, factor] = [number(1), call("EXP", effect)];
  return redefine(extended, parameter, (value) =>
    divide(multiply(value, factor), add(one, multiply(value, subtract(one, factor)))),
  );
}
