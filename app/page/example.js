// A simulated trading day: a random walk, with most volume near the open and the close.

export const EXAMPLE_ORDER = { quantity: "500,000", max_participation: "10", lot_size: "100" };

export function exampleBars() {
  let seed = 11;
  const uniform = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  let price = 100;
  const bars = Array.from({ length: 390 }, (_, minute) => {
    price *= Math.exp(0.0003 * normal());
    const volume = 25000 * (1 + 2 * (minute / 195 - 1) ** 4) * Math.exp(0.25 * normal());
    const time = new Date(Date.UTC(2025, 2, 3, 9, 30 + minute)).toISOString().slice(0, 16);
    return `${time.replace("T", " ")},${price.toFixed(2)},${Math.round(volume)}`;
  });
  return ["Time,Close,Volume", ...bars].join("\n");
}
