import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  type Condition,
  call,
  type Expression,
  negate,
  number,
  symbol,
  theta,
} from "../../src/model/expression.ts";
import {
  type Assignment,
  assign,
  type Conditional,
  type Statement,
  when,
} from "../../src/model/statement.ts";
import { printModel } from "../../src/nonmem/print.ts";
import { calculate, holds } from "../support/arithmetic.ts";
import { baseData, basePk, controlStream, type RecordChanges } from "../support/control-stream.ts";
import { modelFrom } from "../support/models.ts";

const base = modelFrom(controlStream(), baseData);
const parse = (code: string, changes: RecordChanges = {}) =>
  modelFrom(controlStream({ PK: `\n${code}${basePk}`, ...changes }), baseData);
const expression = (text: string, changes?: RecordChanges) =>
  (parse(`X = ${text}`, changes).pk[0] as Assignment).value;

describe("reading code", () => {
  it.each([
    ["1 + 2*3 - 4/8", 6.5],
    ["-2**2", -4],
    ["2**3**2", 512],
    ["2**-1*4", 2],
    ["8/4/2 - 1 - 1", -1],
    ["1.D1 + .5e+1 * -1", 5],
    ["1 + &\n ; between\n 2", 3],
    ["3\u00a0\u2212 1", 2],
  ])("%j is %d", (text, value) => {
    expect(calculate(expression(text))).toBe(value);
  });

  it("reads the other spellings of functions", () => {
    const [wt, one] = [symbol("WT"), number(1)];
    expect(expression("dexp(DLOG(wt))")).toEqual(call("EXP", call("LOG", wt)));
    expect(expression("MAX(WT,1,1)")).toEqual(call("MAX", call("MAX", wt, one), one));
    expect(parse("PHI = 1\nX = PHI(PHI)").pk[1]).toEqual(assign("X", call("PHI", symbol("PHI"))));
  });

  it("reads variances, labels and replacements", () => {
    expect(expression("SIGMA(1,1)")).toEqual({ kind: "variance", name: "SIGMA_1_1" });
    expect(expression("OMEGA(2,1)", { OMEGA: "0.1 0.2" })).toEqual(number(0));
    expect(expression("THETA(tvv)", { THETA: "2 TVV=(0,20) 1" })).toEqual(theta("TVV"));
    expect(expression("THETA( KA )", { ABBR: "REPLACE THETA(V,KA)=THETA(2 TO 3)" })).toEqual(
      theta("THETA_3"),
    );
    expect(expression("TVCL", { ABBR: "DERIV2=NO REPLACE TVCL=THETA(1)" })).toEqual(theta("THETA_1"));
  });

  it("reads every form of IF, with its comments", () => {
    const code = `IF (1.EQ.ID.OR.(WT+1)>70.AND.WT/=80) THEN ; heavy
      X = 1
    ELSE IF (.NOT.(ID==2)) THEN
      ; nested
      IF (WT.LT.1.E2) X = 2 ; light
    ELSE
      X = 3
    END IF`;
    const block = parse(code).pk[0] as Conditional;
    expect(block).toMatchObject({
      comment: "heavy",
      branches: [
        { condition: { kind: "or", right: { kind: "and" } }, body: [assign("X", number(1))] },
        { condition: { kind: "not" }, body: [{ comment: "nested" }, { kind: "if", comment: "light" }] },
      ],
      otherwise: [assign("X", number(3))],
    });
  });

  it("takes the call flags and initial amounts out of the code", () => {
    const model = parse("CALLFL=1\nA_0(2) = 5", { ERROR: "(ONLY OBS)\nY = A(2) + ERR(1)" });
    expect([model.pkCalls, model.errorCalls]).toEqual(["once", "observations"]);
    expect(model.pk[0]).toEqual(assign("A0_2", number(5)));
    expect(model.system?.compartments[1]?.initialAmount).toEqual(symbol("A0_2"));
    expect(printModel(model, { dataFile: "d.csv" }).controlStream).toContain("CALLFL = 1\nA_0(2) = 5\n");
  });
});

describe("printing code", () => {
  function roundTrip(statement: Statement) {
    const printed = printModel({ ...base, pk: [statement, ...base.pk] }, { dataFile: "d.csv" });
    for (const line of printed.controlStream.split("\n")) expect(line.length).toBeLessThanOrEqual(160);
    return { text: printed.controlStream, read: modelFrom(printed.controlStream, printed.data).pk[0] };
  }

  const { tree } = fc.letrec<{ tree: Expression }>((self) => ({
    tree: fc.oneof(
      { maxDepth: 6 },
      fc.oneof(
        fc.constant(symbol("WT")),
        fc.double({ min: -9, max: 9, noNaN: true }).map((x) => number(x || 1)),
      ),
      self("tree").map(negate),
      {
        weight: 4,
        arbitrary: fc.record({
          kind: fc.constant("binary"),
          operator: fc.constantFrom("+", "-", "*", "/", "**"),
          left: self("tree"),
          right: self("tree"),
        }),
      },
    ),
  }));

  it("keeps every digit of any expression, with no two operators in a row", () => {
    fc.assert(
      fc.property(tree, (value) => {
        const { text, read } = roundTrip(assign("X", value));
        expect(text).not.toMatch(/[-+*/][\s&]*[-+]/);
        expect(calculate((read as Assignment).value, { WT: 1.7 })).toBe(calculate(value, { WT: 1.7 }));
      }),
      { seed: 1, numRuns: 200 },
    );
  });

  const { logic } = fc.letrec<{ logic: Condition }>((self) => ({
    logic: fc.oneof(
      { maxDepth: 3 },
      fc.record({
        kind: fc.constant("compare"),
        operator: fc.constantFrom("==", "!=", "<", "<=", ">", ">="),
        left: fc.constantFrom(symbol("WT"), symbol("ID"), number(1)),
        right: fc.integer({ min: -1, max: 1 }).map(number),
      }),
      fc.record({ kind: fc.constant("not"), operand: self("logic") }),
      fc.record({ kind: fc.constantFrom("and", "or"), left: self("logic"), right: self("logic") }),
    ),
  }));

  it("writes any condition without inner parentheses", () => {
    const small = fc.integer({ min: -1, max: 1 });
    fc.assert(
      fc.property(logic, fc.record({ WT: small, ID: small }), (condition, values) => {
        const { text, read } = roundTrip(when(condition, assign("X", number(1))));
        expect(text).toMatch(/IF \([^()]*\)[\s&]*X/);
        expect(holds((read as Conditional).branches[0]!.condition, values)).toBe(holds(condition, values));
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});
