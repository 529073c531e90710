import fc from "fast-check";

/** The alternatives of each rule, with rules in angle brackets. The first alternative must lead to an end. */
type Grammar = Readonly<Record<string, readonly string[]>>;

const split = (text: string): string[] => text.split(" ");

/** A text that the grammar derives from `start`. */
function derived(grammar: Grammar, start: string): fc.Arbitrary<string> {
  return fc.array(fc.noBias(fc.nat(999)), { minLength: 5, maxLength: 80, size: "max" }).map((choices) => {
    let used = 0;
    const expand = (text: string): string =>
      text.replace(/<(\w+)>/g, (_, name: string) => {
        const alternatives = grammar[name] ?? [];
        return expand(alternatives[(choices[used++] ?? 0) % alternatives.length] ?? "");
      });
    return expand(start);
  });
}

/** Code that may also assign the `targets` and read the `atoms`. */
export const abbreviatedCode = (targets: string, atoms: string): fc.Arbitrary<string> =>
  derived(
    {
      code: ["<statement>", "<statement>\n<code>"],
      statement: [
        "<target> = <value>",
        "<target> = <value> ; remark",
        "IF (<test>) <target> = <value>",
        "IF (<test>) THEN\n<code>\nENDIF",
        "IF (<test>) THEN\n<code>\nELSE IF (<test>) THEN\n<code>\nELSE\n<code>\nENDIF",
        "DO WHILE (<test>)\n<code>\nENDDO",
        "IF (<test>) EXIT 1 7",
      ],
      target: split(`X Z X Z X Z ${targets}`),
      value: [
        ...split("<atom> <atom> <atom> <atom> (<value>) -<value> <value><sign><value> <value><sign><value>"),
        ...split("<function>(<value>) <pair>(<value>,<value>)"),
      ],
      atom: split(`1 0 2.5 1E308 1D-320 X Z CL WT TIME THETA(1) ${atoms}`),
      sign: split("+ - * / **"),
      function: split("EXP LOG SQRT ABS INT PHI GAMLN PLOG SIN ATAN"),
      pair: split("MIN MAX MOD"),
      test: [
        ...split("<value><compare><value> <atom><compare><atom> <atom><compare><atom>"),
        ...split(".NOT.<test> (<test>) <test>.AND.<test> <test>.OR.<test>"),
      ],
      compare: split(".EQ. .NE. .GT. .LE. == /="),
    },
    "X = 1\nZ = 2\n<code>",
  );

export const searchSpace = derived(
  {
    space: ["<statement>", "<statement>;<space>", "<statement>\n<space>"],
    statement: [
      ...split("ABSORPTION(<absorption>) ELIMINATION(*) LAGTIME([ON,OFF]) PERIPHERALS(<counts>)"),
      ...split("TRANSITS(<counts>,*) TRANSITS(N) LET(MINE,<names>) ALLOMETRY(WT,<count>)"),
      ...split(
        "COVARIATE<maybe>(<names>,<covariates>,<form>) COVARIATE<maybe>(<names>,<covariates>,<form>,+)",
      ),
      ...split("IIV<maybe>(<names>,EXP) IOV<maybe>(<names>,*) COVARIANCE<maybe>(IIV,<names>)"),
      ...split("DIRECTEFFECT(*) INDIRECTEFFECT(EMAX,*) METABOLITE(PSC)"),
    ],
    absorption: split("FO * [] [ZO,SEQ-ZO-FO] weibull"),
    counts: split("<count> <count>..<count> [<count>,<count>..<count>] *"),
    count: split("0 1 2 3 100"),
    maybe: ["", "?"],
    names: split("CL [CL,V] [CL,CL] [] * @IIV @PK @MINE"),
    covariates: split("WT [WT,SEX] * @CONTINUOUS @CATEGORICAL @MINE"),
    form: split("EXP * [LIN,POW] CAT []"),
  },
  "<space>",
);

export const strictness = derived(
  {
    test: ["<term>", "<term>", "not <test>", "(<test>)", "<test> and <test>", "<test> or <test>"],
    term: [
      ...split("minimization_successful rounding_errors final_zero_gradient_omega estimate_near_boundary"),
      "<measure> <compare> <number>",
      "<number> <compare> <measure> <compare> <number>",
      "<measure> <compare> <measure>",
    ],
    measure: split("sigdigs rse rse_theta condition_number"),
    compare: split("< <= == != >= >"),
    number: split("1 0.4 .5 1e999 0"),
  },
  "<test>",
);

export const records = derived(
  {
    rows: ["<row>", "<row>\n<rows>", "<row>\r\n<rows>"],
    row: [
      "<id>,<time>,0,<number>,0,0,0,0,0,<number>",
      "<id>,<time>,100,.,<rate>,12,<number>,<code>,1,<number>",
      "<id>,<cell>,<cell>,<cell>,<cell>,<cell>,<cell>,<cell>,<code>,<cell>",
      "# remark",
    ],
    id: split("2 2 3 1 A-1"),
    time: split("4 4 24 1E308 12:30"),
    rate: split("0 0 50 -1 -2"),
    code: split("0 1 2 3 4"),
    number: split("1 0 2.5 . 1E308 -99 1D-320"),
    cell: ["0", "<number>", "<number>", "", "NA", '"1"', "=1+1", "<0.05", "1/2/2020", "a b"],
  },
  "ID,TIME,AMT,DV,RATE,II,ADDL,SS,EVID,WT\n1,0,100,.,0,0,0,0,1,70\n1,2,0,3.5,0,0,0,0,0,70\n<rows>\n",
);
