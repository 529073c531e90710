import { Predictor } from "../engine/prediction/predictor.ts";
import type { PlannedIndividual } from "../engine/prediction/record-plan.ts";
import { symbol } from "../model/expression.ts";
import type { Fit } from "../model/fit-result.ts";
import type { Model } from "../model/model.ts";
import { type Estimates, listParameters, type Parameter, randomVariables } from "../model/parameters.ts";
import { outputView } from "../modeling/dependent-variables.ts";
import { responseDvid } from "../modeling/pd-model.ts";
import { scattered } from "../modeling/probe.ts";
import type { Contender } from "./ranking.ts";

/** More would refine a start that need not be fine. */
const mostIndividuals = 80;

/** The observations of the response, and the model's predictions for them under each individual's own PK. */
export class PooledResponse {
  /** By individual. */
  readonly observed: readonly Float64Array[];
  readonly #predictor: Predictor;
  readonly #members: readonly { readonly individual: PlannedIndividual; readonly etas: Float64Array }[];
  readonly #parameters: readonly Parameter[];

  /** `pk` is the model that `model` extends, whose etas stay where its fit has them. */
  constructor(model: Model, pk: Contender<Fit>) {
    const view = outputView(model, responseDvid);
    this.#predictor = new Predictor(view, { kind: "values", expressions: [symbol("Y")] }, "observations");
    this.#parameters = listParameters(view);
    const { individuals, program } = this.#predictor;
    const order = randomVariables(pk.model.omega);
    // Every second or third individual could be a single dose group.
    this.#members = [...individuals.entries()]
      .filter(([, { records }]) => records.length > 0)
      .sort(([a], [b]) => scattered(a) - scattered(b))
      .slice(0, mostIndividuals)
      .map(([index, individual]) => {
        const own = pk.result.individuals[index]?.etas;
        return {
          individual,
          etas: Float64Array.from(program.etas, (name) => own?.[order.indexOf(name)] ?? 0),
        };
      });
    this.observed = this.#members.map(({ individual }) => individual.dv);
  }

  /** Shaped as `observed`. Undefined where the values are impossible. */
  predict(values: Estimates): Float64Array[] | undefined {
    const parameters = Float64Array.from(this.#parameters, ({ name, init }) => values[name] ?? init);
    const predictions: Float64Array[] = [];
    for (const { individual, etas } of this.#members) {
      this.#predictor.remesh();
      if (!this.#predictor.predict(individual, parameters, etas)) return undefined;
      predictions.push(this.#predictor.rows.slice(0, individual.records.length));
    }
    return predictions;
  }
}
