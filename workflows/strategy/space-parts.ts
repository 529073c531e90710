import { InputError } from "../../src/data/input-error.ts";
import { isEmptySpace, type Part, partOf, selectParts } from "../../src/mfl/operations.ts";
import { parseSearchSpace } from "../../src/mfl/parse.ts";
import { printSpace } from "../../src/mfl/print.ts";
import { isExplicit, type SearchSpace } from "../../src/mfl/search-space.ts";
import type { Model } from "../../src/model/model.ts";
import { hasEffectTarget } from "../../src/modeling/covariate-effects.ts";
import type { Setting } from "../parse-options.ts";

/** Which tool takes each part of a space that is given to a whole strategy. */
const takers: Readonly<Record<Part, string>> = {
  pk: "modelsearch",
  pd: "structsearch",
  metabolite: "structsearch",
  allometry: "modelsearch",
  variability: "iivsearch",
  covariates: "covsearch",
};

/** A fault is reported at the setting's place. Without a setting the space is empty. */
export function spaceIn(setting: Setting | undefined): SearchSpace {
  if (typeof setting?.value !== "string") return { features: [], statements: [] };
  try {
    return parseSearchSpace(setting.value);
  } catch (error) {
    if (!(error instanceof InputError) || !setting.place) throw error;
    throw new InputError(error.problem, { ...setting.place, remedy: error.remedy });
  }
}

/** What one tool gets of the run's space, with LET's names written out. Undefined leaves it its default. */
export function shareOf(setting: Setting | undefined, tool: string): Setting | undefined {
  const space = spaceIn(setting);
  const parts = (Object.keys(takers) as Part[]).filter((part) => takers[part] === tool);
  const share = selectParts(space, ...parts);
  if (isEmptySpace(share)) return undefined;
  const text = printSpace(share);
  return text === printSpace(space) ? setting : { ...setting, value: text };
}

/** Refuses a space of which anything would go unused. `tools` are those of the steps that the user wrote. */
export function checkTaken(setting: Setting | undefined, tools: readonly string[], strategy: string): void {
  if (!setting) return;
  const space = spaceIn(setting);
  const key = setting.place ? "search-space" : "--search-space";
  if (isEmptySpace(space)) {
    throw new InputError(`${key} holds nothing to search.`, {
      ...setting.place,
      remedy: "Give at least one statement beside LET, as in PERIPHERALS(0..1), or leave it out.",
    });
  }
  const stray = [...space.features, ...space.statements].find((each) => {
    const isStructural = each.category === "COVARIATE" && !each.optional && tools.includes("modelsearch");
    return !isStructural && !tools.includes(takers[partOf(each)]);
  });
  if (!stray) return;
  const part = partOf(stray);
  const type = part === "pd" ? "pkpd" : part === "metabolite" ? "drug_metabolite" : undefined;
  const isFixed = takers[part] === "modelsearch" && tools.includes("structsearch");
  const other = type
    ? `give --modeltype ${type} and a strategy with a structural step`
    : isFixed
      ? "start from --data alone, so that the PK model is searched too"
      : `take a strategy with ${takers[part]}`;
  throw new InputError(
    `No step of the strategy ${strategy} uses the ${stray.category} statement of ${key}.`,
    {
      ...setting.place,
      remedy: `Leave it out, or ${other}.`,
    },
  );
}

/** For a strategy without a covariate step, where an effect that cannot be added at the start never is. */
export function checkNoneWaits(setting: Setting | undefined, model: Model, strategy: string): void {
  const absent = spaceIn(setting)
    .statements.flatMap(({ category, parameters }) =>
      category === "COVARIATE" && isExplicit(parameters) ? parameters : [],
    )
    .find((name) => !hasEffectTarget(model, name));
  if (absent === undefined) return;
  throw new InputError(
    `The start model has no parameter ${absent}, and the strategy ${strategy} has no step that could add its covariate later.`,
    {
      ...setting?.place,
      remedy: "Mend the name, or take a strategy with a covariates step, such as default.",
    },
  );
}

/** An oral dose that is not absorbed would be a bolus into the blood. */
export function checkAbsorbed(setting: Setting | undefined): void {
  if (!spaceIn(setting).features.some((each) => each.category === "ABSORPTION" && each.mode === "INST"))
    return;
  throw new InputError("The route is oral, so the search space cannot hold ABSORPTION(INST).", {
    ...setting?.place,
    remedy: "Leave INST out, or give --administration iv if the doses are intravenous.",
  });
}

/** A generated start model has V only for NONMEM's rate constant, so an effect on it would miss the concentration. */
export function checkVolumeName(setting: Setting | undefined): void {
  if (
    !spaceIn(setting).statements.some(({ parameters }) => isExplicit(parameters) && parameters.includes("V"))
  )
    return;
  throw new InputError("The search space names V, but the start model's central volume is VC.", {
    ...setting?.place,
    remedy: "Write VC.",
  });
}

export function hasMandatoryEffects({ statements }: SearchSpace): boolean {
  return statements.some(({ category, optional }) => category === "COVARIATE" && !optional);
}
