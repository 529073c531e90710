import { execFileSync } from "node:child_process";
import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, it } from "vitest";
import { InputError } from "../../src/data/input-error.ts";
import { limits } from "../../src/data/limits.ts";
import { checkModel } from "../../src/engine/check.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { baseData, basePk, controlStream } from "../support/control-stream.ts";
import { modelFrom, readBack } from "../support/models.ts";
import { scratchFolders } from "../support/scratch.ts";

/** A number stands for a file of that many bytes. */
type Input = readonly [extension: string, content: string | number];

const ctl = (changes: Record<string, string>): Input => ["ctl", controlStream(changes)];
const pk = (code: string, more = {}): Input => ctl({ PK: `${basePk}\n${code}`, ...more });
const listed = (count: number, item: (index: number) => string, separator = "\n"): string =>
  Array.from({ length: count }, (_, index) => item(index)).join(separator);
const wrapped = (count: number, open: string, inner: string, close = ""): string =>
  open.repeat(count) + inner + close.repeat(count);
const ifBlocks = (count: number): string =>
  wrapped(count, "IF (WT.GT.1) THEN\n", "CL = 2*CL ; twice\n", "ENDIF\n");
const loops = (count: number): string => wrapped(count, "DO WHILE (CL.LT.1)\n", "CL = 2*CL\n", "ENDDO\n");
const calls = (count: number): string => `CL = ${wrapped(count, "ABS(", "CL", ")")} ; size`;
const doses = (count: number): Input => [
  "csv",
  `ID,TIME,AMT,DV,II,ADDL\n1,0,100,.,12,${count}\n1,2,0,3,0,0\n`,
];
const general = (count: number): Input =>
  pk("K1T2 = KA\nK2T0 = CL/V", { SUBROUTINES: "ADVAN5", MODEL: `NCOMP=${count}` });
const equations = (code: string): Record<string, string> => ({
  SUBROUTINES: "ADVAN13 TOL=6",
  MODEL: "COMP=(DEPOT) COMP=(CENTRAL)",
  DES: `\n${code}\nDADT(1) = -X*A(1)\nDADT(2) = X*A(1) - CL*A(2)`,
});
const names = `[${listed(2000, (index) => `P${index}`, ",")}]`;

const beyond: readonly (readonly [name: string, limit: number, input: Input])[] = [
  ["a huge data file", limits.fileBytes, ["csv", limits.fileBytes + 1]],
  ["too many rows", limits.rows, ["csv", baseData + "2,9\n".repeat(limits.rows)]],
  ["too many rows for $DATA", limits.rows, ctl({ DATA: "1.csv IGNORE=@" })],
  ["ADDL", limits.additionalDoses, doses(1e12)],
  ["a huge control stream", limits.controlStreamCharacters, pk("X = 1\n".repeat(200_000))],
  ["a long line", limits.lineCharacters, pk(`X = ${"(".repeat(500_000)}`)],
  ["continued lines", limits.lineCharacters, pk(`X = ${"1 + &\n".repeat(100_000)}1`)],
  ["a REPLACE of a REPLACE", limits.lineCharacters, pk("X = Z", { ABBR: 'REPLACE Z="Z+Z+Z"\n'.repeat(40) })],
  ["a long sum", limits.statementTokens, pk(`X = 1${"+1".repeat(9000)}`)],
  ["parentheses", limits.nesting, pk(`X = ${wrapped(900, "(", "1", ")")}`)],
  ["calls", limits.nesting, pk(calls(limits.nesting + 2))],
  ["signs", limits.nesting, pk(`X = ${"-".repeat(1900)}1`)],
  ["powers", limits.nesting, pk(`X = 1${"**1".repeat(900)}`)],
  ["negations", limits.nesting, pk(`IF (${".NOT.".repeat(1900)}WT.GT.1) X = 1`)],
  ["blocks", limits.nesting, pk(ifBlocks(20_000))],
  ["branches", limits.branches, pk(`IF (WT.GT.1) THEN\n${"ELSE IF (WT.GT.1) THEN\n".repeat(20_000)}ENDIF`)],
  ["alternatives", limits.alternatives, pk(`IF (${listed(40, () => "(WT>1.OR.WT<2)", ".AND.")}) X = 1`)],
  ["loops", limits.loopNesting, pk(loops(30))],
  ["chained statements", limits.chainedOperations, pk("CL = CL*WT + 1\n".repeat(5000))],
  ["chained conditions", limits.chainedOperations, pk(listed(5000, (id) => `IF (ID.EQ.${id}) CL = ${id}`))],
  ["compartments", limits.compartments, general(1e9)],
  ["thetas", limits.thetas, ctl({ THETA: "(1)x999\n".repeat(50_000) })],
  ["etas", limits.randomVariables, ctl({ OMEGA: "(0.1)x999" })],
  [
    "etas by SAME",
    limits.randomVariables,
    ctl({ OMEGA: `BLOCK(1) 1${"\n$OMEGA BLOCK SAME(400)".repeat(9999)}` }),
  ],
  ["epsilons", limits.randomVariables, ctl({ SIGMA: "(0.1)x999" })],
  ["repeated groups", 5050, ctl({ OMEGA: `(${"1 ".repeat(5000)})x999\n`.repeat(50) })],
  ["a block", limits.blockSize, ctl({ OMEGA: "BLOCK(999) VALUES(0.1,0.01)" })],
  ["repeats", limits.repeats, ctl({ THETA: "(1)x999999999" })],
  ["ranges", limits.listMembers, ctl({ TABLE: `ETAS(${"1:9999,".repeat(2000)}1)` })],
  ["subpopulations", limits.subpopulations, ctl({ MIX: "\nNSPOP = 1E9" })],
  ["a long search space", limits.phraseCharacters, ["mfl", "LAGTIME(ON);".repeat(10_000)]],
  ["an MFL range", limits.mflCount, ["mfl", "TRANSITS(0..999999999)"]],
  ["MFL pairs", limits.mflPairs, ["mfl", `COVARIATE?(${names},${names},*)`]],
  ["a deep strictness", limits.nesting, ["strictness", "(".repeat(50_000)]],
];

const within: readonly (readonly [name: string, input: Input])[] = [
  ["ADDL", doses(limits.additionalDoses)],
  ["calls", pk(calls(limits.nesting))],
  ["blocks", pk(ifBlocks(limits.nesting))],
  ["loops", pk(loops(limits.loopNesting))],
  ["a sum", pk(`CL = CL${"+WT".repeat(limits.statementTokens / 2 - 2)}`)],
  ["chained statements", pk("CL = CL*WT + 1\n".repeat(limits.chainedOperations / 2 - 2))],
  ["squares of squares", ctl(equations(`X = KA${"\nX = X*X".repeat(100)}`))],
  ["compartments", general(limits.compartments)],
  ["thetas", ctl({ THETA: `1 (1)x${limits.thetas - 1}` })],
  ["etas", ctl({ OMEGA: `(0.1)x${limits.randomVariables}` })],
  ["a block", ctl({ OMEGA: `BLOCK(${limits.blockSize}) VALUES(0.1,0.01)` })],
  ["an MFL range", ["mfl", `TRANSITS(0..${limits.mflCount})`]],
];

const scratch = scratchFolders();
const inputs = [...beyond.map(([, , input]) => input), ...within.map(([, input]) => input)];
let outcomes: string[] = [];

beforeAll(() => {
  const cwd = scratch();
  writeFileSync(join(cwd, "pk.csv"), baseData);
  const files = inputs.map(([extension, content], index) => {
    const name = `${index}.${extension}`;
    writeFileSync(join(cwd, name), typeof content === "string" ? content : "");
    if (typeof content === "number") truncateSync(join(cwd, name), content);
    return name;
  });
  const script = fileURLToPath(new URL("read-each.mjs", import.meta.url));
  const command = ["--max-old-space-size=256", script, ...files];
  outcomes = execFileSync(process.execPath, command, { cwd, encoding: "utf8", timeout: 120_000 }).split("\n");
});

it.each(beyond)("%s: refused with the limit of %i, in a small heap", (_, limit, input) => {
  expect(outcomes[inputs.indexOf(input)]).toMatch(new RegExp(`^InputError: .*\\b${limit}\\b`));
});

it.each(within)("%s at the limit: accepted, in a small heap", (_, input) => {
  expect(outcomes[inputs.indexOf(input)]).toBe("accepted");
});

it.each([ifBlocks(limits.nesting), calls(limits.nesting)])(
  "deep code prints in lines that NM-TRAN reads %#",
  (code) => {
    const model = modelFrom(controlStream({ PK: `${basePk}\n${code}` }), baseData);
    const [first, second] = [model, readBack(model)].map(
      (one) => printModel(one, { dataFile: "data.csv" }).controlStream,
    );
    expect(first?.split("\n").filter((line) => line.length > 160)).toEqual([]);
    expect(second).toBe(first);
  },
);

it("prints a comment after a name that fills the line", () => {
  const model = modelFrom(
    controlStream({ PK: `${basePk}\n${"N".repeat(170)} = 1\nX = ${"N".repeat(170)} ; kept` }),
    baseData,
  );
  expect(printModel(model, { dataFile: "data.csv" }).controlStream).toContain("; kept");
});

it.each([{ ERROR: "\nY = GAMLN(F + 1 + EPS(1))" }, equations("X = GAMLN(A(2) + 3)")])(
  "refuses GAMLN where it needs a second derivative %#",
  (changes) => {
    const check = (): void => checkModel(modelFrom(controlStream(changes), baseData));
    expect(check).toThrow(InputError);
    expect(check).toThrow(/GAMLN .* not supported/);
  },
);

it("the table in the docs has each limit, in order", () => {
  const page = readFileSync(new URL("../../docs/limits.md", import.meta.url), "utf8");
  const figures = [...page.matchAll(/\| ([\d,]+) +\|$/gm)].map(([, figure = ""]) =>
    Number(figure.replaceAll(",", "")),
  );
  expect(figures).toEqual(Object.values(limits));
});
