import { InputError } from "../../src/data/input-error.ts";
import { choices } from "../../src/mfl/token-reader.ts";
import { iivEtas } from "../../src/modeling/etas.ts";
import { individualParameters } from "../../src/modeling/individual-parameters.ts";
import type { StartModel } from "../tool.ts";

/** The parameters that a structural search may yet add. */
const structuralName = /^(MAT|MDT|[QV]P\d+|KCP\d+|KPC\d+)\d*$/;

/** Refuses a name that is no parameter of the model, and that no earlier step can add. */
export function checkParameterNames(
  tool: string,
  names: readonly string[],
  { model, isInput }: StartModel,
): void {
  const known = [
    ...new Set([...individualParameters(model), ...iivEtas(model).map(({ parameter }) => parameter)]),
  ];
  for (const name of names) {
    if (known.includes(name) || (!isInput && structuralName.test(name))) continue;
    throw new InputError(`${tool} is told about the eta of ${name}, but the model has no such parameter.`, {
      remedy: choices(name, known),
    });
  }
}
