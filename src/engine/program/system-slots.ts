import type { System } from "../../model/compartments.ts";
import type { Node } from "../graph/graph.ts";
import type { Structure } from "../linear/structure.ts";
import { attributeVariable, flowVariable, type ModelGraph } from "./model-graph.ts";

/** Where the PK code leaves a compartment's attributes; -1 for one that it lacks. */
export interface CompartmentSlots {
  readonly lag: number;
  readonly bioavailability: number;
  readonly rate: number;
  readonly duration: number;
  readonly initialAmount: number;
}

export interface SystemSlots {
  /** The offset of the distinct rate constants, which lie side by side. */
  readonly rates: number;
  readonly compartments: readonly CompartmentSlots[];
  readonly structure: Omit<Structure, "infused">;
}

/** Gives the system's expressions their places in memory. Equal rates get one, which is how a chain is known. */
export function layOutSystem(
  code: ModelGraph,
  system: System,
): { slots: SystemSlots; values: [number, Node][] } {
  const values: [offset: number, value: Node][] = [];
  const place = (value: Node | undefined): number => {
    if (!value) return -1;
    values.push([code.allocate(), value]);
    return values.at(-1)![0];
  };
  const indexOf = (name: string | null): number =>
    system.compartments.findIndex((compartment) => compartment.name === name);
  const flows = system.flows
    .map(({ from, to }, index) => ({
      from: indexOf(from),
      to: indexOf(to),
      rate: code.pk.values.get(flowVariable(index))!,
    }))
    .filter(({ rate }) => rate !== code.graph.zero);
  const distinct = [...new Set(flows.map(({ rate }) => rate))];
  const rates = code.size;
  for (const rate of distinct) place(rate);
  const compartments = system.compartments.map((_, index): CompartmentSlots => {
    const slot = (attribute: keyof CompartmentSlots): number =>
      place(code.pk.values.get(attributeVariable(attribute, index)));
    return {
      lag: slot("lag"),
      bioavailability: slot("bioavailability"),
      rate: slot("rate"),
      duration: slot("duration"),
      initialAmount: slot("initialAmount"),
    };
  });
  const structure = {
    size: compartments.length,
    width: code.width,
    flows: flows.map((flow) => ({ ...flow, rate: distinct.indexOf(flow.rate) })),
    varies: distinct.map((rate) => code.byEta.some((derivative) => derivative(rate) !== code.graph.zero)),
    seen: [],
  };
  return { slots: { rates, compartments, structure }, values };
}
