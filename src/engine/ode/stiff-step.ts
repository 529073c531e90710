import { combination, each } from "./combination.ts";
import type { CompiledEquations } from "./equation-source.ts";
import { sparseLu } from "./sparse-lu.ts";

// Rodas5P, of orders 5 and 4 (G. Steinebach, 2023), in the form that needs no product of J with a stage.
const gamma = 0.21193756319429014;
const last = [
  -7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256, 0.030198172008377946,
];
const times = [0, 0.6358126895828704, 0.4095798393397535, 0.9769306725060716, 0.4288403609558664, 1, 1, 1];
const timeWeights = [gamma, -0.42387512638858027, -0.3384627126235924, 1.8046452872882734, 2.325825639765069];
const stageWeights = [
  [],
  [3],
  [2.849394379747939, 0.45842242204463923],
  [-6.954028509809101, 2.489845061869568, -10.358996098473584],
  [2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641],
  last,
];
const couplings = [
  [],
  [-14.155112264123755],
  [-17.97296035885952, -2.859693295451294],
  [147.12150275711716, -1.41221402718213, 71.68940251302358],
  [165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306],
  [24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125, -0.6610691825249471],
  [
    30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783, -19.097331116725623,
    -28.087943162872662,
  ],
  [
    37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047, -40.06618937091002,
    -54.66780262877968, -9.48861652309627,
  ],
];

/**
 * The source of `Workspace.stiff`, a Rosenbrock step. It iterates on nothing, so it is smooth in the parameters,
 * and its derivatives by the etas are exact: each stage solves W·u = r with W = I/(γh) − J, then W·du = dr + dJ·u.
 */
export function stiffStep(equations: CompiledEquations): string {
  const { size, width, entries, readsTime } = equations;
  const n = size * width;
  const lu = sparseLu(equations);
  const u = (stage: number): string => `u${stage}`;
  const all = (statement: (at: string) => string): string => each(0, n, statement, n <= 24);
  // The last stages each add one term to the stage before, and so does the result.
  const advance = (stage: number): string => {
    const weights = stageWeights[stage];
    return all((i) =>
      weights ? `z[${i}]=y[${i}]+${combination(weights, u, i)};` : `z[${i}]+=${u(stage - 1)}[${i}];`,
    );
  };
  const body = times.map((time, stage) => {
    const timeWeight = readsTime ? timeWeights[stage] : undefined;
    const side = (i: string): string =>
      `${stage === 0 ? "k0" : "g"}[${i}]+perStep*(${combination(couplings[stage]!, u, i)})${timeWeight ? `+(${timeWeight})*h*byTime[${i}]` : ""}`;
    const slopes = `${advance(stage)}z[${n}]=${time === 1 ? "clock[2]" : `t+${time}*h`};slopes(z,g,s);`;
    return `${stage === 0 ? "" : slopes}${all((i) => `${u(stage)}[${i}]=${side(i)};`)}solve(${u(stage)});`;
  });
  const coupled = entries.map(
    ([row, column], index) => `u[${row * width}+e]+=j[${index * width}+e]*u[${column * width}];`,
  );
  return `const ${times.map((_, stage) => `${u(stage)}=new Float64Array(${n})`)};
const j=new Float64Array(${entries.length * width}),byTime=new Float64Array(${n}),w=new Float64Array(${lu.length});
const factorise=()=>{const diagonal=1/(${gamma}*clock[1]);${lu.factorise}};
const solve=(u)=>{{const e=0;${lu.solve}}for(let e=1;e<${width};e++){${coupled.join("")}${lu.solve}}};
return ()=>{const t=clock[0],h=clock[1],perStep=1/h;
jacobian(y,j,byTime);factorise();
${body.join("\n")}
${advance(times.length)}slopes(z,g,s);
${each(0, size, (i) => `error[${i}]=${u(times.length - 1)}[${i}*${width}];`)}};`;
}
