import type { Condition } from "../model/expression.ts";
import { type Assignment, assignments, type Statement, when } from "../model/statement.ts";
import { filterAssignments } from "./edit-code.ts";
import type { OutputCode } from "./output-code.ts";

export interface Merge {
  /** The error code of all dependent variables. */
  readonly code: readonly Statement[];
  readonly own: OutputCode;
  readonly others: readonly OutputCode[];
  /** Holds on the records of `own`. */
  readonly condition: Condition;
  readonly conditionOf: (dvid: number) => Condition;
  /** What is to run on those records in place of `own.parts`. */
  readonly changed: readonly Statement[];
  /** Its new code may run on all records, as long as the others' code overrides it. */
  readonly isFirst: boolean;
}

const targetsOf = (code: readonly Statement[]): string[] => assignments(code).map(({ target }) => target);

/** Edits the code in place. Statements that did not change stay as they are written. */
export function mergeOutput({
  code,
  own,
  others,
  condition,
  conditionOf,
  changed,
  isFirst,
}: Merge): Statement[] {
  const { replacements, insertions } = place(own.parts, changed);
  const isShared = (assignment: Assignment): boolean => others.some(({ used }) => used.has(assignment));
  const shared = new Set(others.flatMap(({ parts }) => targetsOf(parts.flat())));
  const confined = (statements: readonly Statement[], replaced: readonly string[] = []): Statement[] =>
    isFirst && targetsOf(statements).every((target) => !shared.has(target) || replaced.includes(target))
      ? [...statements]
      : under(condition, statements);

  const replace = (statement: Statement, index: number): Statement[] => {
    const replacement = replacements.get(index);
    if (!replacement) return [statement];
    const rest = filterAssignments([statement], (each) => !own.used.has(each) || isShared(each));
    const isPlain = JSON.stringify(own.parts[index]) === JSON.stringify([statement]);
    if (isPlain && rest.length === 0) return confined(replacement, targetsOf([statement]));
    // In Y = Q1*Y1 + Q2*Y2 the others would keep a term, and its parameters, that never counts.
    if (!isPlain && statement.kind === "assign" && rest.length > 0) {
      const theirs = others.flatMap(({ dvid, parts }) => under(conditionOf(dvid), parts[index] ?? []));
      return [...theirs, ...under(condition, replacement)];
    }
    const stillRuns = assignments(rest).some((each) => own.used.has(each));
    return [
      ...(stillRuns ? under({ kind: "not", operand: condition }, rest) : rest),
      ...under(condition, replacement),
    ];
  };
  return [
    ...confined(insertions.get(-1) ?? []),
    ...code.flatMap((statement, index) => [
      ...replace(statement, index),
      ...confined(insertions.get(index) ?? []),
    ]),
  ];
}

/** By the position of an outermost statement: what takes its place, and what comes after it. */
function place(
  parts: OutputCode["parts"],
  changed: readonly Statement[],
): Record<"replacements" | "insertions", Map<number, Statement[]>> {
  const isCode = ({ kind }: Statement): boolean => kind !== "comment";
  const old = parts.flatMap((part, origin) =>
    part.filter(isCode).map((statement) => ({ statement, origin })),
  );
  const fresh = changed.filter(isCode);
  const contents = parts.map((): Statement[] => []);
  const edited = new Set<number>();
  const insertions = new Map<number, Statement[]>();
  let [oldStart, freshStart] = [0, 0];
  // The new Y must not move ahead of the old, where another variable's Y may override it.
  const responds = (statement: Statement): boolean => targetsOf([statement]).includes("Y");
  const [oldResponse, freshResponse] = [
    old.findIndex(({ statement }) => responds(statement)),
    fresh.findIndex(responds),
  ];
  const pairs = commonSubsequence(
    old.map(({ statement }) => JSON.stringify(statement)),
    fresh.map((statement) => JSON.stringify(statement)),
  ).filter(([oldAt, freshAt]) => oldAt >= oldResponse || freshAt <= freshResponse);
  for (const [oldEnd, freshEnd] of [...pairs, [old.length, fresh.length] as const]) {
    const [deleted, added] = [old.slice(oldStart, oldEnd), fresh.slice(freshStart, freshEnd)];
    const [previous = -1, next] = [old[oldStart - 1]?.origin, old[oldEnd]];
    for (const { origin } of deleted) edited.add(origin);
    const host = deleted.at(-1)?.origin ?? (previous === next?.origin ? previous : undefined);
    if (host === undefined) insertions.set(previous, added);
    else if (added.length > 0) {
      edited.add(host);
      contents[host]?.push(...added);
    }
    if (next) contents[next.origin]?.push(next.statement);
    [oldStart, freshStart] = [oldEnd + 1, freshEnd + 1];
  }
  return { replacements: new Map([...edited].map((origin) => [origin, contents[origin] ?? []])), insertions };
}

/** The positions, in each list, of a longest run of items that both have in the same order. */
function commonSubsequence(
  first: readonly string[],
  second: readonly string[],
): (readonly [number, number])[] {
  const width = second.length + 1;
  const lengths = new Int32Array((first.length + 1) * width);
  const from = (i: number, j: number): number => lengths[i * width + j] ?? 0;
  for (let i = first.length - 1; i >= 0; i--) {
    for (let j = second.length - 1; j >= 0; j--)
      lengths[i * width + j] =
        first[i] === second[j] ? from(i + 1, j + 1) + 1 : Math.max(from(i + 1, j), from(i, j + 1));
  }
  const pairs: (readonly [number, number])[] = [];
  for (let i = 0, j = 0; i < first.length && j < second.length; ) {
    if (first[i] === second[j]) pairs.push([i++, j++]);
    else if (from(i + 1, j) >= from(i, j + 1)) i++;
    else j++;
  }
  return pairs;
}

/** Joins the condition to the code's own tests, since NM-TRAN allows no random variable in a nested IF. */
function under(condition: Condition, code: readonly Statement[]): Statement[] {
  const result: Statement[] = [];
  let run: Statement[] = [];
  const close = (): void => {
    if (run.length > 0) result.push(when(condition, ...run));
    run = [];
  };
  for (const statement of code) {
    if (statement.kind !== "if") {
      run.push(statement);
      continue;
    }
    close();
    const branches = statement.branches.map((branch) => ({
      ...branch,
      condition: { kind: "and", left: condition, right: branch.condition } as const,
    }));
    const last = statement.otherwise.length > 0 ? [{ condition, body: statement.otherwise }] : [];
    result.push({ ...statement, branches: [...branches, ...last], otherwise: [] });
  }
  close();
  return result;
}
