import { InputError } from "../data/input-error.ts";
import type { Reference } from "../model/expression.ts";
import type { Model } from "../model/model.ts";
import type { Prior } from "../model/prior.ts";

/** Whether the block of an eta or an epsilon has a prior. */
export function hasPrior({ prior }: Model, variable: string): boolean {
  return prior?.blocks.some(({ variables }) => variables.includes(variable)) ?? false;
}

/** The prior's penalty is part of the OFV, so models compare only while they all have the same one. */
export function checkPriorsKept({ name, prior, thetas, omega, sigma }: Model): void {
  const blocks = [...omega, ...sigma].map(({ variables }) => variables.join());
  const theta = prior?.thetas?.thetas.find((each) => !thetas.some((own) => own.name === each));
  const block = prior?.blocks.find(({ variables }) => !blocks.includes(variables.join()));
  const lost = theta ?? (block && `the variance of ${block.variables.join(", ")}`);
  if (lost === undefined) return;
  throw new InputError(`Model ${name} has a prior on ${lost}, which this change would remove.`, {
    remedy: "An OFV without that prior would not compare. Leave the change out, or take it out of $PRIOR.",
  });
}

export function renameInPrior(prior: Prior, named: (kind: Reference["kind"], name: string) => string): Prior {
  const { thetas, blocks } = prior;
  return {
    ...prior,
    ...(thetas && { thetas: { ...thetas, thetas: thetas.thetas.map((name) => named("theta", name)) } }),
    blocks: blocks.map((block) => ({
      ...block,
      variables: block.variables.map((name) => named("epsilon", named("eta", name))),
    })),
  };
}
