import { combination, each } from "./combination.ts";
import type { CompiledEquations } from "./equation-source.ts";

// The Dormand-Prince pair of orders 5 and 4. The last stage is the result, and its slopes begin the next step.
const stages = [
  { time: 1 / 5, weights: [1 / 5] },
  { time: 3 / 10, weights: [3 / 40, 9 / 40] },
  { time: 4 / 5, weights: [44 / 45, -56 / 15, 32 / 9] },
  { time: 8 / 9, weights: [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729] },
  { time: 1, weights: [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656] },
  { time: 1, weights: [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84] },
];
const errorWeights = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];

/** The source of `Workspace.explicit`. It treats the amounts and their derivatives alike. */
export function explicitStep({ size, width }: CompiledEquations): string {
  const n = size * width;
  const k = (stage: number): string => (stage === stages.length ? "g" : `k${stage}`);
  const body = stages.map(
    ({ time, weights }, index) =>
      `${each(0, n, (i) => `z[${i}]=y[${i}]+h*(${combination(weights, k, i)});`)}
z[${n}]=${time === 1 ? "clock[2]" : `t+${time}*h`};slopes(z,${k(index + 1)},s);`,
  );
  return `const ${stages.slice(1).map((_, index) => `${k(index + 1)}=new Float64Array(${n + 1})`)};
return ()=>{const t=clock[0],h=clock[1];
${body.join("\n")}
${each(0, size, (i) => `error[${i}]=h*(${combination(errorWeights, k, `${i}*${width}`)});`)}};`;
}
