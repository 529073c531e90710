import { estimatedParameters, type ParameterSet } from "../../../src/model/parameters.ts";
import { addIiv } from "../../../src/modeling/iiv.ts";
import { pdParameters } from "../../../src/modeling/pd-iiv.ts";
import { pdStructureOf } from "../../../src/modeling/pd-structure.ts";
import { type RankingRule, rankModels } from "../../../src/search/ranking.ts";
import type { Proposal, Tried } from "../../rounds/attempts.ts";

/** A lead in BIC that an eta on the wrong parameter can account for. */
const doubtfulLead = 50;

const potencyOf = ({ model }: Tried): string | undefined =>
  pdParameters(model).find((name) => name.startsWith("EC_50"));
const size = (model: ParameterSet): number => estimatedParameters(model).length;

/**
 * Where individuals differ in potency, a family can lead only because its eta on E_MAX mimics that best.
 * So a leader with a close rival of another family, and no more parameters, meets it again with an eta on EC_50.
 */
export function rematch(baseline: Tried, candidates: readonly Tried[], rule: RankingRule): Proposal[] {
  const [leader, ...others] = rankModels(baseline, candidates, rule).standings.flatMap(({ name, value }) => {
    const tried = [baseline, ...candidates].find(({ model }) => model.name === name);
    return tried && value !== null ? { ...tried, value } : [];
  });
  if (!leader || !potencyOf(leader)) return [];
  const rival = others.find(
    (other) =>
      other.value - leader.value < doubtfulLead &&
      size(other.model) <= size(leader.model) &&
      potencyOf(other) !== undefined &&
      pdStructureOf(other.model)?.link !== pdStructureOf(leader.model)?.link,
  );
  return (rival ? [leader, rival] : []).map((parent) => ({
    parent,
    description: `${parent.model.description};IIV(EC_50)`,
    build: (start) => addIiv(start, potencyOf(parent) ?? "EC_50"),
  }));
}
