// Sums and searches over steps.

export const sum = (values) => values.reduce((total, value) => total + value, 0);

export const largest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

export const smallest = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);

/** Before each step, and after the last. */
export function sharesLeft(schedule, quantity = sum(schedule)) {
  const left = [quantity];
  for (const shares of schedule) left.push(left.at(-1) - shares);
  return left;
}

/** The first and last index of each run of neighbours with one key, unless that key is false. */
export function runs(keys) {
  const found = [];
  keys.forEach((key, index) => {
    if (key === false) return;
    if (index && keys[index - 1] === key) found.at(-1)[1] = index;
    else found.push([index, index]);
  });
  return found;
}

/** How many of the rising `values` are at most `limit`. */
export function countUpTo(values, limit) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
