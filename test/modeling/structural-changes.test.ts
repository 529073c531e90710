import { describe, expect, it } from "vitest";
import { withInitialEstimates } from "../../src/model/parameters.ts";
import { setAbsorption } from "../../src/modeling/absorption.ts";
import { iivEtas } from "../../src/modeling/etas.ts";
import { structuralFeatures } from "../../src/modeling/features.ts";
import { individualParameters } from "../../src/modeling/individual-parameters.ts";
import { addLagTime, removeLagTime } from "../../src/modeling/lag-time.ts";
import { negligiblePeripheral, setPeripherals } from "../../src/modeling/peripherals.ts";
import { absorptionDelayParameter } from "../../src/modeling/roles.ts";
import { setTransits } from "../../src/modeling/transits.ts";
import { build, equivalent, initials, ofv, parameterCount, styles, tabled, typical } from "./styles.ts";

const { mat } = styles;
const disposition = "CL = THETA(1)*EXP(ETA(1)) | V = THETA(2)*EXP(ETA(2))";

describe("absorption", () => {
  it.each(Object.entries(equivalent))(
    "turns %s into the zero-order and transit models written out",
    (_, model) => {
      expect(ofv(setAbsorption(model, "ZO"))).toBeCloseTo(ofv(styles.modelledDuration), 4);
      expect(ofv(setTransits(model, 2, { depot: false }))).toBeCloseTo(ofv(styles.transitChain), 4);
    },
  );

  it.each(["modelledDuration", "transitChain"] as const)("turns %s back into first order", (style) => {
    expect(ofv(setTransits(setAbsorption(styles[style], "FO"), 0))).toBeCloseTo(ofv(mat), 4);
  });

  it("adds a zero-order phase of twice a new MDT", () => {
    const written = build({
      pk: `${disposition} | KA = THETA(3)*EXP(ETA(3)) | D1 = 0.5 | S2 = V`,
      dose: () => [1, -2],
    });
    const sequential = setAbsorption(mat, "SEQ-ZO-FO");
    expect(ofv(sequential)).toBeCloseTo(ofv(written), 4);
    expect(absorptionDelayParameter(sequential)).toBe("MDT");
    expect(sequential.dataset).toBe(mat.dataset);
    expect(individualParameters(setAbsorption(sequential, "ZO"))).toEqual(["CL", "MAT", "VC"]);
  });

  it("renames MAT to MDT with its theta and variance when the depot goes", () => {
    expect(initials(setTransits(mat, 3, { depot: false }))).toMatchObject({ POP_MDT: 0.8, IIV_MDT: 0.3 });
  });

  it("starts new times from the earliest sample", () => {
    expect(initials(setTransits(styles.microConstants, 3))).toMatchObject({ POP_MAT: 1, POP_MDT: 0.25 });
  });

  it("removes what only absorption used, and keeps what only a table shows", () => {
    const bolus = setAbsorption(styles.typicalValues, "INST");
    expect(parameterCount(bolus)).toBe(5);
    expect(tabled(bolus)).toEqual(["ID", "TIME", "CL", "AUC", "IPRED", "IWRES"]);
    expect(setAbsorption(styles.lagAndOccasions, "INST").omega).toHaveLength(1);
  });

  it("leaves a theta that was never used", () => {
    expect(setAbsorption(build({ thetas: "10 50 1 7" }), "INST").thetas.map(({ init }) => init)).toEqual([
      10, 50, 7,
    ]);
  });

  it("refuses zero-order input for doses that are infusions already", () => {
    const infused = build({
      subroutines: "ADVAN1 TRANS2",
      pk: disposition,
      thetas: "10 50",
      omega: "1 1",
      dose: () => [1, 50],
    });
    expect(() => setAbsorption(infused, "ZO")).toThrow("already makes its doses infusions");
    expect(ofv(setAbsorption(setAbsorption(infused, "FO"), "INST"))).toBeCloseTo(ofv(infused), 6);
  });

  it("keeps bioavailability and lag off intravenous doses that share the compartment", () => {
    const written = build({
      subroutines: "ADVAN1 TRANS2",
      pk: `${disposition} | D1 = 2/(THETA(3)*EXP(ETA(3))) | F1 = 1 | ALAG1 = 0 | IF (OCC.EQ.2) F1 = 0.7
        IF (OCC.EQ.2) ALAG1 = 0.25 | S1 = V`,
      dose: (occasion) => [1, occasion === 1 ? 250 : -2],
    });
    const shared = addLagTime(setAbsorption(styles.infusedAndOral, "ZO"));
    expect(ofv(shared)).toBeCloseTo(ofv(written), 4);
    expect(ofv(setAbsorption(removeLagTime(shared), "FO"))).toBeCloseTo(ofv(styles.infusedAndOral), 6);
  });
});

describe("lag time", () => {
  it("goes with zero-order absorption in either order", () => {
    const [first, second] = [addLagTime(setAbsorption(mat, "ZO")), setAbsorption(addLagTime(mat), "ZO")];
    expect(structuralFeatures(first)).toMatchObject({ absorption: "ZO", lagTime: true });
    expect(ofv(first)).toBeCloseTo(ofv(second), 6);
  });

  it("gives way to transits", () => {
    const model = setTransits(styles.lagAndOccasions, 3);
    expect(structuralFeatures(model)).toMatchObject({ lagTime: false, transits: { count: 3, depot: true } });
    expect(parameterCount(model)).toBe(parameterCount(styles.lagAndOccasions));
    expect(tabled(model)).not.toContain("ALAG1");
  });

  it("takes a free name", () => {
    const model = build({
      pk: `${disposition} | KA = THETA(3)*EXP(ETA(3)) | MDT = 5 | S2 = V`,
      table: "MDT",
    });
    expect(absorptionDelayParameter(addLagTime(model))).toBe("MDT1");
    expect(typical(addLagTime(model), "MDT")).toBe(5);
  });
});

describe("peripherals", () => {
  it.each(Object.entries(equivalent))("start from the typical values of %s", (_, model) => {
    expect(initials(setPeripherals(model, 1))).toMatchObject({ POP_QP1: 10, POP_VP1: 2.5 });
    expect(initials(setPeripherals(model, 2))).toMatchObject({ POP_QP1: 1, POP_QP2: 9, POP_VP2: 2.5 });
    expect(typical(setPeripherals(setPeripherals(model, 2), 1), "VP1")).toBeCloseTo(5, 6);
  });

  it("match TRANS4 written out", () => {
    const written = build({
      subroutines: "ADVAN4 TRANS4",
      pk: "CL = THETA(1)*EXP(ETA(1)) | V2 = THETA(2)*EXP(ETA(2)) | KA = THETA(3)*EXP(ETA(3)) | Q = 10 | V3 = 2.5 | S2 = V2",
    });
    expect(ofv(setPeripherals(mat, 1))).toBeCloseTo(ofv(written), 4);
  });

  it("are rate constants where there is no volume", () => {
    const model = setPeripherals(styles.microConstants, 2);
    expect(initials(model)).toMatchObject({ POP_KCP2: 0.27, POP_KPC2: 0.54 });
    expect([typical(model, "K12"), typical(model, "K21")]).toEqual([0.03, 0.06]);
    expect(iivEtas(setPeripherals(model, 0))).toHaveLength(1);
  });

  it("give their volume to a central one on the log scale", () => {
    expect(typical(setPeripherals(setPeripherals(styles.muReferenced, 1), 0), "V")).toBeCloseTo(52.5, 6);
  });

  it.each(Object.entries(styles))("can be made negligible in %s", (_, model) => {
    const larger = setPeripherals(model, structuralFeatures(model).peripherals + 1);
    const nested = withInitialEstimates(larger, { ...initials(model), ...negligiblePeripheral(larger) });
    expect(Math.abs(ofv(nested) - ofv(model))).toBeLessThan(0.05);
  });
});

it("changes nothing when the model has the feature", () => {
  expect(setPeripherals(setTransits(removeLagTime(setAbsorption(mat, "FO")), 0, { depot: false }), 0)).toBe(
    mat,
  );
  expect(addLagTime(styles.lagAndOccasions)).toBe(styles.lagAndOccasions);
});
