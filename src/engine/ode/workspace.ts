import { link } from "../graph/emit.ts";
import type { CompiledEquations } from "./equation-source.ts";
import { explicitStep } from "./explicit-step.ts";
import { stiffStep } from "./stiff-step.ts";

/** The places in `Workspace.clock`. `end` is the time of the last slopes: a hair early at an interval's end. */
export const Clock = { start: 0, step: 1, end: 2 } as const;

const workspaces = new WeakMap<CompiledEquations, Workspace>();

/** A system's vectors, laid out as the equations' `a`, with steps that are compiled for these very arrays. */
export class Workspace {
  readonly equations: CompiledEquations;
  /** The amounts, then the infusions' rates. */
  readonly state: Float64Array;
  /** Of the amounts with their derivatives. */
  readonly length: number;
  readonly amounts: Float64Array;
  readonly slopes: Float64Array;
  readonly next: Float64Array;
  readonly nextSlopes: Float64Array;
  /** The estimated error of each amount in `next`. */
  readonly error: Float64Array;
  readonly clock = new Float64Array(3);
  /** Each goes from `amounts` and `slopes` to `next`, `nextSlopes` and `error`. */
  readonly explicit: () => void;
  readonly stiff: () => void;
  /** Makes `next` the present. */
  readonly accept: () => void;

  /** Shared by all models with these equations, so a caller sets the state anew for each individual. */
  static for(equations: CompiledEquations): Workspace {
    const workspace = workspaces.get(equations) ?? new Workspace(equations);
    workspaces.set(equations, workspace);
    return workspace;
  }

  private constructor(equations: CompiledEquations) {
    const length = equations.size * equations.width;
    this.equations = equations;
    this.length = length;
    this.state = new Float64Array(2 * length);
    this.amounts = new Float64Array(length + 1);
    this.slopes = new Float64Array(length + 1);
    this.next = new Float64Array(length + 1);
    this.nextSlopes = new Float64Array(length + 1);
    this.error = new Float64Array(equations.size);
    const { amounts: y, slopes: k0, next: z, nextSlopes: g, error, state: s, clock } = this;
    const bindings = { y, k0, z, g, error, s, clock, slopes: equations.slopes, jacobian: equations.jacobian };
    this.explicit = link(explicitStep(equations), bindings);
    this.stiff = link(stiffStep(equations), bindings);
    this.accept = link(`return ()=>{for(let i=0;i<=${length};i++){y[i]=z[i];k0[i]=g[i];}};`, bindings);
  }
}
