import type { CovariateEffect } from "../../src/modeling/covariate-effects.ts";
import { describeEffect } from "../../src/search/covariate-scope.ts";
import type { Step } from "./story.ts";

const named = ({ parameter, covariate, form, operator }: CovariateEffect): Record<string, string> => ({
  parameter,
  covariate,
  form,
  operator,
});

/** As `results.json` shows a search: every test, and what became of each effect. */
export function searchDetails(
  steps: readonly Step[],
  included: readonly CovariateEffect[],
): Record<string, unknown> {
  const tests = steps.flatMap(({ tests, chosen, backward, alpha, parent }, index) =>
    tests.map((test) => {
      const ofvs = [parent.result.ofv, test.candidate.result.ofv];
      const [reducedOfv, extendedOfv] = backward ? ofvs.reverse() : ofvs;
      return {
        step: index + 1,
        ...named(test.effect),
        model: test.candidate.model.name,
        reducedOfv,
        extendedOfv,
        ofvDrop: test.drop,
        degreesOfFreedom: test.degrees,
        pValue: test.p,
        goalPValue: alpha,
        backward,
        significant: test.significant,
        selected: test === chosen,
      };
    }),
  );
  const tried = steps.flatMap(({ tests, untested }) => [...tests, ...untested].map(({ effect }) => effect));
  const effects = [...new Set(tried)]
    .sort((a, b) => (describeEffect(a) < describeEffect(b) ? -1 : 1))
    .map((effect) => ({
      ...named(effect),
      timesTested: tried.filter((each) => each === effect).length,
      included: included.includes(effect),
    }));
  return { tests, effects };
}
