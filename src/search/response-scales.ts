import { findColumn } from "../data/dataset.ts";
import { timeAfterDose } from "../data/time-after-dose.ts";
import { tabulate } from "../engine/tabulate.ts";
import type { Fit } from "../model/fit-result.ts";
import { eventsOf } from "../model/model.ts";
import { withInitialEstimates } from "../model/parameters.ts";
import { outputView, restrictObservations } from "../modeling/dependent-variables.ts";
import { drugConcentration } from "../modeling/drug-concentration.ts";
import { responseDvid } from "../modeling/pd-model.ts";
import type { Contender } from "./ranking.ts";

/** The sizes of things in a study, in its own units. */
export interface ResponseScales {
  /** The typical size of a response, with the sign of those that come first. */
  readonly response: number;
  /** Responses far above this size differ by their ratio, and those below it by their difference. */
  readonly floor: number;
  /** The typical highest concentration of an individual that gets drug. */
  readonly peak: number;
  /** The quickest and the slowest change that the sampling of the response can show. */
  readonly shortest: number;
  readonly longest: number;
}

function quantile(values: readonly number[], share: number): number | undefined {
  return Float64Array.from(values).sort()[Math.round(share * (values.length - 1))];
}

const positive = (values: readonly number[]): number[] => values.filter((value) => value > 0);

export function responseScales({ model, result }: Contender<Fit>): ResponseScales {
  const { dataset } = model;
  const { individuals, observed } = eventsOf(restrictObservations(model, [responseDvid]));
  const onResponses = (column: Float64Array): number[] => [...column].filter((_, at) => observed[at]);
  const column = (name: string): Float64Array =>
    findColumn(dataset, name) ?? new Float64Array(dataset.length);

  const responses = onResponses(column("DV"));
  const size = quantile(positive(responses.map(Math.abs)), 0.5) ?? 1;
  const firsts = individuals.flatMap(
    ({ start, end }) =>
      column("DV")
        .subarray(start, end)
        .find((_, at) => observed[start + at] === 1) ?? [],
  );
  const isOneSided = responses.every((value) => value > 0) || responses.every((value) => value < 0);

  const fitted = withInitialEstimates(outputView(model), result.estimates);
  const [concentrations = []] = tabulate(fitted, [drugConcentration(outputView(model))], {
    etas: (index) => result.individuals[index]?.etas ?? [],
    keepGoing: true,
  });
  const peaks = individuals.map(({ start, end }) =>
    positive([...concentrations.slice(start, end)]).reduce((most, each) => Math.max(most, each), 0),
  );

  const time = column("TIME");
  const elapsed = time.slice();
  for (const { start, end } of individuals)
    elapsed.set(
      time.slice(start, end).map((each) => each - (time[start] ?? 0)),
      start,
    );
  const afterDose = positive(onResponses(timeAfterDose(dataset)));
  const shortest = quantile(afterDose, 0.1) ?? 1;
  return {
    response: (quantile(firsts, 0.5) ?? 0) < 0 ? -size : size,
    floor: isOneSided ? size / 100 : size,
    peak: quantile(positive(peaks), 0.5) ?? 1,
    shortest,
    longest: Math.max(quantile([...afterDose, ...onResponses(elapsed)], 0.9) ?? 0, 4 * shortest),
  };
}
