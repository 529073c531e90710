import { symbol } from "../../../src/model/expression.ts";
import type { Model } from "../../../src/model/model.ts";
import { listParameters, withInitialEstimates } from "../../../src/model/parameters.ts";
import { drugPart } from "../../../src/modeling/drug-part.ts";
import { inheritEstimates } from "../../../src/modeling/inherit.ts";
import { setPeripherals } from "../../../src/modeling/peripherals.ts";
import { typicalValue } from "../../../src/modeling/probe.ts";
import { structureOf } from "../../../src/modeling/structure.ts";
import { setTmdd, type TmddValues } from "../../../src/modeling/tmdd.ts";
import {
  canPredict,
  type DvTypes,
  observedKinds,
  type TmddType,
  tmddTypes,
} from "../../../src/modeling/tmdd-kinds.ts";
import { targetParameters } from "../../../src/modeling/tmdd-recognition.ts";
import { qssGrid, variantGrid, withLinearElimination } from "../../../src/search/tmdd-starts.ts";
import type { Proposal } from "../../rounds/attempts.ts";
import type { FittedModel } from "../../tool.ts";

export const peripheralsOf = (model: Model): number => structureOf(drugPart(model)).peripherals.length;

/** Objectives compare only on the same records, so a type must predict every kind that is observed. */
export function variantsFor(dvTypes: DvTypes | undefined): TmddType[] {
  const kinds = observedKinds(dvTypes);
  return tmddTypes.filter((type) => type !== "QSS" && kinds.every(({ kind }) => canPredict(type, kind)));
}

const drugWith = (start: Model, peripherals: number): Model =>
  setPeripherals(withLinearElimination(start), peripherals);

/** The grid on the input's compartments, and again with one fewer: a peripheral may only have mimicked the target. */
export function qssProposals(drug: FittedModel, dvTypes: DvTypes | undefined): Proposal[] {
  const grid = qssGrid(inheritEstimates(drug.model, drug.result), dvTypes);
  const own = peripheralsOf(drug.model);
  return (own > 0 ? [own, own - 1] : [own])
    .flatMap((peripherals) => grid.map((values) => ({ peripherals, values })))
    .map(({ peripherals, values }, index) => ({
      description: `QSS${index + 1}`,
      parent: drug,
      build: (start) => setTmdd(drugWith(start, peripherals), "QSS", dvTypes, values),
    }));
}

/** The other types, with the compartments of a QSS model and all the estimates that they share with it. */
export function variantProposals(
  drug: FittedModel,
  qss: FittedModel,
  dvTypes: DvTypes | undefined,
): Proposal[] {
  const lender = inheritEstimates(qss.model, qss.result);
  const lent = Object.fromEntries(listParameters(lender).map(({ name, init }) => [name, init]));
  const fitted: TmddValues = Object.fromEntries(
    [...targetParameters(lender)].map(([stem, name]) => [stem, typicalValue(lender, symbol(name))]),
  );
  const base = drugWith(inheritEstimates(drug.model, drug.result), peripheralsOf(lender));
  return variantsFor(dvTypes).flatMap((type) =>
    variantGrid(drug.model, type, fitted).map((values, index, all) => ({
      description: `${type === "CRIB" ? "CR+IB" : type}${all.length > 1 ? index + 1 : ""}`,
      parent: qss,
      build: () => withInitialEstimates(setTmdd(base, type, dvTypes, values), lent),
    })),
  );
}
