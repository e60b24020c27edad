// Reviewing the open job's fills, and fitting the impact's scale to the reviews made in this browser.

import { postJson } from "../api.js";
import { clearErrors, showErrors, worded } from "../errors.js";
import { setValue, takeValues } from "../order/form.js";
import { byId } from "../result/dom.js";
import { count, rounded } from "../result/format.js";
import { state, update, watch } from "../state.js";
import { drawer } from "./drawer.js";

const KEPT = "blocksale-reviews"; // the service stores none
const card = byId("calibration");

const keptReviews = () => JSON.parse(localStorage.getItem(KEPT) ?? "{}");

/** By job or by file, so that a second review of one order replaces the first. */
function keep(reviews) {
  const brief = (name, value) => (["steps", "notes", "warnings"].includes(name) ? [] : value);
  localStorage.setItem(KEPT, JSON.stringify(reviews, brief));
}

async function calibrate(reviews) {
  clearErrors(card);
  const all = Object.values(reviews).flat();
  const calibration = all.length ? await postJson("v1/calibrations", { reviews: all }) : null;
  keep(reviews);
  update({ calibration });
}

const calibrateOrComplain = (reviews) =>
  calibrate(reviews).catch((error) => showErrors(card, error));

const { setOpen } = drawer(byId("review"), {
  route: "v1/reviews",
  onAnswer(review) {
    setOpen(false);
    update({ review });
    byId("title").focus();
    calibrateOrComplain({ ...keptReviews(), [state.shown.id]: review });
  },
});

byId("saved-reviews").onchange = async ({ target }) => {
  const listed = (text) => JSON.parse(`[${text.replace(/}\s*\n\s*{/g, "},{")}]`).flat(); // or lines
  const named = async (file) => [file.name, listed(await file.text())];
  const added = await Promise.all([...target.files].map(named)).catch(() => null);
  target.value = "";
  if (added) calibrateOrComplain({ ...keptReviews(), ...Object.fromEntries(added) });
  else showErrors(card, "Choose the JSON files that Review, or blocksale review, saved.");
};
byId("forget").onclick = () => calibrateOrComplain({});
byId("use-scale").onclick = () => {
  setValue("impact_scale", state.calibration.impact_scale.toPrecision(3));
  takeValues();
  byId("impact").open = true;
};

watch(["shown"], () => update({ review: null }));

watch(["calibration"], ({ calibration }) => {
  byId("fitted").hidden = !calibration;
  if (!calibration) return;
  const { impact_scale: scale, standard_error: error, orders, verdict, warnings } = calibration;
  byId("scale").textContent =
    `Impact scale ${rounded(scale, 3)} ± ${rounded(error, 2)}, from ${count(orders, "order")}`;
  byId("use-scale").hidden = !calibration.conclusive;
  byId("scale-verdict").replaceChildren(...worded([verdict, ...warnings].join(" ")));
});

export const recalibrate = () => calibrateOrComplain(keptReviews());
