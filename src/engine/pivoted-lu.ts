/** Solves linear equations with a general square matrix, without allocating. */
export class PivotedLu {
  /** By rows. The caller fills it, and `factorise` overwrites it. */
  readonly matrix: Float64Array;
  readonly #size: number;
  readonly #swaps: Int32Array;

  constructor(size: number) {
    this.matrix = new Float64Array(size * size);
    this.#size = size;
    this.#swaps = new Int32Array(size);
  }

  /** A singular matrix gives solutions that are not finite. */
  factorise(): void {
    const n = this.#size;
    const a = this.matrix;
    for (let k = 0; k < n; k++) {
      let best = k;
      for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]!) > Math.abs(a[best * n + k]!)) best = i;
      this.#swaps[k] = best;
      for (let j = k; j < n && best !== k; j++) {
        const above = a[k * n + j]!;
        a[k * n + j] = a[best * n + j]!;
        a[best * n + j] = above;
      }
      const inverse = 1 / a[k * n + k]!;
      a[k * n + k] = inverse;
      for (let i = k + 1; i < n; i++) {
        const multiple = a[i * n + k]! * inverse;
        a[i * n + k] = multiple;
        if (multiple !== 0) for (let j = k + 1; j < n; j++) a[i * n + j]! -= multiple * a[k * n + j]!;
      }
    }
  }

  /** In place, for columns `first` to `end` (excluded) of a matrix with `width` columns. */
  solve(x: Float64Array, first: number, end: number, width: number): void {
    const n = this.#size;
    const a = this.matrix;
    for (let k = 0; k < n; k++) {
      const other = this.#swaps[k]!;
      for (let e = first; e < end && other !== k; e++) {
        const value = x[k * width + e]!;
        x[k * width + e] = x[other * width + e]!;
        x[other * width + e] = value;
      }
      for (let i = k + 1; i < n; i++) {
        const multiple = a[i * n + k]!;
        if (multiple !== 0)
          for (let e = first; e < end; e++) x[i * width + e]! -= multiple * x[k * width + e]!;
      }
    }
    for (let k = n - 1; k >= 0; k--) {
      for (let e = first; e < end; e++) x[k * width + e]! *= a[k * n + k]!;
      for (let i = 0; i < k; i++) {
        const multiple = a[i * n + k]!;
        if (multiple !== 0)
          for (let e = first; e < end; e++) x[i * width + e]! -= multiple * x[k * width + e]!;
      }
    }
  }
}
