import { InputError } from "../data/input-error.ts";
import { checkLimit } from "../data/limits.ts";
import type { Condition } from "../model/expression.ts";
import { type Statement, when } from "../model/statement.ts";
import { readAction, type Scope } from "./read-action.ts";
import { readCondition } from "./read-expression.ts";
import { readVerbatim } from "./read-verbatim.ts";
import type { FilePlace, SourceLine } from "./records.ts";
import { allStages, stagesWhere } from "./stages.ts";
import { TokenReader, tokenize } from "./tokens.ts";

interface OpenBlock {
  readonly place: FilePlace;
  readonly opening: "IF" | "DO WHILE";
  readonly branches: { condition: Condition; body: Statement[] }[];
  readonly otherwise: Statement[];
  inElse: boolean;
}

/** Reads abbreviated code. */
export function readStatements(lines: readonly SourceLine[], scope: Scope): Statement[] {
  const statements: Statement[] = [];
  const open: OpenBlock[] = [];
  const body = (): Statement[] => {
    const inner = open.at(-1);
    if (!inner) return statements;
    return inner.inElse ? inner.otherwise : (inner.branches.at(-1)?.body ?? statements);
  };
  const last = lines.findLast((line) => line.text);

  for (const line of lines) {
    // A RETURN at the very end says nothing.
    const isIdle = line === last && /^RETURN$/i.test(line.text);
    const tokens = isIdle ? [] : tokenize(line);
    checkLimit("statementTokens", tokens.length, "names, numbers and signs in one statement", {
      ...line.place,
      remedy: "Assign its parts to variables.",
    });
    const reader = new TokenReader(tokens, line.place);
    const remark = line.comment === undefined ? {} : { comment: line.comment };
    const holder = body();
    const innermost = (word: string, opening: OpenBlock["opening"] = "IF"): OpenBlock => {
      const inner = open.at(-1);
      if (inner?.opening === opening && (word === "ENDIF" || !inner.inElse)) return inner;
      const form = opening === "IF" ? "IF (...) THEN" : "DO WHILE (...)";
      return reader.fail(`${word} has no ${opening} to belong to.`, `A block opens with ${form}.`);
    };
    const begin = (opening: OpenBlock["opening"], condition: Condition): void => {
      const block = { branches: [{ condition, body: [] }], otherwise: [] };
      holder.push({ kind: "if", ...block, ...(opening === "DO WHILE" && { repeats: true }), ...remark });
      open.push({ ...block, opening, place: line.place, inElse: false });
      checkLimit("nesting", open.length, "blocks inside one another", {
        ...line.place,
        remedy: "Is an ENDIF or ENDDO missing?",
      });
      const loops = open.filter((one) => one.opening === "DO WHILE").length;
      checkLimit("loopNesting", loops, "loops inside one another", {
        ...line.place,
        remedy: "Is an ENDDO missing?",
      });
    };
    const before = holder.length;

    if (line.text.startsWith('"')) {
      reader.takeRest();
      holder.push(readVerbatim(line, statements));
    } else if (reader.accept("ENDIF") || reader.accept("END", "IF")) {
      innermost("ENDIF");
      open.pop();
    } else if (reader.accept("ENDDO") || reader.accept("END", "DO")) {
      innermost("ENDDO", "DO WHILE");
      open.pop();
    } else if (reader.accept("ELSEIF") || reader.accept("ELSE", "IF")) {
      const count = innermost("ELSE IF").branches.push({ condition: readGuard(reader, scope), body: [] });
      checkLimit("branches", count, "branches of one IF", {
        ...line.place,
        remedy: "Give the values in a column of the data.",
      });
      reader.expect("THEN");
    } else if (reader.accept("ELSE")) {
      innermost("ELSE").inElse = true;
    } else if (reader.accept("DOWHILE") || reader.accept("DO", "WHILE")) {
      begin("DO WHILE", readGuard(reader, scope));
    } else if (reader.accept("IF")) {
      const condition = readGuard(reader, scope);
      if (reader.accept("THEN")) begin("IF", condition);
      else {
        const action = readAction(reader, scope, stagesWhere(stagesIn(open), condition, true));
        holder.push({ ...when(condition, action), ...remark });
      }
    } else if (!reader.done) {
      const action = readAction(reader, scope, stagesIn(open));
      holder.push(action.kind === "assign" ? { ...action, ...remark } : action);
    }
    if (!reader.done) reader.unexpected("the end of the line");
    const commentPlaced = holder.length > before && holder.at(-1)?.kind !== "comment";
    if (line.comment !== undefined && !commentPlaced) body().push({ kind: "comment", comment: line.comment });
  }

  const unclosed = open.at(-1);
  if (!unclosed) return statements;
  throw new InputError(`This ${unclosed.opening} is never closed.`, {
    ...unclosed.place,
    remedy: unclosed.opening === "IF" ? "Add ENDIF." : "Add ENDDO.",
  });
}

/** The values of ICALL with which the code can get inside the open blocks. */
function stagesIn(open: readonly OpenBlock[]): readonly number[] {
  let stages = allStages;
  for (const { branches, inElse } of open) {
    for (const branch of branches) {
      stages = stagesWhere(stages, branch.condition, !inElse && branch === branches.at(-1));
    }
  }
  return stages;
}

function readGuard(reader: TokenReader, { resolve }: Scope): Condition {
  reader.expect("(");
  const condition = readCondition(reader, resolve);
  reader.expect(")");
  checkLimit(
    "alternatives",
    countAlternatives(condition, false),
    "alternatives in a condition, once multiplied out",
    { ...reader.place, remedy: "Divide it among several IF blocks." },
  );
  return condition;
}

function countAlternatives(node: Condition, negated: boolean): number {
  if (node.kind === "compare") return 1;
  if (node.kind === "not") return countAlternatives(node.operand, !negated);
  const [left, right] = [countAlternatives(node.left, negated), countAlternatives(node.right, negated)];
  return (node.kind === "or") !== negated ? left + right : left * right;
}
