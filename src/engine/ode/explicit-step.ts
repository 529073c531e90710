import type { Workspace } from "./workspace.ts";

/** One step of the Dormand-Prince pair of orders 5 and 4, for the amounts and their derivatives alike. */
export class ExplicitStep {
  readonly #space: Workspace;
  readonly #k2: Float64Array;
  readonly #k3: Float64Array;
  readonly #k4: Float64Array;
  readonly #k5: Float64Array;
  readonly #k6: Float64Array;

  constructor(space: Workspace) {
    this.#space = space;
    this.#k2 = space.vector();
    this.#k3 = space.vector();
    this.#k4 = space.vector();
    this.#k5 = space.vector();
    this.#k6 = space.vector();
  }

  /** From the workspace's `amounts` and `slopes` to its `next`, `nextSlopes` and `error`. */
  take(): void {
    const { amounts: y, slopes: k1, next: a, nextSlopes: k7, error, state, length: n, width } = this.#space;
    const { start: t, step: h, end } = this.#space;
    const f = this.#space.equations.slopes;
    const k2 = this.#k2;
    const k3 = this.#k3;
    const k4 = this.#k4;
    const k5 = this.#k5;
    const k6 = this.#k6;
    for (let i = 0; i < n; i++) a[i] = y[i]! + h * (1 / 5) * k1[i]!;
    a[n] = t + h / 5;
    f(a, k2, state);
    for (let i = 0; i < n; i++) a[i] = y[i]! + h * ((3 / 40) * k1[i]! + (9 / 40) * k2[i]!);
    a[n] = t + (3 / 10) * h;
    f(a, k3, state);
    for (let i = 0; i < n; i++)
      a[i] = y[i]! + h * ((44 / 45) * k1[i]! - (56 / 15) * k2[i]! + (32 / 9) * k3[i]!);
    a[n] = t + (4 / 5) * h;
    f(a, k4, state);
    for (let i = 0; i < n; i++) {
      a[i] =
        y[i]! +
        h *
          ((19372 / 6561) * k1[i]! -
            (25360 / 2187) * k2[i]! +
            (64448 / 6561) * k3[i]! -
            (212 / 729) * k4[i]!);
    }
    a[n] = t + (8 / 9) * h;
    f(a, k5, state);
    for (let i = 0; i < n; i++) {
      a[i] =
        y[i]! +
        h *
          ((9017 / 3168) * k1[i]! -
            (355 / 33) * k2[i]! +
            (46732 / 5247) * k3[i]! +
            (49 / 176) * k4[i]! -
            (5103 / 18656) * k5[i]!);
    }
    a[n] = end;
    f(a, k6, state);
    for (let i = 0; i < n; i++) {
      a[i] =
        y[i]! +
        h *
          ((35 / 384) * k1[i]! +
            (500 / 1113) * k3[i]! +
            (125 / 192) * k4[i]! -
            (2187 / 6784) * k5[i]! +
            (11 / 84) * k6[i]!);
    }
    f(a, k7, state);
    for (let i = 0; i < n; i += width) {
      error[i] =
        h *
        ((71 / 57600) * k1[i]! -
          (71 / 16695) * k3[i]! +
          (71 / 1920) * k4[i]! -
          (17253 / 339200) * k5[i]! +
          (22 / 525) * k6[i]! -
          (1 / 40) * k7[i]!);
    }
  }
}
