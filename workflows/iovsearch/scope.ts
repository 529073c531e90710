import { symbol } from "../../src/model/expression.ts";
import { type Model, rolesOf } from "../../src/model/model.ts";
import { dependencies } from "../../src/modeling/dataflow.ts";
import { type IivEta, iivEtas, iovEffects } from "../../src/modeling/etas.ts";
import { addIov, iovGroups } from "../../src/modeling/iov.ts";
import { hasRepeatedOccasions, occasionsOf } from "../../src/modeling/occasions.ts";
import { modifiedBic } from "../../src/search/modified-bic.ts";
import type { RankingRule } from "../../src/search/ranking.ts";
import { rankingRule } from "../rounds/ranking-options.ts";
import type { IovsearchOptions } from "./options.ts";

/** An IOV that the search tries. */
export interface Target {
  /** The IIV eta that it is added to. */
  readonly iiv: IivEta;
  /** Its eta on the first occasion. */
  readonly eta: string;
}

/** What the options mean for one input model. */
export interface Scope {
  readonly column: string;
  readonly occasions: number;
  /** False when no individual is observed on two occasions. */
  readonly isIdentifiable: boolean;
  /** In the order of the fullest model. */
  readonly targets: readonly Target[];
  /** Parameters that vary between occasions already, and stay as they are. */
  readonly varying: readonly string[];
  /** Named by the user, though they have no IIV eta. */
  readonly absent: readonly string[];
  /** Adds every IOV. */
  extend(model: Model): Model;
  readonly rule: RankingRule;
}

export function scopeOf(options: IovsearchOptions, input: Model): Scope {
  const column = options.column?.toUpperCase() ?? rolesOf(input).occasion ?? "OCC";
  const occasions = occasionsOf(input, column).length;
  const etas = iivEtas(input);
  const find = (name: string): IivEta | undefined =>
    etas.find(({ eta, parameter }) => [eta.toUpperCase(), parameter].includes(name));
  const named = options["list-of-parameters"]?.map((group) => group.map((name) => name.toUpperCase()));
  const wanted = named?.map((group) => group.flatMap((name) => find(name) ?? [])) ?? [
    etas.filter(({ fixed }) => !fixed),
  ];
  const chosen = wanted.map((group) =>
    group.filter((each) => !variesAlready(input, column, each)).map(({ eta }) => eta),
  );
  const groups = iovGroups(input, chosen, options.distribution);
  const extend = (model: Model): Model => addIov(model, column, groups, "explicit");

  const added = extend(input)
    .omega.slice(input.omega.length)
    .flatMap(({ variables }) => variables);
  const targets = groups.flat().flatMap((name, index) => {
    const [iiv, eta] = [etas.find((each) => each.eta === name), added[index]];
    return iiv && eta ? { iiv, eta } : [];
  });
  const used = (model: Model): number => targetsIn(model, targets).length;
  return {
    column,
    occasions,
    isIdentifiable: hasRepeatedOccasions(input, column),
    targets,
    varying: wanted.flat().flatMap(({ eta, parameter }) => (groups.flat().includes(eta) ? [] : parameter)),
    absent: named?.flat().filter((name) => !find(name)) ?? [],
    extend,
    rule: rankingRule(options, {
      bic: "random",
      mbic: () =>
        modifiedBic("random", [
          [
            { offered: targets.length, used },
            { option: "e", value: options.e },
          ],
        ]),
    }),
  };
}

export function targetsIn(model: Model, targets: readonly Target[]): Target[] {
  return targets.filter(({ eta }) => iovEffects(model).some(({ etas }) => etas.includes(eta)));
}

/** By a repeated block, or by etas with variances of their own that the occasion picks from. */
function variesAlready(model: Model, column: string, { eta, parameter }: IivEta): boolean {
  if (iovEffects(model).some((effect) => effect.parameter === parameter)) return true;
  const iiv = iivEtas(model);
  return iiv.some((owner) => {
    const needs = dependencies(model, symbol(owner.parameter));
    const own = iiv.filter(
      (each) => needs.eta.has(each.eta) && [each.eta, owner.parameter].includes(each.parameter),
    );
    return needs.columns.has(column) && own.length > 1 && own.some((each) => each.eta === eta);
  });
}
