import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, it, vi } from "vitest";
import { printJson, printLines } from "../../bin/terminal/text.ts";
import { estimate } from "../../src/engine/estimate.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { amd } from "../bin/amd.ts";
import { baseData, basePk, controlStream } from "../support/control-stream.ts";
import { modelFrom, readBack } from "../support/models.ts";
import { scratchFolders } from "../support/scratch.ts";

const scratch = scratchFolders();
afterEach(() => vi.unstubAllGlobals());

it("no name, label or comment enters generated code", () => {
  const sources: string[] = [];
  const construct = (target: FunctionConstructor, parts: string[]): object => {
    sources.push(parts.join());
    return new target(...parts);
  };
  vi.stubGlobal("Function", new Proxy(Function, { construct }));
  const text = controlStream({
    PROBLEM: "marker",
    INPUT: "ID TIME AMT DV MARKER1",
    SUBROUTINES: "ADVAN13 TOL=6",
    MODEL: "COMP=(MARKER2) COMP=(MARKER3 DEFOBS)",
    PK: `${basePk}\nMARKER4 = MARKER1/70 ; */ marker`,
    DES: "\nDADT(1) = -KA*A(1)\nDADT(2) = KA*A(1) - MARKER4*CL*A(2)/(V + A(2))",
    THETA: "MARKER5=(0,2) (0,20) (0,1.5) ; marker6",
  });
  expect(estimate(modelFrom(text, baseData), { evaluate: true }).status).toBe("fitted");
  expect(sources.length).toBeGreaterThan(0);
  expect(sources.join()).not.toMatch(/marker/i);
});

it("an exported dataset has no formula, and gives the same records", () => {
  const csv =
    "ID,TIME,AMT,DV,WT,=A1\n#note,=A2\n1,0,100,.,70,=A3\n1,2,0,-3.5,70,@A4\n1,3,0,2,70,+A5\n1,4,0,1,70,-A6\n";
  const model = modelFrom(controlStream({ INPUT: "ID TIME AMT DV WT NOTE=DROP" }), csv);
  const cells = printModel(model, { dataFile: "data.csv" }).data.split(/[,\n]/);
  expect(cells.filter((cell) => /^[=@+-]/.test(cell))).toEqual(["-3.5"]);
  expect(cells.filter((cell) => /A[2-6]/.test(cell))).toHaveLength(5);
  expect(readBack(model).dataset.columns).toEqual(model.dataset.columns);
});

const odd = "a\x1b[2J\x07\x9b\u202e');--b";
const controls = /[^\P{Cc}\n]|\u202e/u;

it.skipIf(process.platform === "win32")(
  "names and titles neither steer the terminal nor leave the folder",
  async () => {
    const folder = scratch();
    const text = controlStream({
      PROBLEM: odd,
      THETA: `(0,2) (0,20) (0,1.5) ; ${odd}`,
      ESTIMATION: "METHOD=1 INTERACTION MAXEVAL=0",
      TABLE: "ID DV FILE=../pk.csv",
    });
    writeFileSync(join(folder, `${odd}.ctl`), text);
    writeFileSync(join(folder, "pk.csv"), baseData);
    const plain = await amd(folder, "fit", `${odd}.ctl`, "--out", odd);
    expect(plain.code).toBe(0);
    expect(plain.stdout + plain.stderr).not.toMatch(controls);
    expect(readdirSync(folder).sort()).toEqual([odd, `${odd}.ctl`, "pk.csv"]);
    expect(readdirSync(join(folder, odd))).toContain("pk.csv");
    expect(readFileSync(join(folder, "pk.csv"), "utf8")).toBe(baseData);
  },
);

it("standard output has no control characters, and JSON still parses to the same text", () => {
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  printLines([odd]);
  printJson({ odd });
  const [line, json] = write.mock.calls.map(([text]) => String(text));
  write.mockRestore();
  expect(line).toBe("a\ufffd[2J\ufffd\ufffd\ufffd');--b\n");
  expect(json).not.toMatch(controls);
  expect(JSON.parse(json ?? "")).toEqual({ odd });
});
