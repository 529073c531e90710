import type { EstimationStep } from "../model/steps.ts";
import { recordLines } from "./lines.ts";

/** What a step says on one subject, and what brings back NONMEM's default once an earlier step has left it. */
type Choice = readonly [subject: string, option: string | undefined | false, undo: string];

/** A record inherits from those before it, so it must undo what they set. */
export function printEstimation(steps: readonly EstimationStep[]): string[] {
  const inForce = new Map<string, string>();
  return steps.flatMap((step) => {
    const options = choices(step, inForce).flatMap(([subject, option, undo]) => {
      if (!option) return inForce.delete(subject) ? undo : [];
      inForce.set(subject, option);
      return option;
    });
    const others = step.otherOptions.filter((option) => !/^(?:AUTO|CTYPE)=/.test(option));
    return recordLines("ESTIMATION", [`METHOD=${methodName(step)}`, ...options, ...others]);
  });
}

/** The value of AUTO or CTYPE, where the user wrote another than the usual one. */
function variant({ otherOptions }: EstimationStep, name: string): number | undefined {
  const option = otherOptions.find((one) => one.startsWith(`${name}=`));
  return option === undefined ? undefined : Number(option.slice(name.length + 1));
}

function methodName({ method, em }: EstimationStep): string {
  if (method === "IMP" && em?.centresOnModes) return "IMPMAP";
  return method === "FO" ? "ZERO" : method === "FOCE" ? "CONDITIONAL" : method;
}

function valued(name: string, value: number | undefined, standard: number): Choice {
  return [name, value !== undefined && `${name}=${value}`, `${name}=${standard}`];
}

function choices(step: EstimationStep, inForce: ReadonlyMap<string, string>): Choice[] {
  const { method, interaction, laplace, response, em = {} } = step;
  const isEm = method !== "FO" && method !== "FOCE";
  const isSaem = method === "SAEM";
  const without = isEm && !response && "NOINTERACTION";
  const shared: Choice[] = [
    ["INTERACTION", interaction ? method !== "FO" && "INTERACTION" : without, "NOINTERACTION"],
    ["LAPLACIAN", laplace && method !== "FO" && "LAPLACIAN", "NOLAPLACIAN"],
    ["PREDICTION", response && (response === "-2ll" ? "-2LL" : "LIKELIHOOD"), "PREDICTION"],
    valued("MCETA", step.etaStarts || undefined, 0),
    valued("NOPRIOR", step.ignoresPrior ? 1 : undefined, 0),
    valued("SEED", step.seed, 11456),
  ];
  const ownTest = variant(step, "CTYPE");
  if (!isEm) {
    // CTYPE=4 is the only one that acts on these methods.
    const test = ownTest || inForce.get("CTYPE") === "CTYPE=4" ? [valued("CTYPE", ownTest, 0)] : [];
    // NONMEM has no word for its default limit, so a generous one stands in.
    return [...shared, valued("MAXEVALS", step.maxEvaluations, 9999), ...test];
  }
  const test = em.testsConvergence === undefined ? undefined : em.testsConvergence ? (ownTest ?? 3) : 0;
  return [
    ...shared,
    valued("AUTO", em.automatic ? (variant(step, "AUTO") ?? 1) : undefined, 0),
    ...(isSaem || em.burnIn !== undefined ? [valued("NBURN", em.burnIn, 1000)] : []),
    valued("NITER", em.iterations, isSaem ? 1000 : 50),
    ...(method !== "ITS" || em.samples !== undefined
      ? [valued("ISAMPLE", em.samples, isSaem ? 2 : 300)]
      : []),
    valued("EONLY", em.expectationOnly || step.maxEvaluations === 0 ? 1 : undefined, 0),
    valued("CTYPE", test, em.automatic ? 3 : 0),
  ];
}
