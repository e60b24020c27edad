// Numbers as text.

const formats = new Map(); // making a format costs far more than using it

function format(value, options) {
  const key = JSON.stringify(options);
  if (!formats.has(key)) {
    formats.set(key, new Intl.NumberFormat("en-US", { signDisplay: "negative", ...options }));
  }
  return formats.get(key).format(value);
}

export const decimals = (value, digits = 0) =>
  format(value, { minimumFractionDigits: digits, maximumFractionDigits: digits });

export const rounded = (value, digits = 4) =>
  format(value, {
    maximumSignificantDigits: digits,
    maximumFractionDigits: 0,
    roundingPriority: "morePrecision",
  });

export const money = (value) => decimals(value, Math.abs(value) < 100 && value ? 2 : 0);

export const bps = (value) => `${decimals(value, Math.abs(value) < 0.95 && value ? 2 : 1)} bps`;

export const percent = (fraction) => `${decimals(100 * fraction, 1)}%`;

export const count = (number, noun) => `${decimals(number)} ${noun}${number === 1 ? "" : "s"}`;

export const gapText = (gap) => (gap < 1e-4 ? gap.toExponential(1) : `${decimals(100 * gap, 2)}%`);

export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
