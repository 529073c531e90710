import { findColumn } from "../data/dataset.ts";
import { isDose } from "../data/events.ts";
import { InputError } from "../data/input-error.ts";
import { add, call, compare, divide, multiply, number, subtract, symbol } from "../model/expression.ts";
import { eventsOf, type Model } from "../model/model.ts";
import { assign, when } from "../model/statement.ts";
import { absorptionObstacle, setAbsorption } from "./absorption.ts";
import { absorptionPath } from "./absorption-path.ts";
import { administrationOf } from "./administration.ts";
import { dependencies } from "./dataflow.ts";
import { doseClockObstacle, dosesOf } from "./dose-clock.ts";
import { doseRegister, followedDoses, oralDoseTimes } from "./dose-register.ts";
import { structuralFeatures } from "./features.ts";
import { parametersIn } from "./individual-parameters.ts";
import { freeName } from "./names.ts";
import { addIndividualParameter, tidyValue } from "./new-parameter.ts";
import { oralDose, placeOralDose } from "./oral-dose.ts";
import { inTermsOf } from "./probe.ts";
import { structureOf, withoutCompartments } from "./structure.ts";
import { setTransits } from "./transits.ts";

/** Below one transit the input is infinite at the dose. Beyond a hundred it is a lag that a solver may step over. */
const countBounds = { lower: 1, upper: 100 };

/** Why the model's data rule out an estimated number of transits; undefined when they do not. */
export function estimatedTransitsObstacle(model: Model, depot: boolean): string | undefined {
  if (!depot && administrationOf(model) === "ivoral") return "beside intravenous doses it needs a depot";
  const column = doseOnlyColumn(model);
  if (column) return `its bioavailability reads ${column}, which changes between a dose and the next record`;
  return doseClockObstacle(model) ?? absorptionObstacle(model, "FO");
}

/** The bioavailability acts while a dose arrives, when the PK code sees the records after it. */
function doseOnlyColumn(model: Model): string | undefined {
  const { bioavailability } = oralDose(model).attributes;
  const { evid, individuals } = eventsOf(model);
  const starts = new Set([...individuals.map(({ start }) => start), evid.length]);
  const followed = dosesOf(model)
    .flat()
    .filter(({ isOral, record }) => isOral && !starts.has(record + 1) && !isDose(evid[record + 1]));
  return [...(bioavailability ? dependencies(model, bioavailability).columns : [])].find((name) => {
    const values = findColumn(model.dataset, name);
    return values && followed.some(({ record }) => !Object.is(values[record], values[record + 1]));
  });
}

/** What is lost when an individual has more doses than are followed; undefined when none has. */
export function estimatedTransitsLimit(model: Model): string | undefined {
  const shortest = dosesOf(model)
    .map(oralDoseTimes)
    .flatMap((times) =>
      times.slice(followedDoses).map((_, at) => Number(times[at + followedDoses - 1]) - Number(times[at])),
    )
    .reduce((least, span) => Math.min(least, span), Infinity);
  return shortest === Infinity
    ? undefined
    : `follows the latest ${followedDoses} doses: what is still in transit ${tidyValue(shortest)} time units after a dose may be lost, so MDT must be far below that`;
}

/**
 * Each dose D enters the depot, or with `depot: false` the central compartment, at the rate
 * D·KTR^NTR·t^(NTR - 1)·exp(-KTR·t)/Γ(NTR), where t is its age and KTR = NTR/MDT.
 */
export function setEstimatedTransits(
  model: Model,
  { depot = true }: { readonly depot?: boolean } = {},
): Model {
  const { transits } = structuralFeatures(model);
  if (transits.count === "N" && transits.depot === depot) return model;
  const obstacle = estimatedTransitsObstacle(model, depot);
  if (obstacle) {
    throw new InputError(`Model ${model.name} cannot have an estimated number of transits: ${obstacle}.`, {
      remedy: "Take TRANSITS(N) out of the search space; counts such as TRANSITS([1,3,10]) still apply.",
    });
  }
  const start = Math.min(
    Math.max(absorptionPath(model).transits?.compartments ?? 0, 2),
    countBounds.upper / 2,
  );
  return asGammaInput(setTransits(setAbsorption(model, "FO"), 1, { depot }), start);
}

function asGammaInput(model: Model, start: number): Model {
  const { chain, hasDepot, central } = structureOf(model);
  const time = absorptionPath(model).transits?.time;
  if (!time) throw new RangeError("The model has no transits.");
  const [extended, count] = addIndividualParameter(model, "NTR", { init: start, ...countBounds });
  const { pkCalls, code, slots, instant } = doseRegister(model);
  const [rate, scale, input] = [
    symbol(freeName(model, "KTR")),
    symbol(freeName(model, "LOGNORM")),
    symbol(freeName(model, "INFLOW")),
  ];
  const pk = [
    ...extended.pk,
    assign(rate.name, divide(count, inTermsOf(model, time, parametersIn(model, time)))),
    assign(scale.name, subtract(multiply(count, call("LOG", rate)), call("GAMLN", count))),
    ...code,
  ];
  const arrivals = slots.map(({ time: given, amount }) => {
    const age = subtract(instant, given);
    const exponent = subtract(
      add(scale, multiply(subtract(count, number(1)), call("LOG", age))),
      multiply(rate, age),
    );
    return when(
      { kind: "and", left: compare(amount, ">", number(0)), right: compare(age, ">", number(0)) },
      assign(input.name, add(input, multiply(amount, call("EXP", exponent)))),
    );
  });

  const system = withoutCompartments(
    model,
    chain.slice(0, hasDepot ? -1 : undefined).map(({ from }) => from),
  );
  const compartment = (hasDepot && chain.at(-1)?.from) || central.name;
  const { bioavailability } = oralDose(model).attributes;
  const gain = bioavailability ? multiply(bioavailability, input) : input;
  const equations = [...(system.equations?.code ?? []), assign(input.name, number(0)), ...arrivals];
  const placed = placeOralDose(
    { ...extended, pk },
    {
      ...system,
      compartments: system.compartments.map((each) => (each.name === compartment ? { ...each, gain } : each)),
      equations: { ...system.equations, code: equations },
    },
    // The dose itself puts nothing in.
    { compartment, attributes: { bioavailability: number(0) } },
  );
  return { ...placed, pkCalls };
}
