import type { Compartment, Flow } from "../model/compartments.ts";
import {
  add,
  amount,
  call,
  compare,
  divide,
  type Expression,
  multiply,
  number,
  subtract,
  symbol,
} from "../model/expression.ts";
import { assign, type Statement } from "../model/statement.ts";
import type { ObservationKind, TmddParameter, TmddType } from "./tmdd-kinds.ts";

/*
 * The full model of Mager and Jusko (2001) and its approximations, as terms to add to a drug with first-order
 * elimination. All that the drug loses is a flow, a rate times its own amount, so its mass balances by construction.
 */

export interface BindingSite {
  readonly central: string;
  /** Turns an amount into a concentration in the unit of the observations. */
  readonly volume: Expression;
  readonly parameter: (name: TmddParameter) => Expression;
  /** A free name, the same each time, for a new variable or compartment. */
  readonly name: (stem: string) => string;
}

export interface Binding {
  readonly compartments: readonly Compartment[];
  readonly flows: readonly Flow[];
  /** Where central holds the total drug: the share that can be eliminated and distributed. */
  readonly freeFraction?: Expression;
  readonly equations?: readonly Statement[];
  /** What the error code must work out ahead of `amounts`. */
  readonly error?: readonly Statement[];
  /** Each kind's concentration times the volume. */
  readonly amounts: { readonly [Kind in ObservationKind]?: Expression };
}

export function bindingOf(type: TmddType, site: BindingSite): Binding {
  if (type === "MMAPP") return michaelisMenten(site);
  if (type === "QSS" || type === "WAGNER") return equilibrium(site, type === "QSS");
  return kinetic(site, { turnsOver: !type.startsWith("CR"), reverses: !type.endsWith("IB") });
}

const product = (...factors: Expression[]): Expression => factors.reduce(multiply);

/** A target that starts at its baseline and is made at the rate that would keep it there. */
function targetCompartment({ name, parameter }: BindingSite, ...volume: Expression[]): Compartment {
  return {
    name: name("TARGET"),
    initialAmount: product(parameter("R_0"), ...volume),
    gain: product(parameter("R_0"), parameter("KDEG"), ...volume),
  };
}

/** FULL; IB without dissociation; CR and CRIB with free and bound target summing to R_0. */
function kinetic(site: BindingSite, { turnsOver, reverses }: Record<string, boolean>): Binding {
  const { central, volume, parameter, name } = site;
  const [target, complex] = [name("TARGET"), name("COMPLEX")];
  const [drug, free, bound] = [amount(central), amount(target), amount(complex)];
  const association = turnsOver
    ? divide(multiply(parameter("KON"), free), volume)
    : multiply(parameter("KON"), subtract(parameter("R_0"), divide(bound, volume)));
  const flows: Flow[] = [
    { from: central, to: complex, rate: association },
    ...(reverses ? [{ from: complex, to: central, rate: parameter("KOFF") }] : []),
    { from: complex, to: null, rate: parameter("KINT") },
  ];
  const amounts = { drug, drug_tot: add(drug, bound), complex: bound };
  if (!turnsOver) return { compartments: [{ name: complex }], flows, amounts };

  const made = targetCompartment(site, volume);
  const released = reverses && made.gain && { gain: add(made.gain, multiply(parameter("KOFF"), bound)) };
  const loss = add(parameter("KDEG"), divide(multiply(parameter("KON"), drug), volume));
  return {
    compartments: [{ ...made, ...released }, { name: complex }],
    flows: [...flows, { from: target, to: null, rate: loss }],
    amounts: { ...amounts, target: free, target_tot: add(free, bound) },
  };
}

/** QSS, and WAGNER with the total target constant. The compartments hold totals. */
function equilibrium(site: BindingSite, turnsOver: boolean): Binding {
  const { central, volume, parameter, name } = site;
  const [drug, target] = [amount(central), name("TARGET")];
  const constant = parameter(turnsOver ? "KDC" : "KM");
  const capacity = turnsOver ? amount(target) : multiply(parameter("R_0"), volume);
  const total = turnsOver ? divide(capacity, volume) : parameter("R_0");

  /**
   * The free drug C solves C² − u·C − KD·Ctot = 0, with u = Ctot − Rtot − KD. Of the root's two forms each is
   * taken where it adds terms of one sign: (u + √…)/2 loses all digits once the target is in great excess.
   */
  const solve = (suffix: string): { code: Statement[]; fraction: Expression; free: Expression } => {
    const variable = (stem: string) => symbol(name(`${stem}${suffix}`));
    const [all, excess, root] = [variable("CTOT"), variable("EXCESS"), variable("ROOT")];
    const [fraction, free] = [variable("FFREE"), variable("CFREE")];
    const two = number(2);
    const saturated = assign(fraction.name, divide(add(excess, root), multiply(two, all)));
    const code: Statement[] = [
      assign(all.name, divide(drug, volume)),
      assign(excess.name, subtract(subtract(all, total), constant)),
      assign(root.name, call("SQRT", add(multiply(excess, excess), product(number(4), constant, all)))),
      {
        kind: "if",
        branches: [{ condition: compare(excess, ">", number(0)), body: [saturated] }],
        otherwise: [assign(fraction.name, divide(multiply(two, constant), subtract(root, excess)))],
      },
      assign(free.name, multiply(fraction, all)),
    ];
    return { code, fraction, free };
  };
  const [instant, record] = [solve("_DES"), solve("")];
  const internalised = divide(
    product(parameter("KINT"), total, instant.fraction),
    add(constant, instant.free),
  );
  const share = (part: Expression): Expression =>
    divide(multiply(capacity, part), add(constant, record.free));
  return {
    compartments: turnsOver ? [targetCompartment(site, volume)] : [],
    flows: [
      { from: central, to: null, rate: internalised },
      ...(turnsOver ? [targetLoss(site, constant, instant.free)] : []),
    ],
    freeFraction: instant.fraction,
    equations: instant.code,
    error: record.code,
    amounts: {
      drug: multiply(record.fraction, drug),
      drug_tot: drug,
      complex: share(record.free),
      ...(turnsOver && { target: share(constant), target_tot: capacity }),
    },
  };
}

/** The total target's free share is degraded, and its bound share internalised. */
function targetLoss({ name, parameter }: BindingSite, constant: Expression, free: Expression): Flow {
  const weighted = add(multiply(parameter("KDEG"), constant), multiply(parameter("KINT"), free));
  return { from: name("TARGET"), to: null, rate: divide(weighted, add(constant, free)) };
}

/** The complex holds a negligible share of the drug. The target's compartment holds a concentration. */
function michaelisMenten(site: BindingSite): Binding {
  const { central, volume, parameter, name } = site;
  const [drug, target] = [amount(central), amount(name("TARGET"))];
  const concentration = divide(drug, volume);
  const rate = divide(multiply(parameter("KINT"), target), add(parameter("KM"), concentration));
  const capacity = multiply(target, volume);
  return {
    compartments: [targetCompartment(site)],
    flows: [{ from: central, to: null, rate }, targetLoss(site, parameter("KM"), concentration)],
    amounts: { drug, drug_tot: drug, target: capacity, target_tot: capacity },
  };
}
