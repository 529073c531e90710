import { copy } from "../dense.ts";
import type { Program } from "../program/compile.ts";
import type { StopSlots } from "../program/stop-slots.ts";
import type { Appointment } from "./agenda.ts";
import type { Kinetics } from "./kinetics.ts";
import { ModelTimes } from "./model-times.ts";
import { Action, type RecordPlan } from "./record-plan.ts";

/** Between two records. */
const mostModelTimes = 100_000;

/**
 * Runs the PK code where it takes part in the course between records: at model times, at lagged and additional
 * doses, and on the latest amounts. As for a record, the code runs before the advance to the stop that it is for.
 */
export class Itinerary {
  readonly #program: Program;
  readonly #plan: RecordPlan;
  readonly #kinetics: Kinetics;
  readonly #slots: StopSlots;
  readonly #modelTimes: ModelTimes;
  /** The time of the last stop or record, with its derivatives. */
  readonly #now: Float64Array;
  readonly #noAmounts: Float64Array;
  readonly #doseRow: Float64Array;
  readonly #saved: Float64Array;

  constructor(program: Program, plan: RecordPlan, kinetics: Kinetics) {
    this.#program = program;
    this.#plan = plan;
    this.#kinetics = kinetics;
    this.#slots = program.stops!;
    this.#modelTimes = new ModelTimes(program.memory, this.#slots, program.width);
    this.#now = new Float64Array(program.width);
    this.#noAmounts = new Float64Array(kinetics.amounts.length);
    this.#doseRow = new Float64Array(program.columns.length);
    this.#saved = new Float64Array(program.memory.length);
  }

  /** Makes the stops after `previous`, and takes up the record's parameters. `previous` is -1 on a first record. */
  approach(record: number, previous: number): void {
    const { actions, times, data, doseColumns } = this.#plan;
    const { course } = this.#kinetics;
    const modelTimes = this.#modelTimes;
    const now = this.#now;
    const action = actions[record]!;
    const isFirst = previous < 0;
    const row = record * this.#doseRow.length;
    now.fill(0)[0] = times[isFirst ? record : previous]!;
    if (!isFirst) course.moveTo(now[0]!);
    if (action & Action.reset) {
      this.#restart(record, isFirst ? this.#noAmounts : this.#kinetics.amounts);
      return;
    }
    let hasStopped = false;
    for (let count = 0; ; hasStopped = true) {
      course.fault ??= modelTimes.adopt(now[0]!);
      if (course.fault !== null) return;
      const dose = doseColumns && course.agenda.nextDose();
      const due = Math.min(times[record]!, dose?.time[0] ?? Infinity);
      const index = modelTimes.next(due);
      if (index >= 0) {
        modelTimes.announce(index);
        this.#call(data, row, true, 0);
        this.#advance(modelTimes.times[index]!);
        modelTimes.pass(index);
        if (++count > mostModelTimes)
          course.fault ??= `more than ${mostModelTimes} model times lead up to it`;
      } else if (dose && dose.time[0] === due) this.#giveDose(dose, row);
      else break;
      course.follow(1, now);
    }
    this.#call(data, row, hasStopped || (action & Action.runPk) !== 0, action);
  }

  /** Which model times are past at once is known only when the code has run, and it must then run anew. */
  #restart(record: number, amounts: Float64Array): void {
    const { memory, pk, derive } = this.#program;
    const { actions, times, data } = this.#plan;
    const modelTimes = this.#modelTimes;
    const row = record * this.#doseRow.length;
    modelTimes.clear();
    memory.set(this.#now, this.#slots.stateTime);
    this.#saved.set(memory);
    pk(data, row, amounts);
    const fault = modelTimes.adopt(times[record]!);
    if (modelTimes.isAnyPast) {
      memory.set(this.#saved);
      modelTimes.restate(times[record]!);
      pk(data, row, amounts);
    }
    derive(data, row);
    this.#kinetics.course.fault ??= fault;
    this.#kinetics.adoptParameters(actions[record]!, this.#now[0]!);
  }

  #giveDose(entry: Appointment, row: number): void {
    const { memory, width } = this.#program;
    const { data, doseColumns } = this.#plan;
    const { doseTime } = this.#slots;
    const mixed = this.#doseRow;
    for (let i = 0; i < mixed.length; i++) mixed[i] = data[row + i]!;
    for (const i of doseColumns!) mixed[i] = data[entry.dose.record * mixed.length + i]!;
    memory.set(entry.time, doseTime);
    this.#call(mixed, 0, true, 0);
    this.#advance(entry.time);
    this.#kinetics.course.enter(entry);
    memory.fill(0, doseTime, doseTime + width);
  }

  #call(data: Float64Array, row: number, runsPk: boolean, action: number): void {
    const { memory, pk, derive } = this.#program;
    const kinetics = this.#kinetics;
    memory.set(this.#now, this.#slots.stateTime);
    if (runsPk) pk(data, row, kinetics.amounts);
    derive(data, row);
    kinetics.adoptParameters(action, this.#now[0]!);
    kinetics.course.follow(-1, this.#now);
  }

  #advance(time: Float64Array): void {
    const { course } = this.#kinetics;
    course.keepAppointments(time[0]!, false);
    course.moveTo(time[0]!);
    copy(time, this.#now, time.length);
  }
}
