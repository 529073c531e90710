import type { Model } from "../model/model.ts";
import type { EffectForm } from "./covariate-forms.ts";
import type { Term } from "./covariate-terms.ts";
import { covariateValues } from "./covariate-values.ts";
import { near, probe, scattered } from "./probe.ts";

export interface Shape {
  readonly form: EffectForm | "CUSTOM";
  /** Values of estimated thetas that switch the effect off. Empty when none do, as for a fixed exponent. */
  readonly neutral: ReadonlyMap<string, number>;
}

type Thetas = ReadonlyMap<string, number>;
type Curve = (x: number) => number;

const identity: Curve = (x) => x;
const isFlat = (curve: Curve, points: readonly number[]): boolean => {
  const values = points.map(curve);
  return values.every((value) => near(value, values[0] ?? 0, 1e-12));
};

/**
 * How a term depends on a covariate, judged by its values and so however it is written. Undefined when the
 * typical individual's value does not depend on it, as with etas that the occasion picks.
 */
export function shapeOf(
  model: Model,
  term: Pick<Term, "value" | "needs">,
  covariate: string,
): Shape | undefined {
  const { levels, least, most } = covariateValues(model, covariate);
  if (levels.length < 2) return undefined;
  const range = most - least;
  const between = [0.003, 0.171, 0.337, 0.493, 0.661, 0.829, 0.997].map((share) => least + share * range);
  const points = [...between, ...(levels.length <= 100 ? levels : [least, most])];
  const estimated = model.thetas.filter(({ name, fixed }) => !fixed && term.needs.theta.has(name));
  const curveAt =
    (parameters: Thetas): Curve =>
    (x) =>
      probe(model, { parameters, columns: new Map([[covariate, x]]) })(term.value);

  // Initial estimates may be all but neutral. A slope shows its form at about 1/range, an exponent at about 1.
  const shapes = [1 / range, 1].flatMap((scale): Shape[] => {
    const thetas = new Map(
      estimated.map(({ name }, index) => [name, scale * (0.2 + 0.2 * scattered(index))]),
    );
    const curve = curveAt(thetas);
    if (!points.map(curve).every(Number.isFinite) || isFlat(curve, points)) return [];
    const neutral = neutralValues(thetas, curveAt, points);
    const category = [...neutral.values()].includes(0) ? "CAT" : "CAT2";
    return [{ form: isFlat(curve, between) ? category : smoothForm(curve, between), neutral }];
  });
  return shapes.find(({ form }) => form !== "CUSTOM") ?? shapes.at(-1);
}

function smoothForm(curve: Curve, points: readonly number[]): Shape["form"] {
  const [first = 0, last = 0] = [points[0], points.at(-1)];
  /** Whether a point lies on the line through two others, with both axes transformed. */
  const isOnLine = (from: number, to: number, xScale: Curve, yScale: Curve) => {
    const y: Curve = (x) => yScale(curve(x));
    const slope = (y(to) - y(from)) / (xScale(to) - xScale(from));
    const tolerance = 1e-6 * Math.abs(y(last) - y(first));
    return (x: number): boolean => Math.abs(y(from) + slope * (xScale(x) - xScale(from)) - y(x)) <= tolerance;
  };
  if (points.every(isOnLine(first, last, Math.log, Math.log))) return "POW";
  if (points.every(isOnLine(first, last, identity, identity))) return "LIN";
  if (points.every(isOnLine(first, last, identity, Math.log))) return "EXP";
  const step = (last - first) / 1000;
  const onLeft = isOnLine(first - 2 * step, first - step, identity, identity);
  const onRight = isOnLine(last + step, last + 2 * step, identity, identity);
  const isStep = isFlat(curve, [first - step, first]) && isFlat(curve, [last, last + step]);
  return !isStep && points.every((x) => onLeft(x) || onRight(x)) ? "PIECE_LIN" : "CUSTOM";
}

/** Tries each theta that shapes the curve, then all together, at 0 and at 1. */
function neutralValues(
  thetas: Thetas,
  curveAt: (thetas: Thetas) => Curve,
  points: readonly number[],
): Thetas {
  const changed = (changes: Thetas): Curve => curveAt(new Map([...thetas, ...changes]));
  const curve = curveAt(thetas);
  const shaping = [...thetas].flatMap(([name, value]) => {
    const moved = changed(new Map([[name, 1.1 * value]]));
    return isFlat((x) => moved(x) / curve(x), points) ? [] : [name];
  });
  const trials = [...shaping.map((name) => [name]), shaping].flatMap((names) =>
    [0, 1].map((value): Thetas => new Map(names.map((name) => [name, value]))),
  );
  const values = points.map(curve);
  const isNeutral = (trial: Thetas): boolean => {
    const level = changed(trial)(points[0] ?? 0);
    if (!(level > 0 && isFlat(changed(trial), points))) return false;
    // Typical values by category also turn flat when all are made equal, but then none is left.
    if ([...trial.values()].includes(1)) return values.includes(level);
    return trial.size === 1 || (Math.min(...values) <= level && level <= Math.max(...values));
  };
  return trials.find(isNeutral) ?? new Map();
}
