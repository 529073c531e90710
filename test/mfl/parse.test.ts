import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/data/input-error.ts";
import { expandSpace, type Symbols } from "../../src/mfl/expand.ts";
import { parseSearchSpace } from "../../src/mfl/parse.ts";
import { printFeature, printFeatures, printSpace } from "../../src/mfl/print.ts";

const symbols: Symbols = {
  parameters: { PK: ["CL", "VC", "MAT"], IIV: ["VC", "CL"], DISTRIBUTION: ["VC"], ABSORPTION: ["MAT"] },
  covariates: [
    { name: "WT", continuous: true },
    { name: "AGE", continuous: true },
    { name: "Sex", continuous: false },
  ],
};

const expand = (text: string) => expandSpace(parseSearchSpace(text), symbols);
const each = (head: string, ...args: string[]) => args.map((arg) => `${head}(${arg})`);
const tested = (...args: string[]) => each("COVARIATE?", ...args);

const valid: [string, string[]][] = [
  ["ABSORPTION(FO)", ["ABSORPTION(FO)"]],
  ["Absorption( [zo, Fo] )", each("ABSORPTION", "ZO", "FO")],
  ["ABSORPTION(*)", each("ABSORPTION", "FO", "ZO", "SEQ-ZO-FO", "INST")],
  ["ABSORPTION(weibull)", ["ABSORPTION(WEIBULL)"]],
  ["ABSORPTION(ZO);ABSORPTION([FO,ZO])", each("ABSORPTION", "ZO", "FO")],
  ["ELIMINATION([MIX-FO-MM,MM])", each("ELIMINATION", "MIX-FO-MM", "MM")],
  ["ELIMINATION(*)", each("ELIMINATION", "FO", "ZO", "MM", "MIX-FO-MM")],
  ["PERIPHERALS(0..2);PERIPHERALS(2)", each("PERIPHERALS", "0", "1", "2")],
  ["PERIPHERALS([1..2])", each("PERIPHERALS", "1", "2")],
  ["PERIPHERALS(2..1);LAGTIME([])", []],
  ["PERIPHERALS([0,1],*)", each("PERIPHERALS", "0", "1", "0,MET", "1,MET")],
  ["TRANSITS([0,5])", each("TRANSITS", "0,DEPOT", "5,DEPOT")],
  ["TRANSITS([0,3],*)", each("TRANSITS", "0,DEPOT", "0,NODEPOT", "3,DEPOT", "3,NODEPOT")],
  ["TRANSITS(2..3,nodepot)", each("TRANSITS", "2,NODEPOT", "3,NODEPOT")],
  ["TRANSITS(N)", ["TRANSITS(N,DEPOT)"]],
  ["ABSORPTION(FO)\nLAGTIME(*)", ["ABSORPTION(FO)", "LAGTIME(ON)", "LAGTIME(OFF)"]],
  [
    "\uFEFF;\tLAGTIME(ON);;\r\nTRANSITS([1,\r\n  2])\rLAGTIME(ON);",
    ["LAGTIME(ON)", ...each("TRANSITS", "1,DEPOT", "2,DEPOT")],
  ],
  [
    "DIRECTEFFECT(step);EFFECTCOMP(*)",
    ["DIRECTEFFECT(STEP)", ...each("EFFECTCOMP", "LINEAR", "EMAX", "SIGMOID", "STEP", "LOGLIN")],
  ],
  [
    "INDIRECTEFFECT(*,*)",
    ["LINEAR", "EMAX", "SIGMOID"].flatMap((m) =>
      each("INDIRECTEFFECT", `${m},DEGRADATION`, `${m},PRODUCTION`),
    ),
  ],
  ["INDIRECTEFFECT(EMAX,[PRODUCTION])", ["INDIRECTEFFECT(EMAX,PRODUCTION)"]],
  [
    "METABOLITE(*);PERIPHERALS(0..1,MET)",
    [...each("METABOLITE", "PSC", "BASIC"), ...each("PERIPHERALS", "0,MET", "1,MET")],
  ],
  ["ALLOMETRY(WT)", ["ALLOMETRY(WT,70)"]],
  ["ALLOMETRY(WT,75);ALLOMETRY(ffm,52.5)", ["ALLOMETRY(FFM,52.5)"]],
  ["COVARIATE(E_MAX,wt,POW)", ["COVARIATE(E_MAX,WT,POW)"]],
  ["covariate?(cl,wt,*)", tested("CL,WT,LIN", "CL,WT,PIECE_LIN", "CL,WT,EXP", "CL,WT,POW")],
  [
    "COVARIATE?([CL,VC],[WT,AGE],LIN,+)",
    tested("CL,WT,LIN,+", "CL,AGE,LIN,+", "VC,WT,LIN,+", "VC,AGE,LIN,+"),
  ],
  ["COVARIATE?(CL,WT,LIN,*)", tested("CL,WT,LIN")],
  [
    "COVARIATE?(@IIV,@CONTINUOUS,EXP);COVARIATE?(@IIV,@CATEGORICAL,CAT)",
    tested("CL,WT,EXP", "CL,AGE,EXP", "VC,WT,EXP", "VC,AGE,EXP", "CL,SEX,CAT", "VC,SEX,CAT"),
  ],
  ["LET(CONTINUOUS,AGE);COVARIATE?(@PK,@CONTINUOUS,POW)", tested("CL,AGE,POW", "MAT,AGE,POW", "VC,AGE,POW")],
  ["LET(my,VC);COVARIATE?(@my,WT,EXP);LET(my,[cl,mat])", tested("CL,WT,EXP", "MAT,WT,EXP")],
  [
    "COVARIATE?(*,*,LIN)",
    ["CL", "MAT", "VC"].flatMap((p) => tested(`${p},WT,LIN`, `${p},AGE,LIN`, `${p},SEX,LIN`)),
  ],
  ["COVARIATE?(@DISTRIBUTION,WT,POW);COVARIATE?(@ABSORPTION,SEX,CAT2)", tested("VC,WT,POW", "MAT,SEX,CAT2")],
  ["COVARIATE?(@PD,WT,EXP)", []],
  [
    "COVARIATE(CL,WT,POW);COVARIATE?(@IIV,[WT,AGE],EXP)",
    ["COVARIATE(CL,WT,POW)", ...tested("CL,AGE,EXP", "VC,WT,EXP", "VC,AGE,EXP")],
  ],
  [
    "COVARIATE?([CL,VC],WT,EXP);COVARIATE(CL,WT,EXP);COVARIATE?(CL,WT,LIN)",
    ["COVARIATE(CL,WT,EXP)", ...tested("VC,WT,EXP", "CL,WT,LIN")],
  ],
  ["IIV(CL,EXP);IIV?(@PK,ADD)", ["IIV(CL,EXP)", "IIV?(MAT,ADD)", "IIV?(VC,ADD)"]],
  ["IOV?(CL,*)", each("IOV?", "CL,EXP", "CL,ADD", "CL,PROP", "CL,LOG", "CL,RE_LOG")],
  ["COVARIANCE?(IIV,[CL,VC,MAT])", each("COVARIANCE?", "IIV,[CL,MAT]", "IIV,[CL,VC]", "IIV,[MAT,VC]")],
  ["COVARIANCE(*,*);COVARIANCE(IIV,MAT)", each("COVARIANCE", "IIV,[CL,VC]", "IOV,[CL,VC]")],
];

describe("a search space", () => {
  it.each(valid)("expands %j", (text, features) => {
    expect(expand(text).map((feature) => printFeature(feature))).toEqual(features);
  });

  it.each(valid.filter(([, features]) => features.length > 0))("prints %j so that it reads back", (text) => {
    expect(expand(printFeatures(expand(text)))).toEqual(expand(text));
    expect(parseSearchSpace(printSpace(parseSearchSpace(text)))).toEqual(parseSearchSpace(text));
  });

  it.each([
    [" ;\n", /Expected a statement/],
    ["LAGTIME(ON) PERIPHERALS(1)", /column 13: Expected a semicolon/],
    ["LAGTIME(ON,OFF)", /too many arguments[\s\S]*go in a list/],
    ["ELIMINATION(INST)", /"INST" is not an option of ELIMINATION/],
    ["ABSORPTION()", /ABSORPTION lacks an argument/],
    ["LAGTIME()", /LAGTIME lacks an argument/],
    ["TRANSITS(*)", /\* has no meaning here/],
    ["PERIPHERALS(*)", /\* has no meaning here/],
    ["PERIPHERALS(-1)", /"-1" is not a count/],
    ["TRANSITS(2.5)", /"2.5" is not a count/],
    ["TRANSITS(0..99999999999)", /above the largest count/],
    ["LAGTIME?(ON)", /cannot be made optional/],
    ["INDIRECTEFFECT(LINEAR)", /lacks an argument/],
    ["INDIRECTEFFECT(STEP,*)", /"STEP" is not an option/],
    ["COVARIATE(VC,AGE)", /lacks an argument/],
    ["COVARIATE(VC,AGE,*)", /must name its form/],
    ["COVARIATE(VC,AGE,LIN);COVARIATE(VC,AGE,EXP)", /column 23: The effect of AGE on VC is mandatory in two/],
    ["COVARIATE?([MAT,@IIV],WT,EXP)", /@IIV cannot stand inside a list/],
    ["COVARIATE?(CL,WT,EXP,-)", /operator is \* or \+/],
    ["COVARIATE?(@iiv,WT,EXP)", /Did you mean @IIV/],
    ["ALLOMETRY([WT,HT])", /Expected one value/],
    ["ALLOMETRY(WT,0)", /not a positive number/],
    ["TRANSITS([1,[2]])", /Expected a value/],
    ["TRANSITS(1", /Expected "\)", but the text ends/],
    ["LAGTIME(ON)\nPERIFERALS(1)", /line 2, column 1: [\s\S]*Did you mean PERIPHERALS/],
  ])("refuses %j", (text, message) => {
    expect(() => parseSearchSpace(text)).toThrow(InputError);
    expect(() => parseSearchSpace(text)).toThrow(message);
  });

  it("points at the fault", () => {
    expect(() => parseSearchSpace("ABSORPTION([FO,SEQ-ZO-F0])")).toThrow(
      "\n  ABSORPTION([FO,SEQ-ZO-F0])\n                 ^\nDid you mean SEQ-ZO-FO?",
    );
  });

  it("finds a pair that is forced twice only once symbols are resolved", () => {
    const space = parseSearchSpace("COVARIATE(@IIV,WT,POW);COVARIATE(@PK,WT,EXP)");
    expect(() => expandSpace(space, symbols)).toThrow(/WT on CL is mandatory in two/);
  });

  it("answers any damaged text with features or an InputError", () => {
    const damage = fc.constantFrom(..."()[],;?*@.+- \n0N", "..", "", "constructor", "\u0000");
    fc.assert(
      fc.property(fc.constantFrom(...valid), fc.nat(60), fc.nat(3), damage, ([text], at, cut, piece) => {
        try {
          return Array.isArray(expand(text.slice(0, at) + piece + text.slice(at + cut)));
        } catch (error) {
          return error instanceof InputError;
        }
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});
