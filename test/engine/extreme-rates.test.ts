import { expect, it } from "vitest";
import { tabulate } from "../../src/engine/tabulate.ts";
import { symbol } from "../../src/model/expression.ts";
import { modelFrom } from "../support/models.ts";

const times = [1e-4, 0.1, 2, 30, 400];

function predict(subroutines, pk) {
  const model = modelFrom(
    `$PROBLEM\n$INPUT ID TIME AMT DV\n$DATA d.csv\n$SUBROUTINES ${subroutines}\n$PK\n${pk.join("\n")}
$ERROR\nY = F + THETA(1)*EPS(1) + ETA(1)\n$THETA 1\n$OMEGA 1\n$SIGMA 1`,
    ["1,0,1,0", ...times.map((time) => `1,${time},0,1`)].join("\n"),
  );
  return [...tabulate(model, [symbol("Y")])[0]].slice(1);
}

function expectRelatively(ours, exact, digits) {
  for (const [index, time] of times.entries())
    expect(ours[index] / exact(time), `at ${time}`).toBeCloseTo(1, digits);
}

it("gives k·t·exp(−kt) when KA equals K", () => {
  expectRelatively(predict("ADVAN2", ["K = 0.3", "KA = 0.3"]), (t) => 0.3 * t * Math.exp(-0.3 * t), 12);
});

it("keeps its digits when KA is a billionth from K", () => {
  const [k, ka] = [0.3, 0.3000000003];
  const exact = (t) => (ka * Math.exp(-k * t) * -Math.expm1(-(ka - k) * t)) / (ka - k);
  expectRelatively(predict("ADVAN2", [`K = ${k}`, `KA = ${ka}`]), exact, 12);
});

it("gives the Erlang density at the end of a chain of 31 equal rates, in its far tails too", () => {
  const compartments = Array.from({ length: 31 }, (_, i) => `COMP=(C${i + 1}${i === 30 ? " DEFOBS" : ""})`);
  const flows = compartments.map(
    (_, i) => `K${i + 1}T${i === 30 ? 0 : i + 2} = ${i === 30 ? "THETA(1)" : "1"}`,
  );
  const factorial = Array.from({ length: 30 }, (_, i) => i + 1).reduce((product, i) => product * i);
  expectRelatively(
    predict(`ADVAN5\n$MODEL ${compartments.join("\n")}`, flows),
    (t) => (t ** 30 * Math.exp(-t)) / factorial,
    11,
  );
});

it("merges a peripheral that exchanges a billion times faster than elimination", () => {
  expectRelatively(
    predict("ADVAN3", ["K = 0.02", "K12 = 2E7", "K21 = 2E7"]),
    (t) => Math.exp(-0.01 * t) / 2,
    8,
  );
});

it("takes two equal peripherals for one of twice the size", () => {
  const single = predict("ADVAN3", ["K = 0.05", "K12 = 0.6", "K21 = 0.2"]);
  const double = predict("ADVAN11", ["K = 0.05", "K12 = 0.3", "K21 = 0.2", "K13 = 0.3", "K31 = 0.2"]);
  expectRelatively(double, (t) => single[times.indexOf(t)], 11);
});

it("survives eigenvalues that coincide, as when the peripherals get nothing", () => {
  const off = "THETA(1) - 1";
  const pk = ["K = 0.2", `K12 = ${off}`, "K21 = 0.2", `K13 = ${off}`, "K31 = 0.2"];
  expectRelatively(predict("ADVAN11", pk), (t) => Math.exp(-0.2 * t), 10);
});
