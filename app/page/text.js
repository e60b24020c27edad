// Making text. A string that goes through here is never read as markup.

export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

export const decimals = (value, digits = 0) =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });

export const gapText = (gap) => (gap < 1e-4 ? gap.toExponential(1) : `${decimals(100 * gap, 2)}%`);
