import fc from "fast-check";
import { expect, it } from "vitest";
import { printModel } from "../../src/nonmem/print.ts";
import { baseData, controlStream } from "../support/control-stream.ts";
import { modelFrom, readBack } from "../support/models.ts";

const parse = (...steps: string[]) =>
  modelFrom(controlStream({ ESTIMATION: steps.join("\n$EST ") }), baseData);

it("reads Laplace and the kind of response, however they are shortened", () => {
  expect(
    parse("METH=1 LAPL LIKE MCETA=5 NOPRIOR=1", "-2LL NOPRIOR=0", "PRED NOLAP MCETA=0").estimation,
  ).toEqual(
    [
      { laplace: true, response: "likelihood", etaStarts: 5, ignoresPrior: true },
      { laplace: true, response: "-2ll", etaStarts: 5 },
      {},
    ].map((own) => ({ method: "FOCE", interaction: false, otherOptions: [], ...own })),
  );
});

it("an EM method has interaction by default, and hands its options on", () => {
  const steps = parse(
    "METHOD=SAEM AUTO=1 NBURN=9 NITER=500 SEED=7",
    "METHOD=IMPMAP EONLY=1 NITER=5 ISAMPLE=1000 CTYPE=0",
  );
  const shared = { interaction: true, seed: 7, otherOptions: [] };
  const em = { automatic: true, burnIn: 9 };
  expect(steps.estimation).toEqual([
    { ...shared, method: "SAEM", em: { ...em, iterations: 500 } },
    {
      ...shared,
      method: "IMP",
      em: {
        ...em,
        iterations: 5,
        samples: 1000,
        expectationOnly: true,
        testsConvergence: false,
        centresOnModes: true,
      },
    },
  ]);
});

it("an option waits through a step that has no use for it", () => {
  const { estimation } = parse("METHOD=1 MAXEVAL=0 NITER=7", "METHOD=ITS", "METHOD=1");
  expect(estimation.map((step) => [step.maxEvaluations, step.em?.iterations])).toEqual([
    [0, undefined],
    [undefined, 7],
    [0, undefined],
  ]);
});

it("keeps what steers only NONMEM, and a refused option at its default", () => {
  const written = "CTYPE=4 GRD=TG(1-8):TS(9) NOHABORT FNLETA=0 BOOTDATA=0";
  const model = parse(`METHOD=1 ABORT ${written}`);
  expect(model.estimation[0]?.otherOptions.toSorted()).toEqual(written.split(" ").toSorted());
});

it("an export undoes what a step must not inherit", () => {
  const model = parse("METHOD=IMP LAPLACE EONLY=1 MCETA=3");
  const estimation = [
    ...model.estimation,
    ...parse("METHOD=IMP").estimation,
    ...parse("METHOD=0").estimation,
  ];
  expect(readBack({ ...model, estimation }).estimation).toEqual(estimation);
});

it("any chain of steps prints and reads back as itself", () => {
  const options =
    `INTER NOINTER LAPLACE NOLAPLACE MAXEVAL=0 MCETA=2 MCETA=0 NITER=3 NBURN=4 ISAMPLE=5 EONLY=1 EONLY=0
    AUTO=0 AUTO=1 AUTO=2 CTYPE=0 CTYPE=1 CTYPE=3 CTYPE=4 SEED=8 NOPRIOR=1 LIKE PREDICTION PRINT=1`.split(
      /\s+/,
    );
  const step = fc
    .tuple(
      fc.constantFrom("1", "ITS", "IMP", "IMPMAP", "SAEM"),
      fc.shuffledSubarray(options, { maxLength: 4 }),
    )
    .map(([method, chosen]) => `METHOD=${method} ${chosen.join(" ")}`);
  const meaning = (model: ReturnType<typeof parse>) =>
    model.estimation.map((one) => ({ ...one, otherOptions: one.otherOptions.toSorted() }));
  fc.assert(
    fc.property(fc.array(step, { minLength: 1, maxLength: 4 }), (steps) => {
      const model = parse(...steps);
      expect(meaning(readBack(model)), printModel(model, { dataFile: "d" }).controlStream).toEqual(
        meaning(model),
      );
    }),
    { seed: 1, numRuns: 200 },
  );
});

it.each([
  ["LAPLACIAN cannot be used with METHOD=0", "LAPLACE"],
  ["NITER=many needs a whole number", "METHOD=IMP NITER=many"],
])("refuses: %s", (message, step) => {
  expect(() => parse(step)).toThrow(message);
});
