import { iivEtas } from "../../src/modeling/etas.ts";
import { countPartitions, limits } from "../../src/search/eta-structures.ts";
import type { Forecast, Prospect } from "../tool.ts";
import { type IivsearchOptions, searchesBlocks } from "./options.ts";
import type { Scope } from "./scope.ts";

/** Those of a delayed sigmoid effect. */
const mostPdParameters = 5;

/** `scope` is that of the run's start model. A search space can only lower the count of block structures. */
export function forecastFits(options: IivsearchOptions, prospect: Prospect, scope: Scope): Forecast {
  const { isInput } = prospect;
  const adds = scope.space !== undefined || options["iiv-strategy"] !== "no_add";
  const known = scope.kept.length + scope.removable.length;
  // Beside fixed PK parameters, only those of the response can get an eta.
  const isPd = options["iiv-strategy"].startsWith("pd_") && !scope.space;
  const possible = isPd ? mostPdParameters : Math.max(prospect.etas, adds ? prospect.parameters : 0);
  const etas = isInput ? known : Math.max(possible, known);
  const removable = etas - scope.kept.length;
  // The derivatives, the linear base and the winner on the real model.
  const linear = options.linearize ? 3 : 0;
  const base = linear || Number(isInput ? scope.needsBase : adds || options["as-fullblock"]);

  const number = numberFits(options.algorithm, removable, etas);
  const grouped = Math.min(etas, limits.partitions);
  const blocks = searchesBlocks(options) ? countPartitions(grouped) - 1 : 0;
  const fewest = options.algorithm === "skip" ? etas : scope.kept.length;
  const surelyBlocks = blocks > 0 && !scope.space ? countPartitions(fewest) - 1 : 0;
  const fixed = iivEtas(prospect.model).filter((eta) => eta.fixed).length;
  return {
    least: isInput
      ? base + number.least + surelyBlocks
      : linear || Number(options["iiv-strategy"] !== "no_add"),
    most: base + number.most + blocks,
    explosion:
      blocks > number.most
        ? {
            cause: `${grouped} etas have ${blocks + 1} block structures.`,
            remedy: "Set correlation-algorithm to skip, or algorithm to simultaneous_stepwise.",
          }
        : options.algorithm === "top_down_exhaustive"
          ? {
              cause: `${removable} etas can be removed in ${number.most} combinations.`,
              remedy: "Set algorithm to bottom_up_stepwise, or name more parameters in keep.",
            }
          : undefined,
    handsOn: { etas: Math.max(prospect.etas, etas + (isInput ? fixed : 0)) },
  };
}

function numberFits(
  algorithm: IivsearchOptions["algorithm"],
  removable: number,
  etas: number,
): Pick<Forecast, "least" | "most"> {
  if (algorithm === "skip" || removable === 0) return { least: 0, most: 0 };
  if (algorithm === "top_down_exhaustive") return { least: 2 ** removable - 1, most: 2 ** removable - 1 };
  // Each round tries each missing eta: once, or alone and with each of the others.
  let most = 1;
  for (let missing = removable; missing > 0; missing--) {
    most += missing * (algorithm === "simultaneous_stepwise" ? etas - missing + 1 : 1);
  }
  return { least: 1 + removable, most };
}
