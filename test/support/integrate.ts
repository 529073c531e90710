/**
 * Amounts by Runge-Kutta steps of fixed length, with a steady state built from many doses.
 * It is the independent side of the tests of closed forms and of the solver, and shares no code with the engine.
 *
 * `pieceAt(time)` gives `{ slopes(amounts, time), fastest }` for the piece around that time: it may change only at
 * `times` and `breaks`. `fastest` is a rate, and sets the length of the steps.
 * A dose is `{ time, compartment, amount, duration }`, with lag and bioavailability already applied.
 */
export function integrateEquations(start, pieceAt, doses, times, breaks = []) {
  const edges = doses.flatMap(({ time, duration }) => [time, time + duration]);
  const stops = [...new Set([...times, ...breaks, ...edges])]
    .filter((time) => time <= times.at(-1))
    .sort((a, b) => a - b);
  let amounts = [...start];
  const seen = new Map();
  for (const [index, stop] of stops.entries()) {
    const from = stops[index - 1] ?? stop;
    const middle = (from + stop) / 2;
    const { slopes, fastest } = pieceAt(middle);
    const inputs = start.map(() => 0);
    for (const { time, compartment, amount, duration } of doses) {
      if (time < middle && middle < time + duration) inputs[compartment] += amount / duration;
    }
    const steps = Math.ceil((stop - from) * fastest * 60) + 20;
    const h = (stop - from) / steps;
    const slope = (x, step) => {
      const dx = slopes(x, from + step * h);
      for (let i = 0; i < dx.length; i++) dx[i] += inputs[i];
      return dx;
    };
    const ahead = (k, share) => amounts.map((value, i) => value + share * h * k[i]);
    for (let step = 0; step < steps; step++) {
      const k1 = slope(amounts, step);
      const k2 = slope(ahead(k1, 0.5), step + 0.5);
      const k3 = slope(ahead(k2, 0.5), step + 0.5);
      const k4 = slope(ahead(k3, 1), step + 1);
      amounts = amounts.map((value, i) => value + (h * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i])) / 6);
    }
    for (const { time, compartment, amount, duration } of doses) {
      if (duration === 0 && time === stop) amounts[compartment] += amount;
    }
    seen.set(stop, [...amounts]);
  }
  return times.map((time) => seen.get(time));
}

/** The same for a linear system. `flowsAt(time)` gives `[from, to, rate]`, where `to` is -1 for elimination. */
export function integrate(size, flowsAt, doses, times, breaks = []) {
  const none = new Array(size).fill(0);
  const pieceAt = (time) => {
    const flows = flowsAt(time);
    const slopes = (x) => {
      const dx = [...none];
      for (const [source, target, rate] of flows) {
        dx[source] -= rate * x[source];
        if (target >= 0) dx[target] += rate * x[source];
      }
      return dx;
    };
    return { slopes, fastest: Math.max(...flows.map(([, , rate]) => rate)) };
  };
  return integrateEquations(none, pieceAt, doses, times, breaks);
}
