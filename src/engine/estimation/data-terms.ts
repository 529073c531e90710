import { CodeCache } from "../graph/code-cache.ts";
import { link } from "../graph/emit.ts";

/** What one individual's observations contribute at one value of the etas. */
export class DataTerms {
  /** Entry 0 is D = Σ ln V + (y − f)²/V, with −2·ln Y for a likelihood. The other two arrays are views of the rest. */
  readonly all: Float64Array;
  /** d = ∂D/∂η */
  readonly slope: Float64Array;
  /** M = Σ G·Gᵀ/V + ½·∇V·∇Vᵀ/V², half the expected Hessian of D. A likelihood adds a stand-in. */
  readonly information: Float64Array;

  constructor(etaCount: number) {
    this.all = new Float64Array(1 + etaCount + etaCount * etaCount);
    this.slope = this.all.subarray(1, 1 + etaCount);
    this.information = this.all.subarray(1 + etaCount);
  }
}

/** Sums rows of (f, V, G, ∇V) into `DataTerms.all`. D is NaN where a variance is not positive. */
export type Summation = (rows: Float64Array, dv: Float64Array, all: Float64Array) => void;

const summations = new CodeCache<Summation>();

/**
 * Unrolled for the number of etas, so the sums stay in registers. Without interaction ∇V counts as zero.
 * Where rows end in their kind, it leaves out all but the independent predictions.
 */
export function summation(n: number, interaction: boolean, rowLength: number): Summation {
  return summations.get(`${n},${interaction},${rowLength}`, () => {
    const etas = Array.from({ length: n }, (_, k) => k);
    const pairs = etas.flatMap((k) => etas.slice(0, k + 1).map((l) => [k, l] as const));
    const ifInteraction = (code: string): string => (interaction ? code : "");
    // One logarithm serves for the product of many variances.
    return link<Summation>(
      `return (rows,dv,all)=>{
let sum=0,product=1${etas.map((k) => `,d${k}=0`).join("")}${pairs.map(([k, l]) => `,m${k}_${l}=0`).join("")};
for(let j=0,at=0;j<dv.length;j++,at+=${rowLength}){
${rowLength > 2 + 2 * n ? `if(rows[at+${rowLength - 1}]!==0)continue;` : ""}
const v=rows[at+1],w=1/v,r=dv[j]-rows[at],z=r*r*w,p=product*v;
sum+=z;
if(p>1e-150&&p<1e150)product=p;else{sum+=Math.log(product)+Math.log(v);product=1;}
${etas.map((k) => `const g${k}=rows[at+${2 + k}],s${k}=g${k}*w${ifInteraction(`,a${k}=rows[at+${2 + n + k}]*w`)};`).join("\n")}
${etas.map((k) => `d${k}+=-2*r*s${k}${ifInteraction(`+a${k}*(1-z)`)};`).join("\n")}
${pairs.map(([k, l]) => `m${k}_${l}+=s${k}*g${l}${ifInteraction(`+0.5*a${k}*a${l}`)};`).join("\n")}
}
all[0]=sum+Math.log(product);
${etas.map((k) => `all[${1 + k}]=d${k};`).join("")}
${pairs.map(([k, l]) => `all[${1 + n + k * n + l}]=all[${1 + n + l * n + k}]=m${k}_${l};`).join("")}
};`,
      {},
    );
  });
}
