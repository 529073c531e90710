import { Arguments } from "./arguments.ts";
import { forcedTwice } from "./expand.ts";
import type { Feature } from "./feature.ts";
import { union } from "./operations.ts";
import type { ParameterStatement, SearchSpace } from "./search-space.ts";
import { readCalls, readerOf } from "./syntax.ts";

const usages = {
  ABSORPTION: "ABSORPTION(modes)",
  ELIMINATION: "ELIMINATION(modes)",
  LAGTIME: "LAGTIME(ON or OFF)",
  TRANSITS: "TRANSITS(counts[, DEPOT or NODEPOT])",
  PERIPHERALS: "PERIPHERALS(counts[, DRUG or MET])",
  METABOLITE: "METABOLITE(modes)",
  DIRECTEFFECT: "DIRECTEFFECT(forms)",
  EFFECTCOMP: "EFFECTCOMP(forms)",
  INDIRECTEFFECT: "INDIRECTEFFECT(forms, PRODUCTION or DEGRADATION)",
  ALLOMETRY: "ALLOMETRY(covariate[, reference value])",
  COVARIATE: "COVARIATE(parameters, covariates, forms[, * or +])",
  IIV: "IIV(parameters, forms)",
  IOV: "IOV(parameters, forms)",
  COVARIANCE: "COVARIANCE(IIV or IOV, parameters)",
  LET: "LET(name, values)",
} as const;

type Keyword = keyof typeof usages;
type Definitions = ReadonlyMap<string, readonly string[]>;

const keywords = Object.keys(usages) as Keyword[];

function namesParameters(keyword: Keyword): keyword is ParameterStatement["category"] {
  return ["COVARIATE", "IIV", "IOV", "COVARIANCE"].includes(keyword);
}

/** Reads a search space in the model feature language (MFL). */
export function parseSearchSpace(text: string): SearchSpace {
  const reader = readerOf(text);
  const calls = readCalls(reader).map((call) => {
    const keyword = reader.oneOf(call.keyword, keywords, "a keyword");
    if (call.question && !namesParameters(keyword)) {
      const remedy = "Only COVARIATE, IIV, IOV and COVARIANCE take it. List the alternatives instead.";
      reader.fail(call.question, `${keyword} cannot be made optional by "?".`, remedy);
    }
    return { keyword, call, args: new Arguments(reader, call, usages[keyword]) };
  });
  const definitions = new Map(calls.filter((c) => c.keyword === "LET").map((c) => readDefinition(c.args)));

  const features: Feature[][] = [];
  const statements: ParameterStatement[] = [];
  for (const { keyword, call, args } of calls) {
    if (namesParameters(keyword)) {
      if (keyword === "COVARIATE" && !call.question && args.at(2).kind === "wildcard") {
        const remedy = "Name one form, or write COVARIATE? to have them tested.";
        reader.fail(args.at(2).token, "A mandatory effect must name its form.", remedy);
      }
      statements.push(readStatement(keyword, args, call.question !== undefined, definitions));
    } else if (keyword !== "LET") {
      features.push(readFeatures(keyword, args));
    }
  }
  const clash = forcedTwice(statements);
  const culprit = clash && calls.filter(({ keyword }) => namesParameters(keyword))[clash.index];
  if (clash && culprit) reader.fail(culprit.call.keyword, clash.problem, clash.remedy);
  return { features: union(features.flat()), statements };
}

function readDefinition(args: Arguments): [string, string[]] {
  const name = args.single(0);
  args.name(name);
  return [name.text, [...new Set(args.values(1).map((token) => args.name(token)))]];
}

function readFeatures(
  category: Exclude<Keyword, "LET" | ParameterStatement["category"]>,
  args: Arguments,
): Feature[] {
  switch (category) {
    case "ABSORPTION":
      return args.options(0, "absorption").map((mode) => ({ category, mode }));
    case "ELIMINATION":
      return args.options(0, "elimination").map((mode) => ({ category, mode }));
    case "LAGTIME":
      return args.options(0, "lag").map((mode) => ({ category, mode }));
    case "METABOLITE":
      return args.options(0, "metabolite").map((mode) => ({ category, mode }));
    case "DIRECTEFFECT":
    case "EFFECTCOMP":
      return args.options(0, "effect").map((mode) => ({ category, mode }));
    case "INDIRECTEFFECT": {
      const modes = args.options(0, "indirectEffect");
      const turnovers = args.options(1, "turnover");
      return modes.flatMap((mode) => turnovers.map((turnover) => ({ category, mode, turnover })));
    }
    case "TRANSITS": {
      const counts = args.values(0).map((token) => (/^n$/i.test(token.text) ? "N" : args.count(token)));
      const modes = args.has(1) ? args.options(1, "depot") : (["DEPOT"] as const);
      return [...new Set(counts)].flatMap((count) =>
        modes.map((mode): Feature => ({ category, count, mode })),
      );
    }
    case "PERIPHERALS": {
      const counts = args.values(0).map((token) => args.count(token));
      const modes = args.has(1) ? args.options(1, "peripheral") : (["DRUG"] as const);
      return modes.flatMap((mode) => [...new Set(counts)].map((count) => ({ category, count, mode })));
    }
    case "ALLOMETRY":
      return [
        { category, covariate: args.name(args.single(0)), reference: args.has(1) ? args.decimal(1) : 70 },
      ];
  }
}

function readStatement(
  category: ParameterStatement["category"],
  args: Arguments,
  optional: boolean,
  definitions: Definitions,
): ParameterStatement {
  if (category === "COVARIANCE") {
    return {
      category,
      optional,
      levels: args.options(0, "level"),
      parameters: args.names(1, "IIV", definitions),
    };
  }
  const parameters = args.names(0, "PK", definitions);
  if (category !== "COVARIATE") return { category, optional, parameters, forms: args.options(1, "etaForm") };
  return {
    category,
    optional,
    parameters,
    covariates: args.names(1, "*", definitions),
    forms: args.options(2, "covariateForm"),
    operator: args.operator(3),
  };
}
