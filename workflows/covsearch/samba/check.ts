import { InputError } from "../../../src/data/input-error.ts";
import { covariateScope } from "../../../src/search/covariate-scope.ts";
import { screenedEta } from "../../../src/search/eta-screening.ts";
import type { StartModel } from "../../tool.ts";
import { type CovsearchOptions, spaceOf } from "../options.ts";
import { sambaKeys, usesSamba } from "./options.ts";

export function checkSamba(options: CovsearchOptions, { model, isInput }: StartModel): void {
  const stray = usesSamba(options)
    ? (["adaptive-scope-reduction", "max-eval"] as const).find((key) => options[key])
    : sambaKeys.find((key) => options[key] !== undefined);
  if (stray) {
    throw new InputError(`The option ${stray} has no effect with the algorithm ${options.algorithm}.`, {
      remedy: `Leave it out, or set algorithm to ${usesSamba(options) ? "scm-forward-then-backward" : "samba"}.`,
    });
  }
  if (!usesSamba(options) || options["mandatory-only"]) return;
  if (options["samba-linreg-method"] === "lme" && options.nsamples === 1) {
    throw new InputError("lme needs several draws for each individual.", {
      remedy: "Set nsamples to 2 or more.",
    });
  }
  if (model.mixture) {
    throw new InputError("SAMBA does not support a mixture ($MIX).", {
      remedy: "Use scm-forward-then-backward.",
    });
  }
  const { tested } = isInput ? covariateScope(model, spaceOf(options)) : { tested: [] };
  const bare = tested.find(({ parameter }) => !screenedEta(model, parameter));
  if (!bare) return;
  throw new InputError(`SAMBA finds effects in a parameter's eta, and ${bare.parameter} has none.`, {
    remedy: "Name only parameters with an eta, as @IIV does, or use scm-forward-then-backward.",
  });
}
