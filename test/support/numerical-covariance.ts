import { inverse, Matrix } from "ml-matrix";
import { estimate } from "../../src/engine/estimate.ts";
import { estimatedParameters, withInitialEstimates } from "../../src/model/parameters.ts";

/**
 * Standard errors from second differences of the OFV itself, on the parameters' own scale. It shares neither the
 * gradient nor the coordinates of the engine's covariance step. `scales` are rough standard errors, by name.
 */
export function bruteForceErrors(model, estimates, scales) {
  const names = estimatedParameters(model).map(({ name }) => name);
  const steps = names.map((name) => 0.01 * scales[name]);
  const at = (...moves) => {
    const moved = { ...estimates };
    for (const [index, sign] of moves) moved[names[index]] += sign * steps[index];
    return estimate(withInitialEstimates(model, moved), { evaluate: true });
  };
  const curvature = (i, j) =>
    (at([i, 1], [j, 1]).ofv - at([i, 1], [j, -1]).ofv - at([i, -1], [j, 1]).ofv + at([i, -1], [j, -1]).ofv) /
    (4 * steps[i] * steps[j]);
  const rInverse = inverse(new Matrix(names.map((_, i) => names.map((_, j) => curvature(i, j)))));
  const scores = new Matrix(
    names.map((_, i) => {
      const [above, below] = [at([i, 1]).individuals, at([i, -1]).individuals];
      return above.map(({ ofv }, k) => (ofv - below[k].ofv) / (2 * steps[i]));
    }),
  );
  const s = scores.mmul(scores.transpose());
  const covariance = {
    SANDWICH: () => rInverse.mmul(s).mmul(rInverse),
    RMAT: () => rInverse.mul(2),
    SMAT: () => inverse(s).mul(4),
  }[model.covariance?.method ?? "SANDWICH"]();
  return Object.fromEntries(names.map((name, i) => [name, Math.sqrt(covariance.get(i, i))]));
}
