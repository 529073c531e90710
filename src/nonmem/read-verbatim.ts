import { InputError } from "../data/input-error.ts";
import type { Comment, Statement } from "../model/statement.ts";
import type { SourceLine } from "./records.ts";

const limit = "(?:IMAX|MXSTEP|MXSTP0\\d)";
const declaration = new RegExp(
  `^(?:COMMON/PRCOMG/IDUM1,IDUM2,IMAX(?:,IDUM\\d)*|USE(?:PRDATA|PRCOM_INT),ONLY:${limit}(?:=>${limit})?)$`,
);
const framing = /^(?:FIRST|MAIN|INTEGER(?:\(KIND=ISIZE\))?(?:::)?(?:(?:IDUM\d|IMAX),?)+)$/;
const setting = new RegExp(`^(${limit})=\\d+$`);

export function isVerbatim(statement: Statement): statement is Comment & { readonly isCode: true } {
  return statement.kind === "comment" && statement.isCode === true && statement.comment.startsWith('"');
}

/** Keeps the Fortran that raises the step limit of NONMEM's solver, and refuses any other. */
export function readVerbatim(line: SourceLine, earlier: readonly Statement[]): Comment {
  const packed = (text: string): string => text.slice(1).replaceAll(" ", "").toUpperCase();
  const text = packed(line.text);
  const [, name] = setting.exec(text) ?? [];
  // Undeclared, IMAX would be the model's own variable.
  const declarations = earlier.filter(isVerbatim).map(({ comment }) => packed(comment));
  const sets = name !== undefined && declarations.some((one) => declaration.test(one) && one.includes(name));
  if (sets || declaration.test(text) || framing.test(text)) {
    return { kind: "comment", comment: line.text, isCode: true };
  }
  throw new InputError(`Verbatim Fortran is not supported: ${line.text}`, {
    ...line.place,
    remedy: "Write it in abbreviated code, or remove the lines that start with a double quote.",
  });
}
