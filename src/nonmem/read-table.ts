import { InputError } from "../data/input-error.ts";
import { suggestion } from "../data/suggest.ts";
import { eta, symbol } from "../model/expression.ts";
import { randomVariables } from "../model/parameters.ts";
import type { Table } from "../model/steps.ts";
import { expandKeyword, words } from "./keywords.ts";
import { type Option, readOptions, unquote } from "./options.ts";
import { expandRanges } from "./read-abbreviations.ts";
import type { DeclaredParameters } from "./read-parameters.ts";
import type { ControlRecord } from "./records.ts";

const supplied =
  words(`PRED RES WRES PREDI RESI WRESI NPRED NRES NWRES CPRED CRES CWRES CPREDI CRESI CWRESI CIPRED
  CIRES CIWRES CIPREDI CIRESI CIWRESI NIPRED NIRES NIWRES IPREDI IRESI IWRESI IPRD IRS IWRS EPRED ERES EWRES
  ECWRES EIPRED EIRES EIWRES NPDE NPD OBJI MDV EVID`);

/** Whether NONMEM computes this table item itself. G11 and H11 are derivatives by an eta and an epsilon. */
export function isSuppliedItem(name: string): boolean {
  return supplied.includes(name) || /^[GH]\d+1$/.test(name);
}

const tableOptions = [
  ...words(`PRINT NOPRINT FILE NOHEADER ONEHEADER ONEHEADERALL ONEHEADERPERFILE NOTITLE NOLABEL LASTONLY FIRSTLASTONLY
    NOFORWARD FORWARD APPEND NOAPPEND FORMAT LFORMAT RFORMAT IDFORMAT ESAMPLE SEED CLOCKSEED RANMETHOD WRESCHOL NOSUB
    NPDTYPE INTERPTYPE VARCALC FIXEDETAS PARAFILE CONDITIONAL UNCONDITIONAL OMITTED BY EXCLUDE_BY`),
];

export function readTable(
  record: ControlRecord,
  defined: ReadonlySet<string>,
  parameters: DeclaredParameters,
): Table {
  const items: Table["items"][number][] = [];
  const options: string[] = [];
  let file: string | undefined;
  for (const option of readOptions(record)) {
    const name = option.name.toUpperCase();
    const known = defined.has(name) || isSuppliedItem(name);
    const keyword = expandKeyword(name, ["FIRSTONLY FIRSTRECORDONLY FIRSTRECONLY", ...tableOptions]);
    if (known && option.value === undefined) {
      // The items after BY and EXCLUDE_BY belong to that option.
      if (/^(?:EXCLUDE_)?BY\b/.test(options.at(-1) ?? "")) options.push(`${options.pop()} ${name}`);
      else items.push(symbol(name));
    } else if (/^(?:ETAS?|ETA?\d+)$/.test(name)) items.push(...readEtas(option, parameters));
    else if (keyword === "FILE" && option.value !== undefined) file = unquote(option.value);
    else if (keyword) options.push(option.value === undefined ? keyword : `${keyword}=${option.value}`);
    else if (known && /^[A-Z]\w*$/i.test(option.value ?? "")) items.push(symbol(name));
    else if (isSuppliedItem(option.value?.toUpperCase() ?? ""))
      items.push(symbol(`${option.value}`.toUpperCase()));
    else {
      throw new InputError(`${option.text} in $TABLE is no column, variable or option.`, {
        ...option.place,
        remedy: suggestion(name, [...defined, ...supplied, ...tableOptions], "Define it, or remove it."),
      });
    }
  }
  return { items, ...(file !== undefined && { file }), options };
}

function readEtas(option: Option, { omega, labels }: DeclaredParameters): Table["items"] {
  const etas = randomVariables(omega);
  const list = (option.value ?? option.name.replace(/^\D+/, "")).replace(/[()]/g, "").trim().toUpperCase();
  if (/^1 *(?::|TO) *LAST$/.test(list)) return [{ kind: "all-etas" }];
  return expandRanges(list.replace(/LAST$/, String(etas.length)), option.place).map((subscript) => {
    const name = etas[/^\d+$/.test(subscript) ? Number(subscript) - 1 : labels.eta.indexOf(subscript)];
    if (name !== undefined) return eta(name);
    throw new InputError(`${option.text} in $TABLE has no definition: $OMEGA gives ${etas.length}.`, {
      ...option.place,
      remedy: "Remove it, or write ETAS(1:LAST) for all the etas.",
    });
  });
}
