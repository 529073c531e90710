/** Code for Σ weight·array[at], without the terms of weight zero. */
export function combination(
  weights: readonly number[],
  array: (index: number) => string,
  at: string,
): string {
  return (
    weights
      .flatMap((weight, index) => (weight === 0 ? [] : `(${weight})*${array(index)}[${at}]`))
      .join("+") || "0"
  );
}

/** Beyond this many, written-out statements make a function too long for V8 to optimise. */
const mostUnrolled = 48;

/** Code that runs a statement for each index from `first` up to `end`, which is excluded. */
export function each(
  first: number,
  end: number,
  statement: (at: string) => string,
  mayUnroll = true,
): string {
  return mayUnroll && end - first <= mostUnrolled
    ? Array.from({ length: end - first }, (_, at) => statement(`${first + at}`)).join("")
    : `for(let i=${first};i<${end};i++){${statement("i")}}`;
}
