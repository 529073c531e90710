import { isEmptySpace } from "../../src/mfl/operations.ts";
import { printSpace } from "../../src/mfl/print.ts";
import { isExplicit, type Names, type ParameterStatement } from "../../src/mfl/search-space.ts";
import { fold } from "../options.ts";
import type { Setting, Settings } from "../parse-options.ts";
import { spaceIn } from "./space-parts.ts";
import { addedParameters } from "./stand-in.ts";

/** A pkpd run develops the PK model, then fixes it and develops the effect. */
export type Phase = "pk" | "pd";

const isOfEffect = (name: string): boolean => addedParameters.pkpd.includes(name.toUpperCase());

/**
 * A step's settings for one phase. With `isShared`, the run has both phases, and a parameter that the settings
 * name belongs to one of them.
 */
export function inPhase(tool: string, settings: Settings, phase: Phase, isShared: boolean): Settings {
  const belongs = (name: string): boolean => !isShared || isOfEffect(name) === (phase === "pd");
  const narrowed = [...settings].flatMap(([key, setting]): [string, Setting][] => {
    const value = valueIn(key, setting);
    return value === undefined ? [] : [[key, { ...setting, value }]];
  });
  return new Map(narrowed);

  function valueIn(key: string, setting: Setting): unknown {
    const { value } = setting;
    if (key === "search-space") return spaceFor(setting);
    if (tool === "iivsearch" && key === "iiv-strategy") {
      const [, adding] = /^(?:pd-)?(fullblock|add-diagonal)$/.exec(fold(String(value))) ?? [];
      return adding ? `${phase === "pd" ? "pd-" : ""}${adding}` : value;
    }
    const names = String(value).match(/\w+/g) ?? [];
    if (!["keep", "list-of-parameters"].includes(key) || names.every(belongs)) return value;
    return names.some(belongs) ? names.filter(belongs) : undefined;
  }

  function spaceFor(setting: Setting): unknown {
    const space = spaceIn(setting);
    if (space.statements.length === 0) return setting.value;
    const statements = space.statements.flatMap((statement): ParameterStatement[] => {
      const parameters = parametersFor(statement.parameters);
      const least = statement.category === "COVARIANCE" ? 2 : 1;
      return isExplicit(parameters) && parameters.length < least ? [] : [{ ...statement, parameters }];
    });
    const own = { ...space, statements };
    return isEmptySpace(own) ? undefined : printSpace(own);
  }

  function parametersFor(names: Names): Names {
    if (isExplicit(names)) return names.filter((name) => belongs(name));
    if (names === "IIV") return phase === "pd" ? "PD_IIV" : names;
    return !isShared || names.startsWith("PD") === (phase === "pd") ? names : [];
  }
}
