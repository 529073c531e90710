/**
 * The amounts of a linear system by Runge-Kutta steps, with a steady state built from many doses.
 * It is the independent side of the tests of the closed forms, and shares no code with the engine.
 *
 * `flowsAt(time)` gives `[from, to, rate]` (`to` is -1 for elimination), and may change only at `times`.
 * A dose is `{ time, compartment, amount, duration }`, with lag and bioavailability already applied.
 */
export function integrate(size, flowsAt, doses, times) {
  const stops = [...new Set([...times, ...doses.flatMap(({ time, duration }) => [time, time + duration])])]
    .filter((time) => time <= times.at(-1))
    .sort((a, b) => a - b);
  let amounts = new Array(size).fill(0);
  const seen = new Map();
  for (const [index, stop] of stops.entries()) {
    const from = stops[index - 1] ?? stop;
    const middle = (from + stop) / 2;
    const flows = flowsAt(middle);
    const inputs = new Array(size).fill(0);
    for (const { time, compartment, amount, duration } of doses) {
      if (time < middle && middle < time + duration) inputs[compartment] += amount / duration;
    }
    const slope = (x) => {
      const dx = [...inputs];
      for (const [source, target, rate] of flows) {
        dx[source] -= rate * x[source];
        if (target >= 0) dx[target] += rate * x[source];
      }
      return dx;
    };
    const fastest = Math.max(...flows.map(([, , rate]) => rate));
    const steps = Math.ceil((stop - from) * fastest * 60) + 20;
    const h = (stop - from) / steps;
    const ahead = (k, share) => amounts.map((value, i) => value + share * h * k[i]);
    for (let step = 0; step < steps; step++) {
      const k1 = slope(amounts);
      const k2 = slope(ahead(k1, 0.5));
      const k3 = slope(ahead(k2, 0.5));
      const k4 = slope(ahead(k3, 1));
      amounts = amounts.map((value, i) => value + (h * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i])) / 6);
    }
    for (const { time, compartment, amount, duration } of doses) {
      if (duration === 0 && time === stop) amounts[compartment] += amount;
    }
    seen.set(stop, [...amounts]);
  }
  return times.map((time) => seen.get(time));
}
