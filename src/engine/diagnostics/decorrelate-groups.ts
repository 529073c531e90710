import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { dot } from "../dense.ts";
import { type CorrelatedResidual, decorrelate } from "./decorrelate.ts";

/** A residual with its loadings on standard normal effects: the individual's, and those of its own group. */
export interface GroupedResidual {
  readonly residual: number;
  readonly loadings: Float64Array;
  /** The same for the residuals of one level-two record, which stand together. */
  readonly group: number;
  readonly ownLoadings: Float64Array;
}

/**
 * C^(−½)·r where each group adds a block to C. Turning a group to its block's eigenvectors leaves a diagonal, and
 * the symmetric root turns along with it.
 */
export function decorrelateGroups(records: readonly GroupedResidual[]): number[] {
  if (records.every(({ group }, j) => group !== records[j - 1]?.group))
    return decorrelate(records.map(alone));
  const groups: GroupedResidual[][] = [];
  for (const [j, record] of records.entries()) {
    if (record.group !== records[j - 1]?.group) groups.push([]);
    groups.at(-1)!.push(record);
  }
  const turned = groups.map(turn);
  const values = decorrelate(turned.flatMap(({ independent }) => independent));
  let next = 0;
  return turned.flatMap(({ independent, axes }) => {
    const own = independent.map(() => values[next++]!);
    return axes ? axes.mmul(Matrix.columnVector(own)).to1DArray() : own;
  });
}

function alone({ residual, loadings, ownLoadings }: GroupedResidual): CorrelatedResidual {
  return { residual, variance: dot(ownLoadings, ownLoadings, ownLoadings.length), loadings };
}

function turn(group: readonly GroupedResidual[]): { independent: CorrelatedResidual[]; axes: Matrix | null } {
  const block = group.map((a) => group.map((b) => dot(a.ownLoadings, b.ownLoadings, a.ownLoadings.length)));
  if (group.length === 1 || !block.flat().every(Number.isFinite))
    return { independent: group.map(alone), axes: null };
  const { eigenvectorMatrix: axes, realEigenvalues } = new EigenvalueDecomposition(block, {
    assumeSymmetric: true,
  });
  const independent = realEigenvalues.map((variance, k) => {
    const along = (value: (record: GroupedResidual) => number): number =>
      group.reduce((sum, record, a) => sum + axes.get(a, k) * value(record), 0);
    return {
      variance,
      residual: along(({ residual }) => residual),
      loadings: group[0]!.loadings.map((_, m) => along(({ loadings }) => loadings[m]!)),
    };
  });
  return { independent, axes };
}
