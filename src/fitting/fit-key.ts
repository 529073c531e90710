import { createHash } from "node:crypto";
import { engineVersion, type FitSettings } from "../engine/settings.ts";
import type { Model } from "../model/model.ts";

/** Equal for two requests only when they have the same result. */
export function fitKey(model: Model, settings: FitSettings = {}): string {
  // A field that the Model gains is part of the key unless it is named here. The dataset's hash stands for
  // the layout, whose filters it has been through. Roles steer only which candidates a tool builds.
  const { name, description, notes, layout, roles, tables, passiveRecords, followUps, dataset, ...decisive } =
    model;
  const chosen = Object.entries(settings).filter(
    ([, value]) => value !== false && !(Array.isArray(value) && value.length === 0),
  );
  // The ADVAN of `$DES` is only printed.
  const { system } = decisive;
  const solved = system?.equations
    ? { ...system, equations: { ...system.equations, advan: undefined } }
    : system;
  const request = [
    engineVersion,
    dataset.hash,
    withoutComments({ ...decisive, system: solved }),
    Object.fromEntries(chosen),
  ];
  return createHash("sha256").update(canonicalJson(request)).digest("hex");
}

/** JSON that does not depend on the order in which properties were added. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) =>
    isRecord(item) ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1))) : item,
  );
}

function withoutComments(value: unknown): unknown {
  if (Array.isArray(value)) {
    return value.filter((item) => !(isRecord(item) && item.kind === "comment")).map(withoutComments);
  }
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).filter(([key]) => key !== "comment");
  return Object.fromEntries(entries.map(([key, item]) => [key, withoutComments(item)]));
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
