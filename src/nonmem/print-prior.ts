import { formatNumber } from "../data/fortran-number.ts";
import { InputError } from "../data/input-error.ts";
import type { ModelDefinition } from "../model/model.ts";
import { type RandomBlock, triangleIndex } from "../model/parameters.ts";
import { type BlockPrior, priorInForce, type ThetaPrior } from "../model/prior.ts";
import { fill, recordLines, withComment } from "./lines.ts";

/** `$PRIOR` itself, which NM-TRAN wants before the code. */
export function printPriorRecord(model: ModelDefinition): string[] {
  const prior = priorInForce(model);
  return prior ? recordLines("PRIOR", ["NWPRI", ...prior.otherOptions]) : [];
}

/** The prior's values, under their own record names, to follow the model's parameters. */
export function printPriorValues(model: ModelDefinition): string[] {
  const prior = priorInForce(model);
  if (!prior) return [];
  const misplaced = prior.thetas?.thetas.find((name, at) => model.thetas[at]?.name !== name);
  if (misplaced) throw notLeading(misplaced, "THETA");
  return [
    ...(prior.thetas ? printThetaPrior(prior.thetas) : []),
    ...printBlockPriors("OMEGA", model.omega, prior.blocks),
    ...printBlockPriors("SIGMA", model.sigma, prior.blocks),
  ];
}

function printThetaPrior({ thetas, means, covariance }: ThetaPrior): string[] {
  const at = (row: number, column: number): number => covariance[triangleIndex(row, column)] ?? 0;
  const lines = thetas.flatMap((name, index) =>
    withComment(`$THETAP ${formatNumber(means[index] ?? 0)} FIX`, name),
  );
  // NONMEM allows zeros inside a block only as a band, so each independent group gets its own.
  const indices = [...thetas.keys()];
  let first = 0;
  for (const last of indices) {
    const group = indices.slice(first, last + 1);
    if (indices.slice(last + 1).some((row) => group.some((column) => at(row, column) !== 0))) continue;
    lines.push(...blockLines("THETAPV", group.length, (row, column) => at(first + row, first + column)));
    first = last + 1;
  }
  return lines;
}

function printBlockPriors(
  matrix: string,
  blocks: readonly RandomBlock[],
  priors: readonly BlockPrior[],
): string[] {
  const own = blocks.map(({ variables }) => priors.find((prior) => prior.variables[0] === variables[0]));
  const [modes, degrees]: [string[], string[]] = [[], []];
  for (const [index, prior] of own.entries()) {
    if (!prior) continue;
    if (degrees.length < index) throw notLeading(prior.variables.join(", "), matrix);
    const size = prior.variables.length;
    modes.push(
      ...blockLines(`${matrix}P`, size, (row, column) => prior.mode[triangleIndex(row, column)] ?? 0),
    );
    modes.push(...(blocks[index]?.repeats ?? []).map(() => `$${matrix}P BLOCK(${size}) SAME`));
    degrees.push(`$${matrix}PD ${formatNumber(prior.degreesOfFreedom)} FIX`);
  }
  return [...modes, ...degrees];
}

function blockLines(record: string, size: number, at: (row: number, column: number) => number): string[] {
  if (size === 1) return [`$${record} BLOCK(1) ${formatNumber(at(0, 0))} FIX`];
  const rows = Array.from({ length: size }, (_, row) =>
    fill(
      ["  ", ...Array.from({ length: row + 1 }, (_, column) => `${formatNumber(at(row, column))} `)],
      "  ",
    ),
  );
  return [`$${record} BLOCK(${size}) FIX`, ...rows.flat()];
}

function notLeading(name: string, record: string): InputError {
  return new InputError(
    `${name} has a prior, but follows a parameter without one, which NONMEM cannot express.`,
    {
      remedy: `Put the parameters with a prior first in $${record}, and those that may change after them.`,
    },
  );
}
