import type { Model } from "../model/model.ts";
import { randomVariables } from "../model/parameters.ts";
import { priorInForce } from "../model/prior.ts";
import { expandKeyword, words } from "./keywords.ts";
import { recordLines } from "./lines.ts";
import { listable } from "./print-steps.ts";

const scatterKeywords = words("VS BY FROM TO UNIT ORD0 NOORD0 ABS0 NOABS0 FIRSTONLY OBSONLY OMITTED").concat(
  words("CONDITIONAL UNCONDITIONAL"),
);

export function printPassive(model: Model, name: string): string[] {
  return model.passiveRecords
    .filter((record) => record.name === name)
    .flatMap(({ text }) => recordLines(name, words(text)));
}

/** Leaves out a plot of something that the model no longer has. */
export function printScatterplots(model: Model): string[] {
  const exists = listable(model);
  const etas = randomVariables(model.omega).length;
  const isValid = (word: string): boolean => {
    const [, index] = /^ETA\(?(\d+)/.exec(word) ?? [];
    return index ? Number(index) <= etas : exists(word) || expandKeyword(word, scatterKeywords) !== undefined;
  };
  const passiveRecords = model.passiveRecords.filter(({ text }) =>
    (text.toUpperCase().match(/ETA\(\d+|[A-Z]\w*/g) ?? []).every(isValid),
  );
  return printPassive({ ...model, passiveRecords }, "SCATTERPLOT");
}

/** The user's `$SIZES`, raised where the model has outgrown them or NONMEM's defaults. */
export function printSizes(model: Model): string[] {
  const written = model.passiveRecords.flatMap(({ name, text }) => (name === "SIZES" ? text : [])).join(" ");
  const sizes = new Map(
    [...written.toUpperCase().matchAll(/(\w+) *= *([+-]?\d+)/g)].map(([, name, size]) => [
      name,
      Number(size),
    ]),
  );
  // A prior's values are further thetas, etas and epsilons to NONMEM.
  const { thetas, blocks = [] } = priorInForce(model) ?? {};
  const means = thetas?.means.length ?? 0;
  const variables = randomVariables([...model.omega, ...model.sigma]).length;
  const modes = blocks.flatMap((block) => block.variables).length;
  const needs = [
    // The output compartment counts, as do the EVID and MDV that NM-TRAN appends.
    { name: "PC", standard: 30, needed: (model.system?.compartments.length ?? 0) + 1 },
    { name: "PD", standard: 50, needed: model.layout.items.filter((item) => !item.drop).length + 2 },
    { name: "LTH", standard: 100, needed: model.thetas.length + means + blocks.length },
    { name: "LVR", standard: 30, needed: variables + means + modes },
  ];
  for (const { name, standard, needed } of needs) {
    if (needed > (Math.abs(sizes.get(name) ?? 0) || standard)) sizes.set(name, needed);
  }
  const options = [...sizes].map(([name, size]) => `${name}=${size}`);
  return options.length > 0 ? recordLines("SIZES", options) : [];
}
