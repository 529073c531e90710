import type { Flow } from "../model/compartments.ts";
import { amount, type Expression, symbol } from "../model/expression.ts";
import { words } from "./keywords.ts";
import { readExpression } from "./read-expression.ts";
import { TokenReader, tokenize } from "./tokens.ts";

/** One of NONMEM's ready-made structures, under one parameterisation. */
export interface Advan {
  readonly advan: number;
  readonly trans: number;
  readonly compartments: readonly string[];
  /** The basic PK parameters, which `$PK` must assign. */
  readonly parameters: readonly string[];
  readonly flows: readonly Flow[];
}

type Rates = (...parameters: string[]) => string[];

// Each gives the rate of elimination, then the rates to and from each peripheral compartment.
const microConstants: Rates = (...rates) => rates;
const clearances: Rates = (cl, v, ...rest) => [
  `${cl}/${v}`,
  ...rest.map((name, at) => (at % 2 === 0 ? `${name}/${v}` : `${rest[at - 1]}/${name}`)),
];
const steadyStateVolume: Rates = (cl, v, q, vss) => [`${cl}/${v}`, `${q}/${v}`, `${q}/(${vss}-${v})`];
const twoExponents: Rates = (a, b, back) => {
  const k = `(${a}*${b}/${back})`;
  return [k, `${a}+${b}-${back}-${k}`, back];
};
const coefficientRatio: Rates = (ratio, a, b) => twoExponents(a, b, `((${ratio}*${b}+${a})/(${ratio}+1))`);
const threeExponents: Rates = (a, b, c, k21, k31) => {
  const sum = `(${a}+${b}+${c})`;
  const k = `(${a}*${b}*${c}/(${k21}*${k31}))`;
  const k13 = `((${a}*${b}+${a}*${c}+${b}*${c}+${k31}*${k31}-${k31}*${sum}-${k}*${k21})/(${k21}-${k31}))`;
  return [k, `${sum}-${k}-${k13}-${k21}-${k31}`, k21, k13, k31];
};

/** Within an ADVAN, the most particular parameterisation comes first and TRANS1, which fits any, last. */
const definitions: readonly (readonly [advan: number, trans: number, parameters: string, rates: Rates])[] = [
  [1, 2, "CL V", clearances],
  [1, 1, "K", microConstants],
  [2, 2, "CL V KA", clearances],
  [2, 1, "K KA", microConstants],
  [3, 3, "CL V Q VSS", steadyStateVolume],
  [3, 4, "CL V1 Q V2", clearances],
  [3, 5, "AOB ALPHA BETA", coefficientRatio],
  [3, 6, "ALPHA BETA K21", twoExponents],
  [3, 1, "K K12 K21", microConstants],
  [4, 3, "CL V Q VSS KA", steadyStateVolume],
  [4, 4, "CL V2 Q V3 KA", clearances],
  [4, 5, "AOB ALPHA BETA KA", coefficientRatio],
  [4, 6, "ALPHA BETA K32 KA", twoExponents],
  [4, 1, "K K23 K32 KA", microConstants],
  [10, 1, "VM KM", (vm, km) => [`${vm}/(${km}+A(CENTRAL))`]],
  [11, 4, "CL V1 Q2 V2 Q3 V3", clearances],
  [11, 6, "ALPHA BETA GAMMA K21 K31", threeExponents],
  [11, 1, "K K12 K21 K13 K31", microConstants],
  [12, 4, "CL V2 Q3 V3 Q4 V4 KA", clearances],
  [12, 6, "ALPHA BETA GAMMA K32 K42 KA", threeExponents],
  [12, 1, "K K23 K32 K24 K42 KA", microConstants],
];

export const advans: readonly Advan[] = definitions.map(([advan, trans, names, rates]) => {
  const parameters = words(names);
  const hasDepot = parameters.includes("KA");
  const disposition = rates(...parameters.filter((name) => name !== "KA"));
  const peripherals = Array.from({ length: (disposition.length - 1) / 2 }, (_, at) => `PERIPHERAL${at + 1}`);
  const flows = disposition.map((text, at): Flow => {
    const peripheral = peripherals[Math.floor((at - 1) / 2)] ?? null;
    const returning = peripheral !== null && at % 2 === 0;
    return {
      from: returning ? peripheral : "CENTRAL",
      to: returning ? "CENTRAL" : peripheral,
      rate: formula(text),
    };
  });
  return {
    advan,
    trans,
    parameters,
    compartments: [...(hasDepot ? ["DEPOT"] : []), "CENTRAL", ...peripherals],
    flows: [...(hasDepot ? [{ from: "DEPOT", to: "CENTRAL", rate: symbol("KA") }] : []), ...flows],
  };
});

/** What the additional PK parameters are called, before the compartment's number. */
export const attributePrefixes = {
  lag: "ALAG",
  bioavailability: "F",
  rate: "R",
  duration: "D",
  scale: "S",
} as const;

/**
 * The flows that a name such as K12 or K1T2 can mean among `count` compartments, with 0 for the output.
 * From ten compartments on, a name without the T may have two meanings.
 */
export function rateMeanings(name: string, count: number): (readonly [from: number, to: number])[] {
  const [, digits = "", target] = /^K(\d+)(?:T(\d+))?$/.exec(name) ?? [];
  const splits = target
    ? [[digits, target]]
    : [...digits].map((_, at) => [digits.slice(0, at), digits.slice(at)]);
  return splits
    .filter((parts) => parts.every((part) => /^(?:0|[1-9]\d*)$/.test(part)))
    .map(([from, to]) => [Number(from), Number(to) === count + 1 ? 0 : Number(to)] as const)
    .filter(([from, to]) => from >= 1 && from <= count && to <= count && from !== to);
}

function formula(text: string): Expression {
  const place = { file: "advans", line: 1 };
  return readExpression(new TokenReader(tokenize({ text, place }), place), (name, [compartment]) =>
    compartment ? amount(compartment) : symbol(name),
  );
}
