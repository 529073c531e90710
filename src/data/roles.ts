export interface Covariate {
  readonly name: string;
  readonly kind: "continuous" | "categorical";
}

/** What columns mean to a search, beyond what their reserved labels say. No fit depends on it. */
export interface ColumnRoles {
  /** In the dataset's order. */
  readonly covariates: readonly Covariate[];
  /** The variable of allometric scaling. */
  readonly bodyWeight?: string;
  readonly occasion?: string;
  /** The value that marks a covariate as missing. An effect is neutral on such records. */
  readonly missingValue: number;
}

export const noRoles: ColumnRoles = { covariates: [], missingValue: -99 };
