// The papers' page: its filter by verdict, and links into papers that are folded.

function filterByVerdict() {
  const verdict = byId("verdict").value;
  for (const claim of document.querySelectorAll("#claims tbody tr")) claim.hidden = Boolean(verdict) && !claim.classList.contains(`is-${verdict}`);
  const nShown = document.querySelectorAll("#claims tbody tr:not([hidden])").length;
  byId("count").value = `${nShown} ${nShown === 1 ? "claim" : "claims"}`;
  for (const figure of document.querySelectorAll(".paper-figure")) figure.hidden = Boolean(verdict) && !figure.querySelector(`.is-${verdict}`);
  if (verdict) byId("claim-list").open = true;
}

// Not every browser unfolds what a link points to.
function reveal(id) {
  const target = byId(id);
  if (!target) return;
  target.hidden = false;
  const details = target.closest("details");
  if (details) details.open = true;
  target.scrollIntoView();
}

if (byId("verdict")) {
  keepInAddress("verdict");
  byId("verdict").onchange = filterByVerdict;
  filterByVerdict();
}
for (const link of document.querySelectorAll("a[href^='#']")) link.onclick = () => void setTimeout(reveal, 0, link.hash.slice(1));
reveal(location.hash.slice(1));
